"""Moving dates between a large record, whatever its layout in memory, and rows of a batch."""

import numpy as np

from biasflow.runtime.compiled import kernel
from biasflow.series.dates import Integers
from biasflow.series.record import Floats


@kernel
def at_once(values: Floats) -> int:
    """So many dates of all the stations stay in the processor's cache."""
    return 256 if values.shape[1] == 1 else 32


@kernel
def gather(values: Floats, dates: Integers) -> Floats:
    """`values[:, :, dates]`, with each series in one piece."""
    picked, step = np.empty((values.shape[0], values.shape[1], len(dates))), at_once(values)
    for first in range(0, len(dates), step):
        some = dates[first : first + step]
        for member in range(values.shape[1]):
            for station in range(values.shape[0]):
                for i in range(len(some)):
                    picked[station, member, np.uint64(first + i)] = values[
                        station, member, np.uint64(some[i])
                    ]
    return picked


@kernel
def scatter(values: Floats, dates: Integers, picked: Floats) -> None:
    """`values[:, :, dates] = picked`."""
    step = at_once(values)
    for first in range(0, len(dates), step):
        for member in range(values.shape[1]):
            for station in range(values.shape[0]):
                for i in range(np.uint64(first), np.uint64(min(first + step, len(dates)))):
                    values[station, member, np.uint64(dates[i])] = picked[station, member, i]
