"""A basin's outline, from a GeoJSON file."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from biasflow.errors import InputError
from biasflow.series.record import Floats

MOST_BYTES = 50_000_000
MOST_OVERLAP = 0.02


def read_outline(file: str) -> Any:
    """All the polygons of a GeoJSON file, as one shape."""
    if Path(file).stat().st_size > MOST_BYTES:
        raise InputError(
            f"basin.outline: {file} is over the limit of {MOST_BYTES / 1e6:g} MB. Simplify it."
        )
    data = Path(file).read_bytes()
    try:
        # Names may be in any encoding, and are not used.
        polygons = polygons_in(json.loads(data.decode(json.detect_encoding(data), "replace")))
        flat = ([[point[:2] for point in ring] for ring in rings] for rings in polygons)
        shapes = list(dict.fromkeys(shapely.Polygon(outer, holes) for outer, *holes in flat))
    except json.JSONDecodeError as error:
        raise no_polygon(file, f" (line {error.lineno} is not JSON)") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        shapes = []
    corners = shapely.get_coordinates(shapes)
    if not len(corners) or not (np.abs(corners) <= (360, 90)).all():
        raise no_polygon(file)
    land = shapely.union_all(shapely.make_valid(shapes, method="structure", keep_collapsed=False))
    if abs(shapely.area(shapes).sum() - land.area) > MOST_OVERLAP * land.area:
        raise InputError(
            f"basin.outline: the polygons of {file} overlap or cross themselves, so some land "
            "would count twice. Keep the basin alone, or dissolve them into one."
        )
    return land


def rings_of(shape: Any) -> list[Floats]:
    """Each by point, x and y: outer rings anticlockwise, and holes clockwise."""
    polygons = shapely.get_parts(shapely.orient_polygons(shape))
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygons)]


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
