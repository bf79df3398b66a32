"""The box around a study's stations to which a grid is cut."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from biasflow.series.dates import Integers
from biasflow.series.record import Floats
from biasflow.space.interpolation import Axis


class Region(NamedTuple):
    """In whole degrees. `east` passes 180 where the box spans the date line."""

    north: int
    west: int
    south: int
    east: int

    @classmethod
    def around(cls, stations: pd.DataFrame, margin: float, step: int) -> "Region":
        """Edges fall on multiples of `step`, so that a moved station seldom needs a new box."""
        lon = Axis.of_longitudes(stations["lon"].to_numpy(float)).degrees
        west, south = (
            math.floor((least - margin) / step) * step for least in (lon[0], stations["lat"].min())
        )
        east, north = (
            math.ceil((most + margin) / step) * step for most in (lon[-1], stations["lat"].max())
        )
        width = min(east - west, 360)
        west = -180 if width == 360 else (west + 180) % 360 - 180
        return cls(min(north, 90), west, max(south, -90), west + width)

    def rows(self, lat: Floats) -> Integers:
        return np.flatnonzero((lat >= self.south) & (lat <= self.north))

    def columns(self, lon: Floats) -> Integers:
        return np.flatnonzero((lon - self.west) % 360 <= self.east - self.west)
