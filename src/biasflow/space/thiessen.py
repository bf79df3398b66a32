"""Thiessen polygons: each station stands for the part of a basin that is nearest to it.

Positions are projected to km around the stations' centre, which is good for a basin some hundreds
of km across.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from biasflow.errors import InputError, listed
from biasflow.series.record import Floats
from biasflow.space.interpolation import EARTH_RADIUS_KM
from biasflow.space.outline import read_outline, rings_of

BUFFER_KM = 5.0
FARTHEST_KM = 200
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
        land = shapely.transform(read_outline(basin["outline"]), in_km)
        check_near(points, shapely.get_coordinates(land), basin["outline"])
    else:
        land = buffered_hull(points, basin.get("buffer_km", BUFFER_KM))
    distinct, place, shared = np.unique(points, axis=0, return_inverse=True, return_counts=True)
    parts = [land]
    if len(distinct) > 1:
        nearest = shapely.voronoi_polygons(
            shapely.multipoints(distinct), extend_to=land, ordered=True
        )
        parts = shapely.intersection(shapely.get_parts(nearest), land)
    found = [
        Cell(parts[at].area / shared[at], [ring / scale + centre for ring in rings_of(parts[at])])
        for at in place.ravel()
    ]
    if not any(cell.area for cell in found):
        raise InputError(f"basin.outline: {basin['outline']} encloses no area. Check the file.")
    return found


def buffered_hull(points: Floats, buffer: float) -> Any:
    return shapely.multipoints(points).convex_hull.buffer(buffer, quad_segs=90)


def check_near(points: Floats, corners: Floats, file: str) -> None:
    if not len(corners):
        return
    outside = np.maximum(corners.min(axis=0) - points, points - corners.max(axis=0)).max(axis=1)
    if outside.min() > FARTHEST_KM:
        raise InputError(
            f"basin.outline: {file} lies {outside.min():,.0f} km or more from every station. "
            "Check that its points are longitude first, then latitude."
        )
