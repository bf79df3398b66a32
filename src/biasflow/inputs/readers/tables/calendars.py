"""From years, months and days as written to stamps: Jalali dates, and water years."""

import re
from typing import Any

import numpy as np

from biasflow.inputs.readers import Request
from biasflow.inputs.readers.tables import DAY
from biasflow.inputs.readers.tables.assembly import calendar_of, step_of
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.spelling import key
from biasflow.inputs.readers.tables.words import MONTHS
from biasflow.series import jalali
from biasflow.series.dates import Dates, Integers

JALALI_YEARS = range(1200, 1500)
MEHR = 7  # the month in which Iran's water year begins
SPAN = re.compile(r"(?<![\d/.-])(\d{4}|\d\d) ?[-/_] ?(\d{4}|\d\d)(?![\d/-]|\.\d)")


def stamps_of(
    sheet: Sheet, places: Integers, year: Integers, month: Integers, day: Any, request: Request
) -> Integers:
    """The stamps of these days, which stand in the rows `places` of the sheet."""
    written = (year * 100 + month) * 100 + day
    persian = is_jalali(sheet, places, year, request)
    monthly = persian and ((day == 1).all() or step_of(written * DAY) == "monthly")
    if "jalali_months" in request.spec and not monthly:
        raise sheet.fault(places[0], "these are no Jalali months. Remove `jalali_months`.")
    if not persian:
        exists = Dates(year, month, day, calendar_of(request)).exists
        return np.where(exists, written * DAY, -written)
    if monthly and "jalali_months" not in request.spec:
        raise sheet.fault(
            places[0],
            "these are values of Jalali months, each of which covers parts of two months of the "
            "models' calendar. Set `jalali_months` to nearest (Farvardin counts as April, with "
            "its value kept) or shared (each value is shared out by days, which smooths them).",
        )
    if monthly:
        return (jalali.from_jalali(year, month, np.full_like(year, 20)).key // 100 * 100 + 1) * DAY
    exists, stamps = jalali.exists(year, month, day), -written
    stamps[exists] = jalali.from_jalali(year[exists], month[exists], day[exists]).key * DAY
    return stamps


def is_jalali(sheet: Sheet, places: Integers, year: Integers, request: Request) -> bool:
    """Years from 1200 to 1499 are Jalali, unless `calendar` says otherwise."""
    calendar = request.spec.get("calendar")
    within = (year >= JALALI_YEARS.start) & (year < JALALI_YEARS.stop)
    if calendar not in (None, "jalali") or not (calendar or within.any()):
        return False
    if not within.all():
        odd = (~within if calendar or within.mean() >= 0.5 else within).argmax()
        raise sheet.fault(
            places[odd],
            f"the year {year[odd]} is not in the calendar of the other dates, or that of "
            "`calendar`. Correct it, or that setting.",
        )
    return True


def month_of(text: str) -> int:
    """A month's number, from that or its name; 0 for anything else."""
    if re.fullmatch(r"\d\d?(\.0)?", text):
        return int(float(text)) if float(text) <= 12 else 0
    return MONTHS.get(key(text), (0, False))[0]


def full_year(text: str, request: Request, *, jalali_months: bool = False) -> int:
    """Two digits need `first_year`, except beside Jalali months, where they mean 1330 to 1429."""
    if len(text) > 2:
        return int(text)
    persian = jalali_months or request.spec.get("calendar") == "jalali"
    first = request.spec.get("first_year", 1330 if persian else None)
    if first is None:
        raise ValueError(
            f"the year '{text}' has only two digits. Set `first_year` to the record's first year."
        )
    return first + (int(text) - first) % 100


def span_start(first: str, second: str) -> str | None:
    """The earlier of two consecutive years, as in 1380-81 or, from right to left, 81-1380."""
    for early, late in ((first, second), (second, first)):
        scale = 10 ** min(len(early), len(late))
        if (int(late) - int(early)) % scale == 1:
            return str(int(late) - 1) if len(late) > len(early) else early
    return None


def year_of(text: str) -> tuple[str, bool] | None:
    """A cell's year, and whether it is the first of a span of two."""
    if single := re.fullmatch(r"(\d{4}|\d\d?)(\.0)?", text):
        return single[1], False
    span = SPAN.fullmatch(text)
    start = span_start(span[1], span[2]) if span else None
    return (start, True) if start else None


def calendar_years(
    year: Integers, spans: Any, month: Integers, first_month: int, request: Request
) -> Integers:
    """The year of each month, where `year` is that of a water year from `first_month` on."""
    if first_month == 1:
        if np.any(spans):
            raise ValueError("a year such as 1990-91 cannot begin in January. Give single years.")
        return year
    if not np.all(spans):
        if "water_year" not in request.spec:
            raise ValueError(
                f"the year begins in month {first_month} and so runs into the next, but has one "
                "number. Set `water_year` to start or end, or write it as 1380-81."
            )
        year = year - np.where(spans, 0, request.spec["water_year"] == "end")
    return year + (month < first_month)


def years_of_rows(
    sheet: Sheet, year: Integers, spans: Any, month: Integers, water: bool, request: Request
) -> Integers:
    """The calendar year of rows with a year and a month. `water` if headed as water years.

    Water years also show by a span, or by months that pass New Year under one number.
    """
    steps, same = np.diff(month), np.diff(year) == 0
    starts = month[1:][~same]
    in_order = np.isin(steps[same], (0, 1, -11)).all() and (starts == month[0]).all()
    rolls_over = in_order and month[0] != 1 and (steps[same] == -11).any()
    if not (water or rolls_over or np.any(spans)):
        return year
    first = MEHR if year[0] in JALALI_YEARS and not rolls_over else int(month[0])
    try:
        if not (rolls_over or year[0] in JALALI_YEARS):
            raise ValueError("the first month of these water years is unclear. Give plain years.")
        return calendar_years(year, spans, month, first, request)
    except ValueError as error:
        raise sheet.fault(0, str(error)) from None
