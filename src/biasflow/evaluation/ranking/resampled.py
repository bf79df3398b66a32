"""A held-out score, with what it would have been in other draws of the years."""

from typing import NamedTuple

import numpy as np

from biasflow.series.dates import Integers
from biasflow.series.record import Floats


class Resampled(NamedTuple):
    """`departures` are the resampled scores less `value`, by station and resample."""

    value: Floats
    departures: Floats
    freedom: Integers

    @classmethod
    def of(cls, value: Floats, departures: Floats, freedom: Integers) -> "Resampled":
        """A draw that holds none of a station's years leaves its score as it is."""
        return cls(value, np.nan_to_num(departures, nan=0).astype(np.float32), freedom)

    def at(self, stations: slice | Integers) -> "Resampled":
        return Resampled(self.value[stations], self.departures[stations], self.freedom[stations])

    def mean(self) -> "Resampled":
        """Of the stations, as one station. They share their draws, as they share their weather."""
        return Resampled(
            self.value.mean(keepdims=True),
            self.departures.mean(axis=0, keepdims=True),
            self.freedom.max(keepdims=True),
        )
