"""The gamma law of wet-day amounts."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from biasflow.contract import Series, TooThin

FEWEST_WET_DAYS = 5


class Gamma(NamedTuple):
    shape: float
    scale: float


def fit_gamma(amounts: Series) -> Gamma:
    """Maximum likelihood: solve log(k) - digamma(k) = log(mean) - mean(log) for the shape k."""
    if amounts.size < FEWEST_WET_DAYS:
        raise TooThin(f"fewer than {FEWEST_WET_DAYS} wet days")
    average = float(amounts.sum()) / amounts.size
    gap = math.log(average) - float(np.log(amounts).sum()) / amounts.size
    if gap < 1e-6:
        raise TooThin("all wet days have the same amount")
    shape = gamma_shape(gap)
    return Gamma(shape, average / shape)


def gamma_shape(gap: Any) -> Any:
    """The likeliest shape of one sample, or of many, whose log(mean) - mean(log) is `gap`."""
    shape = (3 - gap + ((gap - 3) ** 2 + 24 * gap) ** 0.5) / (12 * gap)  # within 1.5%
    for _ in range(3):  # Newton's method
        miss = np.log(shape) - special.digamma(shape) - gap
        shape = shape - miss / (1 / shape - special.zeta(2, shape))
    return shape


def exceedance(amounts: Series, law: Gamma) -> Series:
    """The chance of more than each amount. It stays above 0, so that it can be inverted."""
    return np.maximum(special.gammaincc(law.shape, amounts / law.scale), 1e-300)


def amount_exceeded(chance: Series, law: Gamma) -> Series:
    return special.gammainccinv(law.shape, chance) * law.scale


def map_gamma(amounts: Series, source: Gamma, target: Gamma) -> Series:
    """The amounts of `target` that are as rare as these are in `source`."""
    return amount_exceeded(exceedance(amounts, source), target)
