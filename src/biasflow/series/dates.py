"""Dates in any CF calendar, as plain integer arrays."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import cftime
import numpy as np
from numpy.typing import NDArray

from biasflow.errors import InputError, unknown

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

CALENDARS = {
    "standard": "standard",
    "gregorian": "standard",
    "proleptic_gregorian": "standard",
    "julian": "standard",  # its dates, as written, are the same from 1901 to 2099
    "noleap": "noleap",
    "365_day": "noleap",
    "all_leap": "all_leap",
    "366_day": "all_leap",
    "360_day": "360_day",
}
WIDEST_GAP_YEARS = 200
MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
MONTH_LENGTHS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
DAYS_BEFORE_MONTH = np.cumsum(MONTH_LENGTHS) - MONTH_LENGTHS


def calendar_name(name: str) -> str:
    """The one spelling that biasflow uses for a CF calendar."""
    if name.lower() not in CALENDARS:
        raise InputError(unknown("calendar", name, CALENDARS))
    return CALENDARS[name.lower()]


@dataclass(frozen=True, eq=False)
class Dates:
    """A sequence of days. Monthly values are dated on the first of their month."""

    year: Integers
    month: Integers
    day: Integers
    calendar: str = "standard"

    @classmethod
    def from_time(cls, time: Any) -> "Dates":
        """From datetime64 or cftime values; the time of day is dropped."""
        stamps = np.asarray(time)
        if stamps.dtype.kind == "M":
            return cls.from_days(stamps.astype("datetime64[D]").view(np.int64))
        if not stamps.size or not hasattr(stamps[0], "year"):
            raise InputError("the time coordinate holds no dates")
        key = np.array([(t.year * 100 + t.month) * 100 + t.day for t in stamps.tolist()])
        return cls.from_keys(key, calendar_name(getattr(stamps[0], "calendar", "standard")))

    @classmethod
    def from_days(cls, days: Integers) -> "Dates":
        """From days since 1 January 1970, in the standard calendar."""
        ends = np.array([days.min(), days.max()] if days.size else [0, 0]).view("datetime64[D]")
        if np.isnat(ends).any():
            raise InputError("the time coordinate has a gap. Give every value a date.")
        # Looking each day up among the months is several times quicker than NumPy's conversion.
        first, last = ends.astype("datetime64[M]")
        months = np.arange(first, last + 1)
        starts = months.astype("datetime64[D]").view(np.int64)
        place = np.searchsorted(starts, days, side="right") - 1
        year, month = np.divmod(months.view(np.int64), 12)
        return cls((year + 1970)[place], (month + 1)[place], days - starts[place] + 1)

    @classmethod
    def from_keys(cls, key: Integers, calendar: str = "standard") -> "Dates":
        """From numbers such as 19610230."""
        return cls(key // 10000, key // 100 % 100, key % 100, calendar)

    @classmethod
    def of_years(cls, first: int, last: int, calendar: str = "standard") -> "Dates":
        """Every day of the years `first` to `last`."""
        grid = np.mgrid[first : last + 1, 1:13, 1:32].reshape(3, -1)
        dates = cls(grid[0], grid[1], grid[2], calendar)
        return dates[dates.exists]

    def __len__(self) -> int:
        return len(self.year)

    def __getitem__(self, which: Any) -> "Dates":
        return Dates(self.year[which], self.month[which], self.day[which], self.calendar)

    def text(self, position: int) -> str:
        return f"{self.year[position]:04d}-{self.month[position]:02d}-{self.day[position]:02d}"

    def to_time(self) -> NDArray[Any]:
        """As a time coordinate: datetime64 in the standard calendar, cftime in the others."""
        if self.calendar == "standard":
            in_range = not len(self) or 1678 <= self.year.min() <= self.year.max() <= 2261
            unit = "datetime64[ns]" if in_range else "datetime64[s]"
            return self.ordinal.astype("datetime64[D]").astype(unit)
        kind = type(cftime.num2date(0, "days since 1970-01-01", self.calendar))
        parts = (part.tolist() for part in (self.year, self.month, self.day))
        return np.fromiter(map(kind, *parts), object, len(self))

    @cached_property
    def key(self) -> Integers:
        """Numbers such as 19610230, which compare across calendars."""
        return (self.year * 100 + self.month) * 100 + self.day

    @cached_property
    def ordinal(self) -> Integers:
        """Days since 1 January 1970, counted in this calendar."""
        years, before = self.year - 1970, DAYS_BEFORE_MONTH[self.month - 1]
        if self.calendar == "360_day":
            return years * 360 + (self.month - 1) * 30 + self.day - 1
        if self.calendar == "noleap":
            return years * 365 + before + self.day - 1
        if self.calendar == "all_leap":
            return years * 366 + before + (self.month > 2) + self.day - 1
        firsts = (years * 12 + self.month - 1).astype("datetime64[M]").astype("datetime64[D]")
        return firsts.astype(np.int64) + self.day - 1

    @cached_property
    def month_length(self) -> Integers:
        if self.calendar == "360_day":
            return np.full(len(self), 30)
        leap: Any = self.calendar == "all_leap"
        if self.calendar == "standard":
            leap = (self.year % 4 == 0) & ((self.year % 100 != 0) | (self.year % 400 == 0))
        return MONTH_LENGTHS[(self.month - 1) % 12] + ((self.month == 2) & leap)

    @property
    def exists(self) -> Mask:
        """Whether the calendar has each date."""
        known_month = (self.month >= 1) & (self.month <= 12)
        return known_month & (self.day >= 1) & (self.day <= self.month_length)

    @cached_property
    def day_of_year(self) -> Integers:
        """Place in a year of 365 days, from 0. 29 February counts as the 28th."""
        if self.calendar == "360_day":
            return (((self.month - 1) * 30 + self.day - 0.5) * 365 / 360).astype(np.int64)
        day = np.minimum(self.day, MONTH_LENGTHS[self.month - 1])
        return DAYS_BEFORE_MONTH[self.month - 1] + day - 1

    @property
    def monthly(self) -> bool:
        """Whether these are months: several dates, each the first of its month."""
        return bool(len(self) > 1 and (self.day == 1).all())

    def season_year(self, first_month: int) -> Integers:
        """The year of each date, for years that begin in `first_month`.

        A negative `first_month` is a month of the year before: with -12, December 1982
        belongs to 1983. See `first_month_of_year`.
        """
        return self.year - (self.month < abs(first_month)) + (first_month < 0)

    def within(self, period: Sequence[int]) -> Mask:
        """Whether each date is of these years. In a record of winters, each winter stays whole."""
        year = self.season_year(first_month_of_year(np.unique(self.month)))
        return (year >= period[0]) & (year <= period[1])

    def locate(self, wanted: "Dates") -> Integers:
        """The position of each wanted date among these (which must ascend), or -1."""
        if not len(self):
            return np.full(len(wanted), -1)
        found = np.minimum(np.searchsorted(self.key, wanted.key), len(self) - 1)
        return np.where(self.key[found] == wanted.key, found, -1)


def stray_year(years: Integers) -> int | None:
    """The position of a year that must be mistyped, among years that ascend."""
    gaps = np.diff(years)
    if gaps.max(initial=0) <= WIDEST_GAP_YEARS:
        return None
    before = int(gaps.argmax()) + 1
    after = len(years) - before
    if gaps.max() < 5 * WIDEST_GAP_YEARS and min(before, after) > max(3, len(years) / 20):
        return None  # two periods of a model
    return before if after <= before else before - 1


def first_month_of_year(
    months: Iterable[int], seasons: Mapping[str, Sequence[int]] | None = None
) -> int:
    """Where to cut a record into years so that no season, and no winter, is cut in two.

    January where that will do. A year that runs over New Year takes the number of the
    calendar year with most of its months: November-January that of its November (11), and
    December-February that of its January (-12, see `Dates.season_year`).
    """
    present = {int(month) for month in months}
    spans = [set(season) for season in (seasons or {}).values()] or [present]

    def cuts(first: int) -> int:
        neighbours = {first, (first - 2) % 12 + 1}
        return sum(neighbours <= span for span in spans if len(span) < 12)

    first = min(range(1, 13), key=lambda month: (cuts(month), month != 1, -month))
    used = set().union(*spans)
    later = sum(month >= first for month in used)
    return first if 2 * later > len(used) else -first
