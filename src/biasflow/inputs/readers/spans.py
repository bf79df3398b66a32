"""Values that each cover a span of time, and the whole days that they make."""

from dataclasses import dataclass, replace
from typing import Any

import cftime
import numpy as np

from biasflow.errors import InputError
from biasflow.series.dates import Dates, Integers, Mask
from biasflow.series.record import Floats
from biasflow.series.variables import VARIABLES

HOUR, DAY = 60, 1440  # times are whole minutes since 1970, in the file's calendar
MONTH = 28 * DAY  # at least
# Packing can make rain this much (mm) negative, or a running total fall by as much.
PACKING_MM = 0.25
# Fewer rises than this in a row can be chance.
TELLING_RISES, BUCKET_RISES = 20, 8
REDUCERS: dict[str, Any] = {
    name: {"maximum": np.maximum, "minimum": np.minimum}.get(each.over_a_day)
    for name, each in VARIABLES.items()
}


def minutes_of(time: Any) -> tuple[Integers, str]:
    """Time stamps as minutes, and their calendar."""
    stamps = np.asarray(time)
    if stamps.dtype.kind == "M":
        return (stamps.astype("datetime64[s]").astype(np.int64) + 30) // 60, "standard"
    dates = Dates.from_time(stamps)
    clock = [t.hour * HOUR + t.minute + (t.second >= 30) for t in stamps.tolist()]
    return dates.ordinal * DAY + np.array(clock), dates.calendar


def time_of(minutes: Integers, calendar: str = "standard") -> Any:
    """The reverse of `minutes_of`."""
    if calendar == "standard":
        return (minutes * 60).astype("datetime64[s]")
    return cftime.num2date(minutes, "minutes since 1970-01-01", calendar)


def stamp_text(minute: int, calendar: str = "standard") -> str:
    text = str(time_of(np.array([minute]), calendar)[0])
    return text[:16].replace("T", " ").removesuffix(" 00:00")


def month_of(minutes: Integers, calendar: str) -> Integers:
    """Months since the year 0."""
    dates = Dates.from_time(time_of(minutes.ravel(), calendar))
    return (dates.year * 12 + dates.month - 1).reshape(minutes.shape)


def nearest_month(minutes: Integers, calendar: str) -> Integers:
    """A day late in a month counts for the next, as the lagged starts of an ensemble do."""
    return month_of(minutes // DAY * DAY + 15 * DAY - 1, calendar)


def first_minute(months: Integers, calendar: str) -> Integers:
    """The reverse of `month_of`."""
    year, month = np.divmod(months.ravel(), 12)
    return Dates(year, month + 1, np.ones_like(year), calendar).ordinal.reshape(months.shape) * DAY


def usual_step(steps: Integers) -> int:
    """The commonest of some time steps, or 0 if there are none."""
    lengths, counts = np.unique(steps[steps > 0], return_counts=True)
    return int(lengths[counts.argmax()]) if lengths.size else 0


def changes(values: Floats, follows: Mask) -> tuple[int, int]:
    """How often values rise, and fall, from one time to the next where `follows` is true."""
    steps = np.diff(values, axis=0)[follows]
    noise = 1e-4 * np.fmax.reduce(np.abs(values), axis=None, initial=0)
    return int((steps > noise).sum()), int((steps < -noise).sum())


def is_running_total(rises: int, falls: int) -> bool:
    """Rain by steps falls about as often as it rises; a running total hardly ever does."""
    return rises > 5 * falls


def check_buckets(values: Floats, end: Integers, follows: Mask, step: int) -> None:
    """Refuse amounts that never fall within some hours. `end` counts from when those begin."""
    for hours in (hours for hours in (24, 12, 6) if 0 < step < hours * HOUR):
        rises, falls = changes(values, follows & (np.diff((end - 1) // (hours * HOUR)) == 0))
        if rises >= BUCKET_RISES and not falls:
            raise InputError(
                f"the rain never falls within each {hours} hours, like a total that starts again "
                f"so often. Set `accumulation: {hours}` if it does, or `accumulation: step` if "
                "each value is the rain of its own step."
            )


@dataclass(frozen=True, eq=False)
class Spans:
    """Values whose first axis is the span. `run` tells apart series that share their times."""

    values: Floats
    begin: Integers
    end: Integers
    run: Integers
    calendar: str = "standard"

    def __getitem__(self, which: Any) -> "Spans":
        parts = (self.values, self.begin, self.end, self.run)
        values, begin, end, run = (part[which] for part in parts)
        return Spans(values, begin, end, run, self.calendar)

    def in_order(self) -> "Spans":
        """By run and time, each span once."""
        keys = np.stack([self.end, self.begin, self.run])
        order = np.lexsort(keys)
        return self[order[np.append(True, np.diff(keys[:, order]).any(axis=0))]]

    def lengths(self) -> Floats:
        """Minutes, shaped to multiply the values."""
        return (self.end - self.begin).astype(float).reshape(-1, *[1] * (self.values.ndim - 1))

    def rain_by_step(self, mm: float) -> "Spans":
        """Amounts that share a beginning are running totals: give their differences instead.

        `mm` is the size of their unit. Small falls are left in, so that they cancel in a sum.
        """
        spans = self.in_order()
        later = 1 + np.flatnonzero((np.diff(spans.run) == 0) & (np.diff(spans.begin) == 0))
        values, begin = spans.values.copy(), spans.begin.copy()
        values[later] -= spans.values[later - 1]
        begin[later] = spans.end[later - 1]
        fall = -mm * np.fmin.reduce(values[later], axis=tuple(range(1, values.ndim)))
        if (wrong := np.flatnonzero(fall > PACKING_MM)).size:
            raise InputError(
                f"the running total of rain falls by {fall[wrong[0]]:.3g} mm at "
                f"{stamp_text(spans.end[later[wrong[0]]], self.calendar)}. Fetch the file again, "
                "or set `accumulation: step` if each value is the rain of its own step."
            )
        return replace(spans, values=values, begin=begin).in_order()

    def days(
        self, variable: str, day_ends: float, mm: float | None = None
    ) -> tuple[Integers, Integers, Floats]:
        """The run, number and value of each day. A day that is not covered exactly is missing.

        Day D is the 24 hours up to `day_ends` hours after its midnight. Amounts of rain, whose
        unit is `mm` millimetres, are added; tasmax and tasmin take the extreme; all else is
        averaged over time.
        """
        spans = self.in_order()
        offset = round(day_ends * HOUR) - DAY
        day = (spans.end - offset - 1) // DAY
        new = np.append(True, (np.diff(day) != 0) | (np.diff(spans.run) != 0))
        first, last = np.flatnonzero(new), np.flatnonzero(np.append(new[1:], True))
        broken = ~new & (spans.begin != np.roll(spans.end, 1))
        whole = ~np.logical_or.reduceat(broken, first)
        whole &= spans.begin[first] == day[first] * DAY + offset
        whole &= spans.end[last] == (day[first] + 1) * DAY + offset
        if mm is not None:
            total = np.maximum(np.add.reduceat(spans.values, first), 0)
            lowest = np.minimum.reduceat(spans.values, first)
            # A negative step spoils its day, and is passed on to be counted.
            values = np.where(lowest * mm < -PACKING_MM, lowest, total)
        elif reducer := REDUCERS.get(variable):
            values = reducer.reduceat(spans.values, first)
        else:
            values = np.add.reduceat(spans.values * spans.lengths(), first) / DAY
        values[~whole] = np.nan
        return spans.run[first], day[first], values
