"""Sums of the distances between all values of every two groups, in one sorted pass."""

import numpy as np

from biasflow.runtime.compiled import kernel
from biasflow.series.dates import Integers
from biasflow.series.record import Floats


@kernel
def pair_sums(values: Floats, order: Integers, group: Integers, count: int) -> tuple:
    """By row and two groups, the sum of |difference|; and by row and group, the size."""
    sums, sizes = np.zeros((len(values), count, count)), np.zeros((len(values), count))
    for row in range(len(values)):
        below, seen, own = np.zeros(count), sizes[row], sums[row]
        for place in order[row]:
            value, one = values[row, place], group[place]
            if np.isnan(value):
                break
            for other in range(count):
                own[one, other] += value * seen[other] - below[other]
            below[one] += value
            seen[one] += 1
        own += own.T.copy()
    return sums, sizes
