"""Thiessen polygons: each station stands for the part of a basin that is nearest to it.

Positions are projected to km around the stations' centre, which is good for a basin some hundreds
of km across.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from biasflow.errors import InputError, listed
from biasflow.series.record import Floats
from biasflow.space.interpolation import EARTH_RADIUS_KM
from biasflow.space.outline import area, read_outline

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
        rings = [in_km(ring) for ring in read_outline(basin["outline"])]
        check_near(points, np.concatenate(rings), basin["outline"])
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


def check_near(points: Floats, corners: Floats, file: str) -> None:
    outside = np.maximum(corners.min(axis=0) - points, points - corners.max(axis=0)).max(axis=1)
    if outside.min() > FARTHEST_KM:
        raise InputError(
            f"basin.outline: {file} lies {outside.min():,.0f} km or more from every station. "
            "Check that its points are longitude first, then latitude."
        )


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
