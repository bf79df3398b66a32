"""Properties of a series that do not depend on which day is which."""

from functools import lru_cache

import numpy as np

from biasflow.series.dates import Dates, Integers
from biasflow.series.quantiles import quantiles
from biasflow.series.record import Floats, mean
from biasflow.series.wet_days import is_wet


def sorted_samples(values: Floats) -> list[Floats]:
    """For each row, all its values in ascending order, without gaps."""
    ordered = np.sort(values.reshape(len(values), -1), axis=1)
    return [
        row[:count] for row, count in zip(ordered, (~np.isnan(ordered)).sum(axis=1), strict=True)
    ]


def wasserstein(first: Floats, second: Floats) -> float:
    """The mean distance between the quantiles of two sorted samples."""
    if not first.size or not second.size:
        return np.nan
    ours, theirs, widths = quantile_steps(first.size, second.size)
    return float(np.abs(first[ours] - second[theirs]) @ widths)


@lru_cache(maxsize=16)
def quantile_steps(n: int, m: int) -> tuple[Integers, Integers, Floats]:
    """The spans of probability on which both samples' quantile functions are constant."""
    edges = np.sort(np.concatenate([np.arange(n + 1) * m, np.arange(m) * n]), kind="stable")
    return edges[:-1] // m, edges[:-1] // n, np.diff(edges) / (n * m)


def percentile(ordered: Floats, percent: float) -> float:
    """Of a sorted sample, interpolated linearly (R's type 7)."""
    return float(quantiles(ordered, percent / 100, 7)) if ordered.size else np.nan


def share_wet(values: Floats, threshold: float) -> Floats:
    """By station, the share of days with `threshold` or more, of (station, member, time)."""
    with np.errstate(invalid="ignore"):
        return is_wet(values, threshold).sum(axis=(1, 2)) / (~np.isnan(values)).sum(axis=(1, 2))


def annual_cycle(values: Floats, dates: Dates) -> Floats:
    """The mean of each calendar month, by station and month."""
    return np.stack(
        [mean(values[..., dates.month == m], axis=(1, 2)) for m in range(1, 13)], axis=1
    )


def variance(values: Floats) -> Floats:
    """Along the last axis, with divisor n - 1; NaN for fewer than two values."""
    count = (~np.isnan(values)).sum(axis=-1)
    squares = mean((values - mean(values)[..., None]) ** 2)
    return np.where(count > 1, squares * count / np.maximum(count - 1, 1), np.nan)


def weighted_mean(values: Floats, weights: Floats) -> Floats:
    """Along the last axis, of the values that are there."""
    weights = np.where(np.isnan(values), 0, weights)
    with np.errstate(invalid="ignore"):
        return np.nansum(values * weights, axis=-1) / weights.sum(axis=-1)
