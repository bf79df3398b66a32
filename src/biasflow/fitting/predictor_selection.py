"""Choosing predictors by correlation and partial correlation."""

from typing import NamedTuple

import numpy as np
from scipy import special

from biasflow.series.dates import Integers
from biasflow.series.record import Floats

# A series with less than this share of its variance unexplained by others adds nothing to them.
REDUNDANT = 1e-8


class Screening(NamedTuple):
    """One value for each candidate. The p values take the days to be independent."""

    correlation: Floats
    correlation_p: Floats
    # Given all the other candidates.
    partial_correlation: Floats
    partial_p: Floats
    # The step at which it was chosen, or 0, and its partial correlation at that step.
    step: Integers
    partial_at_step: Floats


def screen(
    candidates: Floats, target: Floats, given: Floats, *, most: int, significance: float
) -> Screening:
    """Choose up to `most` of the candidates (rows), one at a time.

    Each step takes the candidate with the largest partial correlation with the target, given
    those already chosen and the rows of `given`, as long as its p is below `significance`.
    """
    count, free = len(candidates), target.size - 2 - len(given)
    series = np.vstack([candidates, given, target])
    series -= series.mean(axis=1, keepdims=True)
    norms = np.sqrt((series**2).sum(axis=1, keepdims=True))
    series /= np.where(norms > REDUNDANT, norms, np.inf)
    matrix = series @ series.T
    plain = with_target(matrix)[:count]

    # The small ridge lets duplicates through the inversion, with partial correlations of 0.
    inverse = np.linalg.inv(matrix + REDUNDANT**1.5 * np.eye(len(matrix)))
    partial = -inverse[:count, -1] / np.sqrt(inverse.diagonal()[:count] * inverse[-1, -1])
    partial[np.isnan(plain) | (free - count < 0)] = np.nan

    for row in range(count, count + len(given)):
        matrix = without(matrix, row)
    step, at_step = np.zeros(count, dtype=np.int64), np.full(count, np.nan)
    for taken in range(min(most, count)):
        left = np.nan_to_num(with_target(matrix)[:count])
        best = int(np.abs(left).argmax())
        if not p_value(left[best], free - taken) < significance:
            break
        step[best], at_step[best] = taken + 1, left[best]
        matrix = without(matrix, best)
    plain_p, partial_p = p_value(plain, target.size - 2), p_value(partial, free - count + 1)
    return Screening(plain, plain_p, partial, partial_p, step, at_step)


def with_target(covariance: Floats) -> Floats:
    """The correlation of each series with the last; NaN where either has no variance left."""
    variance = np.where(covariance.diagonal() > REDUNDANT, covariance.diagonal(), np.nan)
    return covariance[-1] / np.sqrt(variance * variance[-1])


def without(covariance: Floats, row: int) -> Floats:
    """The covariance of what is left after regressing every series on one of them."""
    if covariance[row, row] <= REDUNDANT:
        return covariance
    return covariance - np.outer(covariance[row], covariance[row]) / covariance[row, row]


def p_value(correlation: Floats, free: int) -> Floats:
    """Of the two-sided t test with `free` degrees of freedom."""
    return special.betainc(free / 2 if free > 0 else np.nan, 0.5, np.maximum(1 - correlation**2, 0))
