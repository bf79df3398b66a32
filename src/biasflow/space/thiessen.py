"""Thiessen polygons: each station stands for the part of a basin that is nearest to it.

Positions are projected to km around the stations' centre, which is good for a basin some hundreds
of km across.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from biasflow.errors import InputError, listed
from biasflow.series.record import Floats
from biasflow.space.interpolation import EARTH_RADIUS_KM

BUFFER_KM = 5.0
KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180


class Cell(NamedTuple):
    area: float  # km2
    rings: list[Floats]  # each by point, lon and lat


def cells(stations: pd.DataFrame, basin: Mapping[str, Any]) -> list[Cell]:
    """Each station's polygon, within the study's `basin`. Stations at one place share it."""
    if (unplaced := stations[["lon", "lat"]].isna().any(axis=1)).any():
        raise InputError(
            f"basin: station {listed(stations['id'][unplaced])} has no lon and lat. Add them to "
            "the stations' table, or remove `basin`."
        )
    places = stations[["lon", "lat"]].to_numpy(float)
    centre = np.array([(places[0, 0] + 180) % 360 - 180, places[:, 1].mean()])
    scale = KM_PER_DEGREE * np.array([np.cos(np.radians(centre[1])), 1])

    def in_km(degrees: Floats) -> Floats:
        return ((degrees - centre + 180) % 360 - 180) * scale

    points = in_km(places)
    if "outline" in basin:
        rings = [in_km(ring) for ring in read_outline(basin["outline"])]
    else:
        rings = [buffered_hull(points, basin.get("buffer_km", BUFFER_KM))]
    found = []
    for point in points:
        same = (points == point).all(axis=1)
        parts = [nearest_part(ring, point, points[~same]) for ring in rings]
        size = max(sum(map(area, parts)), 0) / same.sum()
        found.append(Cell(size, [part / scale + centre for part in parts if len(part)]))
    if not any(cell.area for cell in found):
        raise InputError(f"basin.outline: {basin['outline']} encloses no area. Check the file.")
    return found


def read_outline(file: str) -> list[Floats]:
    """The rings of all polygons in a GeoJSON file: outer ones anticlockwise, holes clockwise."""
    try:
        polygons = polygons_in(json.loads(Path(file).read_bytes()))
        rings = [
            (np.array(ring, dtype=float)[:, :2], place > 0)
            for polygon in polygons
            for place, ring in enumerate(polygon)
        ]
    except (ValueError, KeyError, TypeError, IndexError, AttributeError):
        rings = []
    if not rings or not all((np.abs(ring) <= (360, 90)).all() for ring, _ in rings):
        raise InputError(
            f"basin.outline: {file} holds no polygon in degrees of longitude and latitude. "
            "Export the basin as GeoJSON in WGS 84 (EPSG:4326)."
        )
    return [ring[::-1] if (area(ring) > 0) == hole else ring for ring, hole in rings]


def polygons_in(shape: dict[str, Any]) -> list[Any]:
    if shape["type"] in ("Polygon", "MultiPolygon"):
        return [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]
    inner = [*shape.get("features", ()), *shape.get("geometries", ()), shape.get("geometry")]
    return [polygon for each in inner if each for polygon in polygons_in(each)]


def buffered_hull(points: Floats, buffer: float) -> Floats:
    """The least convex polygon that holds a circle around each point, anticlockwise."""
    angles = np.radians(np.arange(0.5, 360))
    outward = np.column_stack([np.cos(angles), np.sin(angles)])
    return points[(outward @ points.T).argmax(axis=1)] + buffer * outward


def nearest_part(ring: Floats, point: Floats, others: Floats) -> Floats:
    """Cut away what is nearer to any of the others (Sutherland and Hodgman's clipping)."""
    for other in others[np.argsort(((others - point) ** 2).sum(axis=1))]:
        beyond = (ring - (point + other) / 2) @ (other - point)
        if not (beyond > 0).any():
            continue
        following, next_beyond = np.roll(ring, -1, axis=0), np.roll(beyond, -1)
        crosses = (beyond > 0) != (next_beyond > 0)
        share = beyond / np.where(crosses, beyond - next_beyond, 1)
        crossings = ring + share[:, None] * (following - ring)
        ring = np.stack([ring, crossings], axis=1)[np.column_stack([beyond <= 0, crosses])]
    return ring


def area(ring: Floats) -> float:
    """By the shoelace formula; negative if the ring runs clockwise."""
    x, y = ring.T
    return float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
