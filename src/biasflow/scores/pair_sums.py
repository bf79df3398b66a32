"""Sums of the distances between all values of every two groups, in one sorted pass."""

import numpy as np

from biasflow.runtime.compiled import kernel
from biasflow.series.dates import Integers
from biasflow.series.record import Floats

# A value carries its group in these last bits, since sorting is far quicker than finding an order.
GROUP_BITS = 2**12 - 1


def pair_sums(values: Floats, group: Integers, count: int) -> tuple[Floats, Floats]:
    """By row and two groups, the sum of |difference|; and by row and group, the size."""
    marked = (np.ascontiguousarray(values, np.float64).view(np.int64) & ~GROUP_BITS) | group
    marked.view(np.float64).sort(axis=1)
    return in_one_pass((marked & ~GROUP_BITS).view(np.float64), marked & GROUP_BITS, count)


@kernel
def in_one_pass(ordered: Floats, group: Integers, count: int) -> tuple[Floats, Floats]:
    sums, sizes = np.zeros((len(ordered), count, count)), np.zeros((len(ordered), count))
    for row in range(len(ordered)):
        below, seen = np.zeros(count), sizes[row]
        for place in range(ordered.shape[1]):
            value, one = ordered[row, place] - ordered[row, 0], group[row, place]
            if np.isnan(value):
                break
            if value > 0:  # dry days, which come first, add nothing
                own = sums[row, one]
                for other in range(count):
                    own[other] += value * seen[other] - below[other]
            below[one] += value
            seen[one] += 1
        for one in range(count):
            for other in range(one + 1):
                both = sums[row, one, other] + sums[row, other, one]
                sums[row, one, other] = sums[row, other, one] = both
    return sums, sizes
