"""Dates in one cell, in the usual spellings. The whole column settles which part is the day."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from biasflow.inputs.readers import Request
from biasflow.inputs.readers.tables import DAY
from biasflow.inputs.readers.tables.calendars import full_year
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.spelling import key, keys, tokens
from biasflow.inputs.readers.tables.words import MONTHS
from biasflow.series.dates import Integers, Mask

TIME = (
    r"(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]\.?m\.?|[قب]\.?ظ)? ?(?:z|utc|gmt|[-+]\d\d:?\d\d)?"
)
WITH_TIME = re.compile(rf"(.+?)(?:t|,? +){TIME}", re.IGNORECASE)
THREE_NUMBERS = re.compile(r"(\d{1,4}) ?([-/. _]) ?(\d\d?) ?\2 ?(\d{1,4})\.?")
COMPACT = re.compile(r"((?:1[2-9]|2[0-5])\d\d)(0[1-9]|1[0-2])(\d\d)?(\d\d)?(\d\d)?(?:\.0)?")
SERIAL = re.compile(r"[1-7]\d{4}(\.\d+)?")  # 1927 to 2119
BESIDE_DATES = keys(
    "st nd rd th of mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday "
    "sunday ماه"
)
ORDERS = {"dmy": (2, 1, 0), "mdy": (2, 0, 1), "ymd": (0, 1, 2)}  # where year, month and day are


class Written(NamedTuple):
    parts: tuple[str, str, str]  # year, month and day if `settled`; the day is "" for a month
    settled: bool = True
    seconds: int = 0


def seconds_of(text: str) -> int | None:
    """A time of day: 6, 0600, 06:00 or 6:00 AM."""
    if bare := re.fullmatch(r"(\d\d?)(\d\d)?", text.removesuffix(".0")):
        text = f"{bare[1]}:{bare[2] or '00'}"
    if not (found := re.fullmatch(TIME, text, re.IGNORECASE)):
        return None
    hour = int(found[1])
    if found[4]:
        hour = hour % 12 + 12 * (found[4][0] in "pPب")
    seconds = hour * 3600 + int(found[2]) * 60 + int(found[3] or 0)
    return seconds if seconds <= DAY and int(found[2]) < 60 else None


@lru_cache(maxsize=65536)  # the files of an input mostly share their dates
def written(text: str, day_zero: str | None = None) -> Written | None:
    """The date in a cell. With `day_zero` (in a column of dates), 200101 and 36892 are dates."""
    if len(text) > 60:
        return None
    if ":" in text and (timed := WITH_TIME.fullmatch(text)):
        date, seconds = written(timed[1]), seconds_of(text[timed.start(2) :])
        return date._replace(seconds=seconds) if date and seconds is not None else None
    if found := THREE_NUMBERS.fullmatch(text):
        lengths = len(found[1]), len(found[4])
        fits = 3 not in lengths and lengths != (4, 4)
        return Written((found[1], found[3], found[4]), lengths[0] == 4) if fits else None
    if (found := COMPACT.fullmatch(text)) and (found[3] or day_zero):
        seconds = seconds_of(f"{found[4] or 0}:{found[5] or '00'}")
        date = Written((found[1], found[2], found[3] or ""), True, seconds or 0)
        return None if seconds is None else date
    if found := re.fullmatch(r"(\d{4})[-/mM](\d\d?)|(\d\d?)[-/](\d{4})", text):
        return Written((found[1] or found[4], found[2] or found[3], ""))
    if day_zero and SERIAL.fullmatch(text):
        days, minutes = divmod(round(float(text) * 1440), 1440)
        return written(f"{np.datetime64(day_zero) + days} {minutes // 60}:{minutes % 60:02d}")
    return with_month_name(text)


def with_month_name(text: str) -> Written | None:
    words = [word for word in tokens(text) if word not in BESIDE_DATES]
    numbers = [word for word in words if word.isdecimal()]
    name = key("".join(word for word in words if not word.isdecimal()))
    if name not in MONTHS or not 1 <= len(numbers) <= 2:
        return None
    year, day = (numbers[0], "") if len(numbers) == 1 else numbers[::-1]
    year, day = (day, year) if len(day) == 4 else (year, day)
    fits = len(year) in (2, 4) and len(day) <= 2
    return Written((year, str(MONTHS[name][0]), day)) if fits else None


def settled(dates: list[Written], places: Integers, sheet: Sheet, request: Request) -> Integers:
    """Year, month, day and seconds of the different dates of a column, first seen at `places`."""
    order = ORDERS[order_of(dates, places, sheet, request)]
    table = []
    for at, date in enumerate(dates):
        year, month, day = date.parts if date.settled else (date.parts[part] for part in order)
        try:
            if not (1 <= int(month) <= 12 and 1 <= int(day or 1) <= 31):
                raise ValueError(
                    f"no date has month {month} and day {day or 1}. Correct it, or `date_order`."
                )
            if bool(day) != bool(dates[0].parts[2]):
                raise ValueError("days and whole months are mixed. Keep one kind of row.")
            table.append((full_year(year, request), int(month), int(day or 1), date.seconds))
        except ValueError as error:
            raise sheet.fault(places[at], str(error)) from None
    return np.array(table).T


def order_of(dates: list[Written], places: Integers, sheet: Sheet, request: Request) -> str:
    """The one order in which all of a column's dates such as 01/02/2001 can be read."""
    doubtful = [at for at, date in enumerate(dates) if not date.settled]
    if not doubtful:
        return "ymd"
    parts = np.array([dates[at].parts for at in doubtful]).astype(np.int64)
    check_not_half_converted(dates, parts, places, sheet)
    if "date_order" in request.spec:
        return request.spec["date_order"]
    misfits = {
        name: (parts[:, month] > 12) | (parts[:, day] > 31) | (parts[:, [month, day]] == 0).any(1)
        for name, (_, month, day) in ORDERS.items()
    }
    fitting = [name for name, misfit in misfits.items() if not misfit.any()]
    fitting = [name for name in fitting if is_monthly(parts[:, ORDERS[name]])] or fitting
    if len(fitting) == 1 or (fitting == ["dmy", "mdy"] and (parts[:, 0] == parts[:, 1]).all()):
        return fitting[0]
    if fitting:
        at = doubtful[(parts[:, 0] != parts[:, 1]).argmax()]
        problem = f"can be read as {' or '.join(fitting)}, and no other date tells which. Set"
    else:
        at = doubtful[min(misfits.values(), key=np.count_nonzero).argmax()]
        problem = "does not fit the order of day and month in the other rows. Correct it, or set"
    raise sheet.fault(places[at], f"the date {'/'.join(dates[at].parts)} {problem} `date_order`.")


def is_monthly(dates: Integers) -> bool:
    """Whether these are the firsts of months over New Year, rather than 1-12 January each year."""
    year, month, day = dates.T
    return bool((day == 1).all() and np.isin(year[month == 12] + 1, year[month == 1]).any())


def check_not_swapped(sheet: Sheet, rows: Integers, written: Integers) -> None:
    """Refuse dates, given as year, month and day, whose days 1-12 have changed places with months.

    That shows where three dates up to the 12th meet three later ones: the six are out of order
    as written, but in order and within a month once swapped. No way of sorting a table does that.
    """
    new = np.append(True, np.diff(written).any(axis=0))
    rows, (year, month, day) = rows[new], written[:, new]
    early = day <= 12
    seams = np.flatnonzero(np.diff(early)[2:-2])[:, None] + np.arange(6)
    seams = seams[np.diff(early[seams]).sum(axis=1) == 1]
    as_written = (year * 372 + month * 31 + day)[seams]
    swapped = np.where(early, year * 372 + day * 31 + month, year * 372 + month * 31 + day)[seams]

    def in_order(days: Integers) -> Mask:
        return np.abs(np.sign(np.diff(days)).sum(axis=1)) == 5

    mended = seams[in_order(swapped) & (np.ptp(swapped, axis=1) <= 31) & ~in_order(as_written)]
    if len(mended):
        at = next(at for at in mended[0] if early[at] and day[at] != month[at])
        raise sheet.fault(
            rows[at],
            f"the date reads as {year[at]}-{month[at]:02d}-{day[at]:02d}, but the rows around it "
            f"call for {year[at]}-{day[at]:02d}-{month[at]:02d}. A spreadsheet seems to have "
            "swapped day and month in the dates up to the 12th. Import the original again with "
            "its dates as text, or write the dates anew as 1961-01-31.",
        )


def check_not_half_converted(
    dates: list[Written], texts: Integers, places: Integers, sheet: Sheet
) -> None:
    """A spreadsheet that expects the other order swaps the dates it can, and leaves the rest."""
    converted = [at for at, date in enumerate(dates) if date.settled]
    swappable = all(int(dates[at].parts[2] or 0) <= 12 for at in converted)
    if len(converted) > 1 and swappable and (texts[:, :2].max(axis=1) > 12).all():
        raise sheet.fault(
            places[converted[1]],
            "only dates up to the 12th were converted by a spreadsheet, which may have swapped "
            "their day and month. Import the original again with its dates as text.",
        )
