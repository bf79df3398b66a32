"""Which dates are fitted and corrected together."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from biasflow.errors import InputError
from biasflow.series.dates import MONTH_NAMES, Dates, Mask

FEBRUARY_28 = 58  # as a `day_of_year`


class Group(NamedTuple):
    label: str
    trains_on: Callable[[Dates], Mask]
    applies_to: Callable[[Dates], Mask]


def groups(group: str | int, step: int, dates: Dates, training: Dates) -> list[Group]:
    """The groups that hold `dates`: calendar months, one for all, or windows of `group` days."""
    if group == "none":
        return [by_month("all", np.arange(1, 13))]
    if group == "month":
        return [by_month(MONTH_NAMES[month - 1], month) for month in np.unique(dates.month)]
    if not 1 <= step <= int(group):
        raise InputError(f"group is {group} and group_step {step}; both need 1 <= step <= group.")
    if dates.monthly:
        return [around_month(month, int(group) // 62) for month in np.unique(dates.month)]
    return windows(int(group), step, dates, training)


def by_month(label: str, months: object) -> Group:
    chosen = np.isin(np.arange(13), np.asarray(months))
    return Group(label, lambda dates: chosen[dates.month], lambda dates: chosen[dates.month])


def around_month(month: int, reach: int) -> Group:
    """A window on monthly series: the month, and those whose middles lie within the window."""
    wide = by_month("", (month - 1 + np.arange(-reach, reach + 1)) % 12 + 1)
    return by_month(MONTH_NAMES[month - 1], month)._replace(trains_on=wide.trains_on)


def windows(width: int, step: int, dates: Dates, training: Dates) -> list[Group]:
    """Blocks of `step` calendar days, each trained on a window of `width` days around it.

    Blocks are counted from the first training date, and leftover days join the last block.
    """
    days = np.union1d(training.day_of_year, dates.day_of_year)
    first = training.day_of_year[0] if len(training) else 0
    days = days[np.argsort((days - first) % 365)]
    reach = np.arange(-((width - step) // 2), (width - step) // 2 + 1)

    def window(block: np.ndarray) -> Group:
        inside, around = np.zeros((2, 365), dtype=bool)
        inside[block] = True
        around[(block[:, None] + reach) % 365] = True

        def trains_on(dates: Dates) -> Mask:
            chosen = around[dates.day_of_year]
            # A window that only just reaches 28 February ends before the 29th.
            ends_there = around[FEBRUARY_28] and not around[FEBRUARY_28 + 1]
            if ends_there and not inside[FEBRUARY_28] and dates.calendar != "360_day":
                chosen &= (dates.month != 2) | (dates.day != 29)
            return chosen

        label = f"day {block[0] + 1} of the year"
        return Group(label, trains_on, lambda dates: inside[dates.day_of_year])

    return [window(block) for block in np.split(days, range(step, len(days) - step + 1, step))]
