"""The paper's own recipes: scores of a gamma law fitted to the members, and sums of forecasts."""

from typing import NamedTuple

import numpy as np
from scipy import special

from biasflow.series.record import Floats, mean

# Members that differ by less than this, in mm, are one value.
NO_SPREAD = 1e-6


class Moments(NamedTuple):
    """The gamma law that has the members' mean and standard deviation, by station and day."""

    mean: Floats
    spread: Floats

    @classmethod
    def of(cls, members: Floats) -> "Moments":
        average = mean(members, axis=1)
        return cls(average, np.sqrt(mean((members - average[:, None]) ** 2, axis=1)))

    @classmethod
    def summed(cls, parts: list["Moments"], weights: Floats) -> "Moments":
        """Of the sum of ensembles, rank by rank, times weights by station and ensemble.

        The spreads add as the means do, which is exact for laws of one shape.
        """
        return cls(*np.einsum("pmsd,sp->msd", np.array(parts), weights))

    @property
    def law(self) -> tuple[Floats, Floats]:
        """Shape and scale. They are NaN where the members agree."""
        average = np.where((self.spread > NO_SPREAD) & (self.mean > 0), self.mean, np.nan)
        return (average / self.spread) ** 2, self.spread**2 / average

    def crps(self, observed: Floats) -> Floats:
        """In closed form (Scheuerer and Möller 2015, Ann. Appl. Stat. 9, 1328-1349)."""
        shape, scale = self.law
        below, next_below = (special.gammainc(k, observed / scale) for k in (shape, shape + 1))
        score = observed * (2 * below - 1) - self.mean * (2 * next_below - 1)
        score -= scale / special.beta(0.5, shape)
        return np.where(np.isnan(shape), np.abs(self.mean - observed), score)

    def brier(self, observed: Floats, threshold: float) -> Floats:
        shape, scale = self.law
        chance = np.where(
            np.isnan(shape), self.mean >= threshold, special.gammaincc(shape, threshold / scale)
        )
        return np.where(
            np.isnan(self.mean + observed), np.nan, (chance - (observed >= threshold)) ** 2
        )
