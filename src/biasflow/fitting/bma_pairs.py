"""BMA's training data, laid out so that a window of dates is a slice."""

from typing import NamedTuple

import numpy as np

from biasflow.series.dates import Integers
from biasflow.series.record import Floats


class Pairs(NamedTuple):
    """Forecasts u beside their observations t, by group of members and then by case.

    A case's forecasts of 0 are all alike, so they stand once, and `counts` says how many they are.
    """

    u: Floats
    t: Floats
    counts: Floats
    starts: Integers  # by group: where each case begins, and where the last one ends
    windows: Integers  # by window: its first case, and the case after its last
    sizes: Floats  # by window and group: the members that have a forecast in it


def paired_by_group(
    observed: Floats, historical: Floats, group: Integers, windows: Integers
) -> Pairs:
    columns, starts, sizes, before = [], [], [], 0
    for number in range(group.max() + 1):
        members = historical[:, group == number]
        u = np.column_stack([np.zeros(len(members)), members])
        count = np.column_stack([(members == 0).sum(axis=1), np.abs(members) > 0])
        case, place = np.nonzero(count)
        columns.append((u[case, place], observed[case], count[case, place].astype(float)))
        starts.append(before + np.searchsorted(case, np.arange(len(observed) + 1)))
        before += len(case)
        seen = np.zeros((len(observed) + 1, members.shape[1]), np.int64)
        np.cumsum(~np.isnan(members), axis=0, out=seen[1:])
        sizes.append((seen[windows[:, 1]] > seen[windows[:, 0]]).sum(axis=1, dtype=float))
    u, t, count = map(np.concatenate, zip(*columns, strict=True))
    return Pairs(u, t, count, np.stack(starts), windows, np.column_stack(sizes))
