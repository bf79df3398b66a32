"""A header for a table that lacks one, or has one that is not understood."""

import logging
from collections.abc import Callable

import numpy as np

from biasflow.inputs.readers import Request
from biasflow.inputs.readers.tables import NoTable
from biasflow.inputs.readers.tables.calendars import month_of, year_of
from biasflow.inputs.readers.tables.header import HEAD_ROWS
from biasflow.inputs.readers.tables.numbers import is_gap, is_number
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.words import role
from biasflow.inputs.readers.tables.written_dates import written

FITS: dict[str | None, Callable[[str], object]] = {
    "date": lambda text: written(text, "1899-12-30"),
    "year": year_of,
    "water_year": year_of,
    "month": month_of,
    "day": is_number,
    "day_of_year": is_number,
}
RCLIMDEX = ["year", "month", "day", "pr", "tasmax", "tasmin"]
SAMPLE = 2000


def with_header(sheet: Sheet, request: Request) -> Sheet:
    """The names of `columns` go above the first row that fits them."""
    if "columns" not in request.spec:
        return with_usual_header(sheet)
    names = [str(name or "") for name in request.spec["columns"]]
    roles = {role(name): at for at, name in reversed(list(enumerate(names)))}
    dating = {at: FITS[each] for each, at in roles.items() if each in FITS}
    for position in range(min(len(sheet), HEAD_ROWS) if dating else 0):
        cells = sheet.row(position) + [""] * len(names)
        if all(fits(cells[at]) for at, fits in dating.items()):
            if any(cells[len(names) :]) or len(names) > sheet.cells.shape[1]:
                raise sheet.fault(
                    position,
                    f"it has {sheet.lengths[position]} cells, but `columns` has {len(names)} "
                    'names. Give each column one, or "" to pass over it.',
                )
            return sheet.with_row(position, names)
    raise NoTable(
        f"{sheet.place}: no row has a date where `columns` puts it. Name the columns in their "
        "order, among them `date`, or `year`, `month` and `day`."
    )


def with_usual_header(sheet: Sheet) -> Sheet:
    """Bare rows of year, month and day, and then one value or the three of RClimDex."""
    top = range(min(len(sheet), HEAD_ROWS))
    first = next((at for at in top if is_bare(sheet.row(at)[:7])), None)
    if first is None or (first and sum(map(bool, sheet.row(first - 1))) > 2):
        return sheet  # it has a header, or is no such table
    filled = (sheet.cells[first : first + SAMPLE] != "").any(axis=0)
    if (width := int(np.flatnonzero(filled)[-1]) + 1) not in (4, 6):
        return sheet
    parts = numbers_in(sheet[first : first + SAMPLE])[:, :width]
    next_day = (np.diff(parts[:, 2]) == 1) & (np.diff(parts[:, 1]) == 0)
    if 2 * next_day.sum() < len(parts):
        return sheet
    if width == 4:
        return sheet.with_row(first, [*RCLIMDEX[:3], "value"])
    rain, high, low = parts[(parts[:, 3:] > -99).all(axis=1), 3:].T
    if not (rain.size and rain.min() == 0 and (high > low).mean() > 0.9):
        return sheet
    logging.getLogger(__name__).info(f"{sheet.place} has no header, and is read as RClimDex's.")
    return sheet.with_row(first, RCLIMDEX)


def is_bare(cells: list[str]) -> bool:
    dated = len(cells) > 3 and len(cells[0]) >= 4 and year_of(cells[0]) and month_of(cells[1])
    return bool(dated) and all(is_number(cell) or is_gap(cell) for cell in cells)


def numbers_in(sheet: Sheet) -> np.ndarray:
    def number(text: str) -> float:
        try:
            return float(text.replace(",", "."))
        except ValueError:
            return np.nan

    return np.array([list(map(number, cells)) for cells in sheet.cells.tolist()])
