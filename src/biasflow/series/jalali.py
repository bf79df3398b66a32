"""The Jalali (Solar Hijri) calendar of Iran, to and from the standard one.

Farvardin to Shahrivar have 31 days, Mehr to Bahman 30, and Esfand what is left of the year:
29 or 30. The day on which each year begins comes from jdatetime.
"""

import jdatetime
import numpy as np
from numpy.typing import NDArray

from biasflow.series.dates import Dates, Integers, Mask

MONTH_NAMES = (
    "Farvardin", "Ordibehesht", "Khordad", "Tir", "Mordad", "Shahrivar",
    "Mehr", "Aban", "Azar", "Dey", "Bahman", "Esfand",
)  # fmt: skip
DAYS_BEFORE_MONTH = np.cumsum([0] + [31] * 6 + [30] * 5)
YEARS_BEHIND = 621


def new_year(year: Integers) -> Integers:
    """1 Farvardin of each Jalali year, in days since 1 January 1970."""
    years, place = np.unique(year, return_inverse=True)
    firsts = [jdatetime.date(each, 1, 1).togregorian() for each in years.tolist()]
    return np.array(firsts, dtype="datetime64[D]").astype(np.int64)[place]


def month_length(year: Integers, month: Integers) -> Integers:
    esfand = new_year(year + 1) - new_year(year) - DAYS_BEFORE_MONTH[-1]
    return np.where(month == 12, esfand, 30 + (month <= 6))


def exists(year: Integers, month: Integers, day: Integers) -> Mask:
    """Whether the calendar has each date."""
    known = (year >= 1) & (year < jdatetime.MAXYEAR) & (month >= 1) & (month <= 12)
    return known & (day >= 1) & (day <= month_length(np.where(known, year, 1), month))


def from_jalali(year: Integers, month: Integers, day: Integers) -> Dates:
    """The standard dates of Jalali ones, which must exist."""
    ordinal = new_year(year) + DAYS_BEFORE_MONTH[month - 1] + day - 1
    return Dates.from_days(ordinal)


def to_jalali(dates: Dates) -> tuple[Integers, Integers, Integers]:
    """The Jalali year, month and day of dates in the standard calendar."""
    if dates.calendar != "standard":
        raise ValueError(f"dates of the {dates.calendar} calendar have no Jalali equal")
    year = dates.year - YEARS_BEHIND
    year = year - (dates.ordinal < new_year(year))
    passed = dates.ordinal - new_year(year)
    month = np.searchsorted(DAYS_BEFORE_MONTH, passed, side="right")
    return year, month, passed - DAYS_BEFORE_MONTH[month - 1] + 1


def shared_out(values: NDArray[np.float64], months: Dates, *, totals: bool) -> NDArray[np.float64]:
    """Values of standard months, from those of the Jalali months in which they begin.

    Time is the last axis. Every day of a Jalali month is taken to be alike. A month is missing
    unless both of the Jalali months that it meets have a value.
    """
    year, month, day = to_jalali(months)
    length = month_length(year, month)
    early = length - day + 1
    rates = values / length if totals else values
    follows = np.append(np.diff(months.year * 12 + months.month) == 1, False)
    following = np.where(follows, np.roll(rates, -1, axis=-1), np.nan)
    sums = rates * early + following * (months.month_length - early)
    return sums if totals else sums / months.month_length
