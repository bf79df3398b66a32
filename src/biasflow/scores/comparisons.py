"""Which of several scores differ by more than the luck of the years."""

import math
from typing import Any

import numpy as np
from scipy import special

from biasflow.scores.bootstrap import interval
from biasflow.series.dates import Mask
from biasflow.series.record import Floats

RISK = 0.05
# Scores this close are the same score, but for rounding.
NEGLIGIBLE = 1e-9


def clearly_lower(values: Floats, departures: Floats, freedom: float) -> Mask:
    """By (i, j), whether score i lies below score j by more than chance allows.

    `departures` are the resampled scores less `values`, by score and resample, all from the same
    draws. `freedom` is the number of independent years less the number of means taken of them.

    The best of many equal methods always leads by something, so the 5% risk of a false finding is
    shared among all pairs (Bonferroni). Each pair gets Student's test, with the spread of its
    resampled differences as the standard error.
    """
    errors = np.array([(own - departures).std(axis=1) for own in departures])
    pairs = max(math.comb(len(values), 2), 1)
    needed = standard_errors(RISK / pairs, freedom) * errors
    return values[None, :] - values[:, None] > needed + NEGLIGIBLE


def standard_errors(risk: float, freedom: Any) -> Any:
    """How many a departure must reach, to either side. A bootstrap's variance has the divisor
    n where Student's has n - 1, and this makes up for that too."""
    return special.stdtrit(freedom, 1 - risk / 2) * np.sqrt((freedom + 1) / freedom)


def widened_interval(departures: Floats, freedom: float) -> tuple[Floats, Floats]:
    """The central 95% of the departures, stretched as far as Student's t exceeds the normal law."""
    stretch = standard_errors(RISK, freedom) / special.ndtri(1 - RISK / 2)
    low, high = interval(departures, 1 - RISK)
    return stretch * low, stretch * high
