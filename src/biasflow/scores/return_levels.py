"""Return levels of yearly maxima: a GEV law fitted by L-moments (Hosking et al. 1985).

The interval is fiducial. Each of many random samples is given the shape at which its L-skewness is
the record's, and shows how far the true level then lies from the mean, in L-scales. Unlike a
bootstrap, that allows for the doubt about the shape.
"""

from functools import cache

import numpy as np
from scipy.special import gamma

from biasflow.scores.l_moments import l_moments
from biasflow.series.record import Floats

RETURN_PERIODS = np.array([2, 5, 10, 20, 50, 100])
FEWEST_YEARS = 10
# Positive shapes have heavy tails. Rain lies well within these; none is exactly 0.
SHAPES = np.linspace(-0.5, 0.5, 40)
SKEWS = np.linspace(-0.4, 0.8, 61)
DRAWS = 1000


def quantile(share: Floats, shape: Floats) -> Floats:
    return ((-np.log(share)) ** -shape - 1) / shape


def return_levels(maxima: Floats) -> Floats:
    """Of one record without gaps: the levels, and the ends of their 95% intervals, in rows."""
    if len(maxima) < FEWEST_YEARS:
        return np.full((3, len(RETURN_PERIODS)), np.nan)
    centre, scale, skew = l_moments(maxima)
    shape = np.interp(skew, 2 * (1 - 3**SHAPES) / (1 - 2**SHAPES) - 3, SHAPES) or 1e-6
    mean, spread = (gamma(1 - shape) - 1) / shape, gamma(1 - shape) * (2**shape - 1) / shape
    best = (quantile(1 - 1 / RETURN_PERIODS, np.asarray(shape)) - mean) / spread
    ends = np.apply_along_axis(
        lambda by_skew: np.interp(skew, SKEWS, by_skew), 0, pivots(len(maxima))
    )
    return np.maximum(centre + scale * np.stack([best, *ends]), 0)


@cache
def pivots(years: int) -> Floats:
    """By L-skewness, end of the interval and return period: (level - mean) / L-scale."""
    shares = np.random.default_rng(0).random((DRAWS, 1, years))
    centre, scale, skew = l_moments(quantile(shares, SHAPES[:, None]))
    true = quantile(1 - 1 / RETURN_PERIODS[:, None], SHAPES)
    off = (true - centre[:, None]) / scale[:, None]
    found = [[np.interp(SKEWS, skew[draw], each) for each in off[draw]] for draw in range(DRAWS)]
    return np.quantile(found, [0.025, 0.975], axis=0).transpose(2, 0, 1)
