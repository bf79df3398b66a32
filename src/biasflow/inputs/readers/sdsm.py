"""SDSM's `.dat` files: a value on each line, a line for each day, and no dates."""

import math
import re
from collections.abc import Iterable

import cftime
import numpy as np

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.tables import DAY, Point
from biasflow.inputs.readers.tables.files import lines_of, read_bytes, stem
from biasflow.inputs.readers.tables.numbers import gap_codes
from biasflow.inputs.readers.tables.words import shortened
from biasflow.series.dates import Dates, calendar_name
from biasflow.series.record import Floats

MISSING = -999.0


def read_dat(file: str, start: object, calendar: str = "standard") -> tuple[Dates, Floats]:
    """The days from `start` on (a date, or text such as 1961-01-01), and their values."""
    if start is None:
        raise InputError(f"{file} holds no dates. Add `start`, such as 1961-01-01, to its entry.")
    rows, table = numbers_of(lines_of(read_bytes(file), file), file, "-999")
    for row, numbers in zip(rows, table, strict=True):
        if len(numbers) > 1:
            raise InputError(f"{file}, row {row} has {len(numbers)} numbers. Give each day one.")
    values = np.array(table).reshape(-1)
    values[values == MISSING] = np.nan
    return days_from(start, len(values), calendar, file), values


def read_sdsm(file: str, request: Request) -> Point:
    spec = request.spec
    dates, values = read_dat(file, spec.get("start"), spec.get("calendar", "standard"))
    values[np.isin(values, gap_codes(request))] = np.nan
    context = shortened(stem(file), request.variable)
    return Point(file, dates.key * DAY, np.arange(len(dates)) + 1, values.view, context=context)


def numbers_of(lines: Iterable[str], file: str, gap: str) -> tuple[list[int], list[list[float]]]:
    """The row and numbers of each line. Only its place dates a line, so none may be empty."""
    rows: list[int] = []
    table, empty = [], 0
    for row, line in enumerate(lines, 1):
        if line.startswith("#"):
            continue
        if not (cells := line.replace(",", " ").split()):
            empty = empty or (row if rows else 0)
            continue
        try:
            numbers = list(map(float, cells))
        except ValueError:
            numbers = [math.inf]
        if empty or any(map(math.isinf, numbers)):
            problem = f"{empty} is empty" if empty else f"{row}: '{line[:40]}' is not a number"
            raise InputError(f"{file}, row {problem}. Write {gap} for a day without a value.")
        rows.append(row)
        table.append(numbers)
    if not rows:
        raise InputError(f"{file} holds no values. Check the file.")
    return rows, table


def days_from(start: object, count: int, calendar: str, file: str) -> Dates:
    calendar = calendar_name(calendar)
    parts = re.fullmatch(r"(\d{4})-?(\d\d)-?(\d\d)( 00:00:00)?", str(start))
    first = Dates.from_keys(np.array([int("".join(parts.groups()[:3])) if parts else 0]), calendar)
    if not first.exists.all():
        raise InputError(
            f"{file}: the start {start} is no date of the {calendar} calendar. "
            "Write it as 1961-01-01."
        )
    days = first.ordinal + np.arange(count)
    if calendar == "standard":
        return Dates.from_days(days)
    return Dates.from_time(cftime.num2date(days, "days since 1970-01-01", calendar))
