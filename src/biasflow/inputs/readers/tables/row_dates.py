"""The date of each row under a header. Rows of totals and notes have none, and are passed over."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from biasflow.inputs.readers import Request
from biasflow.inputs.readers.tables import DAY
from biasflow.inputs.readers.tables.assembly import calendar_of, step_of
from biasflow.inputs.readers.tables.calendars import (
    full_year,
    is_jalali,
    month_of,
    stamps_of,
    year_of,
    years_of_rows,
)
from biasflow.inputs.readers.tables.header import DESCRIBING, Header
from biasflow.inputs.readers.tables.numbers import is_number
from biasflow.inputs.readers.tables.sheet import Sheet, Texts, distinct, filled_down
from biasflow.inputs.readers.tables.words import is_total, role
from biasflow.inputs.readers.tables.written_dates import (
    check_not_swapped,
    seconds_of,
    settled,
    written,
)
from biasflow.series import jalali
from biasflow.series.dates import Dates, Integers, Mask


def dated_rows(sheet: Sheet, header: Header, request: Request) -> tuple[Integers, Integers]:
    """The positions of the rows that have a date, and their stamps."""
    rows, stamps = rows_and_stamps(sheet, header, request)
    undated = np.ones(len(sheet), bool)
    undated[rows] = False
    undated[: header.position + 1 if header.position >= 0 else header.first] = False
    for position in np.flatnonzero(undated).tolist():
        check_undated(sheet, header, position)
    for column in header.other_dates:
        again = rows_and_stamps(
            sheet, replace(header, when=header.when | {"date": column}), request
        )
        if not np.array_equal(again[1] // DAY, stamps // DAY):
            both = " and ".join(f"'{header.names[at]}'" for at in (header.when["date"], column))
            raise sheet.fault(
                max(header.position, 0),
                f"the columns {both} hold different dates. Choose with `date_column`.",
            )
    return rows, stamps


def rows_and_stamps(sheet: Sheet, header: Header, request: Request) -> tuple[Integers, Integers]:
    body = sheet[header.first :]
    read = from_one_column if "date" in header.when else from_parts
    rows, stamps, seconds = read(body, header, request)
    for part, scale in (("time", 1), ("minute", 60)):
        if part in header.when:
            cells = body.cells[rows, header.when[part]]
            amounts = each(cells, seconds_of if part == "time" else whole_number)
            if (amounts < 0).any():
                at = (amounts < 0).argmax()
                raise body.fault(rows[at], f"'{cells[at][:40]}' is no {part}. Write it as 06:00.")
            seconds = amounts if part == "time" else seconds + amounts * scale
    ends = (seconds >= DAY) & (stamps >= 0)  # 24:00
    if ends.any() and step_of(stamps + seconds % DAY) == "sub-daily":
        stamps[ends] = next_days(stamps[ends] // DAY, calendar_of(request)) * DAY
    return rows + header.first, np.where(stamps < 0, stamps, stamps + seconds % DAY)


def next_days(keys: Integers, calendar: str) -> Integers:
    dates = Dates.from_keys(keys, calendar)
    next_month = np.where(dates.month == 12, (dates.year + 1) * 100 + 1, keys // 100 + 1)
    return np.where(dates.day < dates.month_length, keys + 1, next_month * 100 + 1)


def whole_number(text: str) -> int | None:
    return int(float(text)) if re.fullmatch(r"\d{1,3}(\.0)?", text) else None


def each(cells: Texts, read: Callable[[str], int | None]) -> Integers:
    """Each cell read, with -1 where it cannot be."""
    texts, which = distinct(cells)
    return np.array([-1 if (n := read(text)) is None else n for text in texts], np.int64)[which]


def from_one_column(body: Sheet, header: Header, request: Request) -> tuple[Integers, ...]:
    column = header.when["date"]
    named = role(header.names[column]) not in (None, "time") or "date_column" in request.spec
    texts, which = distinct(body.cells[:, column])
    dates = [written(text, body.day_zero if named else None) for text in texts]
    known = np.array([date is not None for date in dates])
    places = np.unique(which, return_index=True)[1][known]
    year, month, day, seconds = settled([d for d in dates if d], places, body, request)
    stamps = stamps_of(body, places, year, month, day, request)
    rows = np.flatnonzero(known[which])
    among_known = (np.cumsum(known) - 1)[which[rows]]
    check_not_swapped(body, rows, np.array([year, month, day])[:, among_known])
    return rows, stamps[among_known], seconds[among_known]


def from_parts(body: Sheet, header: Header, request: Request) -> tuple[Integers, ...]:
    when = header.when
    finest = next(part for part in ("day_of_year", "day", "month") if part in when)
    step = each(body.cells[:, when[finest]], month_of if finest == "month" else whole_number)
    rows = np.flatnonzero((step > 0) & (step <= (366 if finest == "day_of_year" else 31)))
    texts, which = distinct(filled_down(body.cells[rows, when["year"]]))
    labels = np.zeros((2, len(texts)), np.int64)
    for at, text in enumerate(texts):
        try:
            if label := year_of(text):
                labels[:, at] = full_year(label[0], request), label[1]
        except ValueError as error:
            raise body.fault(rows[(which == at).argmax()], str(error)) from None
    month = step[rows]
    if finest == "day":
        month = each(filled_down(body.cells[rows, when["month"]]), month_of)
    known: Mask = (labels[0, which] > 0) & (month > 0)
    rows, month, (year, spans) = rows[known], month[known], labels[:, which[known]]
    if not len(rows):
        raise body.fault(0, "year, month and day make no date. Correct them.")
    day = step[rows] if finest == "day" else np.ones_like(rows)
    if finest == "day_of_year":
        month, day = months_and_days(body, rows, year, step[rows], request)
    else:
        water = when.get("water_year") == when["year"]
        year = years_of_rows(body[rows[:1]], year, spans, month, water, request)
    check_not_swapped(body, rows, np.array([year, month, day]))
    return rows, stamps_of(body, rows, year, month, day, request), np.zeros_like(rows)


def months_and_days(
    body: Sheet, rows: Integers, year: Integers, number: Integers, request: Request
) -> tuple[Integers, Integers]:
    """From the day of the year. One beyond the year's end stays in its last month."""
    month, day = np.ones_like(year), number
    persian = is_jalali(body, rows, year, request)
    for _ in range(11):
        dates = Dates(year, month, day, calendar_of(request))
        length = jalali.month_length(year, month) if persian else dates.month_length
        month, day = month + (day > length), np.where(day > length, day - length, day)
    return month, day


def check_undated(sheet: Sheet, header: Header, position: int) -> None:
    """A row without a date may be a total, a note or the header again, but not lost values."""
    cells = sheet.row(position)
    labels = [cells[at] for at in dict.fromkeys(header.when.values())]
    mistyped = re.fullmatch(r"\w+[-/.]\w+[-/.]\d+", labels[-1])
    if cells == header.names or any(map(is_total, labels if mistyped else cells[:50] + cells[-5:])):
        return
    rest = [cell for at, cell in enumerate(cells) if at not in header.when.values()]
    if position < header.first:
        if not any(re.search(r"\d", label) for label in labels) or role(labels[0]) in DESCRIBING:
            return
    elif any(role(label) in ("date", "year") for label in labels) and any(rest):
        raise sheet.fault(position, "a second table begins. Give it a file or sheet of its own.")
    split_wrongly = re.match(r"\d+[-/.]\d+[-/.]\d+\W+\d", labels[-1])
    if split_wrongly or any(map(is_number, rest)):
        raise sheet.fault(
            position,
            f"'{' '.join(labels)[:40]}' is not a date. Write it as 1961-01-31, or label the row "
            "as a total.",
        )
