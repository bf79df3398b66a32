"""Ranks, quantiles and interpolation for many series at once, one to a row.

Importing this module loads numba, so a method imports it inside `correct`.
"""

from typing import Any, NamedTuple

import numpy as np

from biasflow.contract import Batch, Series
from biasflow.runtime.compiled import exact_kernel
from biasflow.series import quantiles as arithmetic
from biasflow.series.dates import Integers

BINS = 256
locate, between = exact_kernel(arithmetic.locate), exact_kernel(arithmetic.between)


class Samples(NamedTuple):
    """A sample in each row: `ordered[row, first[row]:stop[row]]`, ascending."""

    ordered: Batch
    first: Integers
    stop: Integers

    @property
    def size(self) -> Integers:
        return self.stop - self.first

    @property
    def smallest(self) -> Series:
        return self.at(self.first)

    @property
    def largest(self) -> Series:
        return self.at(self.stop - 1)

    @property
    def starts(self) -> Integers:
        """Where each sample begins in `joined`."""
        return self.size.cumsum() - self.size

    def joined(self) -> Series:
        """The samples, one after the other."""
        firsts = np.arange(len(self.first)) * self.ordered.shape[1] + self.first
        return self.ordered.take(np.arange(self.size.sum()) + self.spread(firsts - self.starts))

    def spread(self, by_row: Any) -> Any:
        """A number for each row, repeated to line up with `joined`."""
        return np.repeat(by_row, self.size)

    def means(self, joined: Series) -> Series:
        """Each row's mean of values that line up with `joined`. No sample may be empty."""
        return np.add.reduceat(joined, self.starts) / self.size

    def at(self, ranks: Integers) -> Series:
        """Each row's value at a place in `ordered`."""
        return self.ordered[np.arange(len(ranks)), ranks]

    def up_to(self, limits: Series | float) -> Integers:
        """The place in `ordered` after the last value that is at most the row's limit."""
        return places(self.ordered, np.full(len(self.ordered), limits), True)

    def below(self, limits: Series | float) -> Integers:
        return places(self.ordered, np.full(len(self.ordered), limits), False)

    def quantiles(self, probabilities: Batch | Series, kind: int = 7) -> Batch:
        """R's quantiles of type 6 or 7, at one list of probabilities or at one for each row.

        Rows that need fewer than the others end their list with NaN, and get NaN there.
        """
        wanted = np.ascontiguousarray(np.atleast_2d(probabilities))
        return quantiles(*self, wanted, arithmetic.TYPES[kind])


def samples(values: Batch) -> Samples:
    """All of each row but its gaps."""
    if values.size and (values[0, :64] == 0).any():  # of rain, only the wet days need sorting
        ordered, zeros = zeros_first(np.ascontiguousarray(values))
    else:
        ordered, zeros = np.array(values, order="C"), 0
    ordered[:, zeros:].sort(axis=1)
    stop = places(ordered, np.full(len(ordered), np.inf), True)
    return Samples(ordered, np.zeros_like(stop), stop)


def interpolate(values: Batch, knots: Batch, levels: Batch, slopes: Batch | float = 0.0) -> Batch:
    """Each row of values along the broken line through its ascending `knots` and `levels`.

    Equal knots share the mean of their levels, and a row's knots may end with NaN. Beyond the ends
    the line leaves the first or last level with `slopes`: one number, or two for each row.
    """
    both = np.full((len(values), 2), slopes)
    return along_lines(np.ascontiguousarray(values), knots, levels, both)


@exact_kernel
def zeros_first(values: Batch) -> tuple[Batch, int]:
    """Each row with its zeros in front, and how many columns are thereby in order."""
    moved, fewest = np.zeros(values.shape), values.shape[1]
    for row in range(len(values)):
        place, negative = values.shape[1] - 1, False
        for value in values[row]:
            moved[row, np.uint64(place)] = value  # a zero is written over by the next value
            place -= value != 0
            negative |= value < 0
        fewest = 0 if negative else min(fewest, place + 1)
    return moved, fewest


@exact_kernel
def places(ordered: Batch, limits: Series, inclusive: bool) -> Integers:
    found = np.empty(len(ordered), dtype=np.int64)
    for row in range(len(ordered)):
        low, high = 0, ordered.shape[1]
        while low < high:
            middle = (low + high) // 2
            value = ordered[row, middle]
            if value < limits[row] or (inclusive and value == limits[row]):
                low = middle + 1
            else:
                high = middle
        found[row] = low
    return found


@exact_kernel
def quantiles(
    ordered: Batch, first: Integers, stop: Integers, probabilities: Batch, kind: tuple[float, ...]
) -> Batch:
    found = np.empty((len(ordered), probabilities.shape[1]))
    ranks, shares = np.empty(found.shape[1], np.int32), np.empty(found.shape[1])
    a, b, fuzz = kind
    for row in range(len(ordered)):
        sample, out = ordered[row, first[row] : stop[row]], found[row]
        wanted, size = probabilities[row % len(probabilities)], len(sample)
        if size == 0:
            out[:] = np.nan
            continue
        # In two loops, so that the processor takes several probabilities at once.
        for i in range(len(wanted)):
            rank, shares[i] = locate(wanted[i], size, a, b, fuzz)
            ranks[i] = np.int32(rank if 0 < rank < size else size if rank > 0 else 0)
        for i in range(len(wanted)):
            low = sample[np.uint64(max(ranks[i] - 1, 0))]
            high = sample[np.uint64(min(ranks[i], size - 1))]
            out[i] = between(low, high, shares[i])
    return found


@exact_kernel
def merged(knots: Series, levels: Series, x: Series, y: Series) -> tuple[int, int]:
    """Put the different knots and their mean levels in x and y. Count those, and all knots."""
    ascending = True
    for i in range(len(knots) - 1):
        ascending &= knots[i] < knots[i + 1]
        x[i], y[i] = knots[i], levels[i]
    count = used = len(knots) - 1 if ascending and len(knots) else 0
    while used < len(knots) and not np.isnan(knots[used]):
        start, total = used, 0.0
        while used < len(knots) and knots[used] <= knots[start]:
            total += levels[used]
            used += 1
        x[count], y[count] = knots[start], total / (used - start)
        count += 1
    return count, used


@exact_kernel
def bisect(values: Series, x: Series, found: np.ndarray) -> None:
    """Set `found` to the place of the last x that is not above each value, or else to 0."""
    found[:], width = 0, len(x)
    if len(values) > len(x) > 1:
        width = start_near(values, x, found)
    # For all values in step: without branches, this is several times quicker.
    while width > 1:
        half = np.uint64(width // 2)
        for i in range(len(values)):
            found[i] += half * np.uint64(x[found[i] + half] <= values[i])
        width -= width // 2


@exact_kernel
def start_near(values: Series, x: Series, found: np.ndarray) -> int:
    """Look each value up among equal bins of x's range. Give the places still to be searched."""
    low, scale = x[0], BINS / (x[-1] - x[0])
    starts, width = np.zeros(BINS + 1, np.int64), 1
    for knot in x:
        at = bin_of((knot - low) * scale)
        starts[at] += 1
        width = max(width, min(starts[at] + 1, len(x)))
    before = 0
    for i in range(BINS + 1):  # from each bin's count of x to the place where its search starts
        starts[i], before = min(max(before - 1, 0), len(x) - width), before + starts[i]
    for i in range(len(values)):
        found[i] = bin_of((values[i] - low) * scale)
    for i in range(len(values)):
        found[i] = starts[found[i]]
    return width


@exact_kernel
def bin_of(position: float) -> np.uint32:
    above = position if position > 0 else 0.0
    return np.uint32(np.int32(above if above < BINS else BINS))


@exact_kernel
def along_lines(values: Batch, knots: Batch, levels: Batch, slopes: Batch) -> Batch:
    found = np.empty_like(values)
    x, y, rise = np.empty(knots.shape[1]), np.empty(knots.shape[1]), np.empty(knots.shape[1])
    segment = np.empty(values.shape[1], dtype=np.uint64)
    for row in range(len(values)):
        count, used = merged(knots[row], levels[row], x, y)
        if count == 0:
            found[row] = np.nan
            continue
        for i in range(count - 1):
            rise[i] = (y[i + 1] - y[i]) / (x[i + 1] - x[i])
        rise[count - 1] = 0
        line, out, low, high = values[row], found[row], x[0], x[count - 1]
        bisect(line, x[:count], segment)
        for i in range(len(line)):
            value, left = line[i], segment[i]
            if value < low:
                out[i] = levels[row, 0] + slopes[row, 0] * (value - low)
            elif value > high:
                out[i] = levels[row, used - 1] + slopes[row, 1] * (value - high)
            else:
                out[i] = y[left] + rise[left] * (value - x[left])
    return found
