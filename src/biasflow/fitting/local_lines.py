"""Local linear regression on nearest neighbours."""

import numpy as np

from biasflow.contract import Series
from biasflow.series.dates import Integers


def local_lines(places: Series, x: Series, y: Series, neighbours: int) -> Series:
    """At each place, the least-squares line through the nearest points; x ascends.

    Where those points all have one x, it is their mean y.
    """
    first, counts = nearest(places, x, min(neighbours, x.size))
    starts = np.cumsum(counts) - counts
    chosen = np.arange(counts.sum()) + np.repeat(first - starts, counts)
    d, v = x[chosen] - np.repeat(places, counts), y[chosen]
    sum_d, sum_dd, sum_dv = np.add.reduceat([d, d * d, d * v], starts, axis=1)
    # Taken about the first, so that the mean of equal amounts is that amount to the last digit.
    mean = y[first] + np.add.reduceat(v - np.repeat(y[first], counts), starts) / counts
    spread = counts * sum_dd - sum_d**2
    return mean - sum_d * (sum_dv - sum_d * mean) / np.where(spread < 1e-10, np.inf, spread)


def nearest(places: Series, x: Series, count: int) -> tuple[Integers, Integers]:
    """The start and length of the run of x nearest each place, with all that tie for the last."""
    width = min(2 * count, x.size)
    left = np.clip(np.searchsorted(x, places) - count, 0, x.size - width)
    around = x[left[:, None] + np.arange(width)]
    distance = np.abs(around - places[:, None])
    near = distance <= np.partition(distance, count - 1)[:, count - 1, None]
    first = np.searchsorted(x, np.where(near, around, np.inf).min(axis=1), "left")
    return first, np.searchsorted(x, np.where(near, around, -np.inf).max(axis=1), "right") - first
