"""Bringing a model's calendar to the real one, and writing dates."""

from dataclasses import replace

import numpy as np

from biasflow.series.dates import Dates, Integers
from biasflow.series.jalali import to_jalali
from biasflow.series.record import Record

RULES = {
    "noleap": "The model has 365-day years; 29 February is added",
    "360_day": "The model has 360-day years; its days are spread evenly and 5 or 6 are added",
    "all_leap": "The model has 366-day years; 29 February is dropped from common years",
}


def real_days(dates: Dates) -> Integers:
    """The real day, counted from 1970, that each date of a model's calendar becomes.

    Day n (from 0) of a 360-day year becomes day floor((n + 1/2) * L / 360) of a year of L days.
    """
    if dates.calendar != "360_day":
        return replace(dates, calendar="standard").ordinal
    ones = np.ones_like(dates.year)
    first, following = (Dates(dates.year + n, ones, ones).ordinal for n in (0, 1))
    return first + (2 * (dates.ordinal % 360) + 1) * (following - first) // 720


def in_real_calendar(record: Record, *, rain: bool, fill: bool) -> Record:
    """A daily record on real dates, with every value kept but a 29 February that does not exist.

    An added day is missing; or, with `fill`, it is dry, so that totals stay as they were, or has
    the mean temperature of the days on either side.
    """
    if record.dates.calendar == "standard":
        return record
    if record.dates.calendar == "all_leap":
        record = record.during(replace(record.dates, calendar="standard").exists)
    days = real_days(record.dates)
    before = np.flatnonzero((np.diff(days) == 2) & (np.diff(record.dates.ordinal) == 1))
    added = (record.values[..., before] + record.values[..., before + 1]) / 2
    added *= np.nan if not fill else 0 if rain else 1
    return replace(
        record,
        values=np.insert(record.values, before + 1, added, axis=2),
        dates=Dates.from_days(np.insert(days, before + 1, days[before] + 1)),
    )


def calendar_note(calendar: str, *, rain: bool, fill: bool) -> str:
    if calendar == "all_leap":
        return f"{RULES[calendar]}."
    value = "no rain" if rain else "the mean of the days on either side"
    return f"{RULES[calendar]}, with {value if fill else 'no value'}."


def date_texts(dates: Dates, *, jalali: bool) -> list[str]:
    """2001-03-21, or 1380/01/01 in the Jalali calendar; 2001-03 for a month."""
    if jalali:
        return [f"{y}/{m:02d}/{d:02d}" for y, m, d in np.transpose(to_jalali(dates)).tolist()]
    length = 7 if dates.monthly else 10
    return [dates.text(position)[:length] for position in range(len(dates))]
