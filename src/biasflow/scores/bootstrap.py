"""Intervals from drawing whole years with replacement."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from biasflow.series.dates import Integers
from biasflow.series.record import Floats

Formula = Callable[[Floats], dict[str, Floats]]


class Drawn(NamedTuple):
    value: Floats
    draws: Floats  # with the resamples as a further, last axis


@lru_cache(maxsize=8)
def year_counts(years: int, resamples: int, seed: int) -> Floats:
    """How often each year is drawn, by year and resample.

    The same arguments give the same draws, so scores of different methods are paired.
    """
    rng = np.random.default_rng([seed, years])
    return rng.multinomial(years, np.full(years, 1 / years), resamples).T.astype(np.float64)


def resampled(sums: Floats, formula: Formula, resamples: int, seed: int) -> dict[str, Drawn]:
    """Each score that a formula gives of sums by (..., year), as it is and in every draw."""
    drawn = formula(sums @ year_counts(sums.shape[-1], resamples, seed))
    return {name: Drawn(value, drawn[name]) for name, value in formula(sums.sum(axis=-1)).items()}


def yearly_sums(values: Floats, years: Integers) -> Floats:
    """Sum along the last axis, whose `years` ascend. Gaps must already be 0."""
    return np.add.reduceat(values, np.flatnonzero(np.diff(years, prepend=years[0] - 1)), axis=-1)


def interval(resampled: Floats, level: float = 0.95) -> tuple[Floats, Floats]:
    """The central percentiles along the last axis, of the resamples that gave a value."""
    ordered = np.sort(resampled, axis=-1)
    last = np.maximum((~np.isnan(ordered)).sum(axis=-1, keepdims=True) - 1, 0)
    low, high = (
        np.take_along_axis(ordered, np.rint(last * share).astype(int), axis=-1)[..., 0]
        for share in ((1 - level) / 2, (1 + level) / 2)
    )
    return low, high


def counts_within(sizes: list[int], resamples: int, seed: int) -> Floats:
    """`year_counts` for groups of years, laid end to end, each of which is drawn on its own.

    A group of n years gets n - 1 draws. With n, the variance of its mean would come out too
    small by (n - 1) / n (McCarthy and Snowden 1985), which matters in a fold of a few years.
    """
    rng = np.random.default_rng([seed, *sizes])
    groups = [rng.multinomial(max(n - 1, 1), np.full(n, 1 / n), resamples).T for n in sizes]
    return np.concatenate(groups).astype(np.float64)
