"""A basin's outline, from a GeoJSON file."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from biasflow.errors import InputError
from biasflow.series.record import Floats

MOST_BYTES = 50_000_000
LINES = 64  # of latitude, along which overlaps are looked for
MOST_OVERLAP = 0.02


def read_outline(file: str) -> list[Floats]:
    """The rings of all polygons in a GeoJSON file: outer ones anticlockwise, holes clockwise."""
    if Path(file).stat().st_size > MOST_BYTES:
        raise InputError(
            f"basin.outline: {file} is over the limit of {MOST_BYTES / 1e6:g} MB. Simplify it."
        )
    data = Path(file).read_bytes()
    try:
        # Names may be in any encoding, and are not used.
        polygons = polygons_in(json.loads(data.decode(json.detect_encoding(data), "replace")))
        rings = [
            (np.array([point[:2] for point in ring], dtype=float).reshape(len(ring), 2), place > 0)
            for polygon in polygons
            for place, ring in enumerate(polygon)
        ]
    except json.JSONDecodeError as error:
        raise no_polygon(file, f" (line {error.lineno} is not JSON)") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        rings = []
    if not rings or not all(len(ring) and (np.abs(ring) <= (360, 90)).all() for ring, _ in rings):
        raise no_polygon(file)
    turned = (ring[::-1] if (area(ring) > 0) == hole else ring for ring, hole in rings)
    once = list({ring.tobytes(): ring for ring in turned}.values())
    if overlap(once) > MOST_OVERLAP:
        raise InputError(
            f"basin.outline: the polygons of {file} overlap or cross themselves, so some land "
            "would count twice. Keep the basin alone, or dissolve them into one."
        )
    return once


def no_polygon(file: str, place: str = "") -> InputError:
    return InputError(
        f"basin.outline: {file}{place} holds no polygon in degrees of longitude and latitude. "
        "Export the basin as GeoJSON in WGS 84 (EPSG:4326)."
    )


def polygons_in(shape: dict[str, Any]) -> list[Any]:
    if shape["type"] in ("Polygon", "MultiPolygon"):
        return [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]
    inner = [*shape.get("features", ()), *shape.get("geometries", ()), shape.get("geometry")]
    return [polygon for each in inner if each for polygon in polygons_in(each)]


def overlap(rings: list[Floats]) -> float:
    """The share of the enclosed land around which the rings do not wind exactly once."""
    x, y = np.concatenate(rings).T
    next_x, next_y = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings]).T
    wrong = enclosed = 0.0
    for line in np.linspace(y.min(), y.max(), LINES + 2)[1:-1]:
        at = np.flatnonzero((y > line) != (next_y > line))
        places = x[at] + (line - y[at]) / (next_y[at] - y[at]) * (next_x[at] - x[at])
        order = places.argsort()
        winding, widths = np.sign(y[at] - next_y[at])[order].cumsum()[:-1], np.diff(places[order])
        enclosed += widths[winding != 0].sum()
        wrong += widths[(winding < 0) | (winding > 1)].sum()
    return wrong / enclosed if enclosed else 0.0


def area(ring: Floats) -> float:
    """By the shoelace formula; negative if the ring runs clockwise."""
    x, y = ring.T
    return float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
