"""Tables with a row for each date: wide (a column per station), long, or of one station."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from biasflow.errors import unknown
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.matching import Roll
from biasflow.inputs.readers.tables import NoTable, Point
from biasflow.inputs.readers.tables.columns import Columns
from biasflow.inputs.readers.tables.header import find_header
from biasflow.inputs.readers.tables.numbers import read_values
from biasflow.inputs.readers.tables.positions import degrees
from biasflow.inputs.readers.tables.row_dates import dated_rows
from biasflow.inputs.readers.tables.sheet import Sheet, distinct, filled_down
from biasflow.inputs.readers.tables.spelling import key
from biasflow.inputs.readers.tables.titles import context_of, title_of
from biasflow.inputs.readers.tables.words import variables_named
from biasflow.series.dates import Integers


def read_records(sheet: Sheet, request: Request, roll: Roll) -> Iterator[Point]:
    header = find_header(sheet, request, roll)
    rows, stamps = dated_rows(sheet, header, request)
    columns = Columns(sheet, header, rows, request, roll)
    wide, used = columns.is_wide(), columns.to_read()
    columns.check_lengths([*used, *columns.candidates] if wide else used)

    kept = of_the_variable(columns)
    rows, stamps = rows[kept], stamps[kept]
    naming = [] if wide else columns.stations
    groups = list(grouped(sheet, rows, naming, columns.with_role("member")[:1]))
    above = header.position if header.position >= 0 else header.first
    titles = [title_of(sheet.row(position)) for position in range(above)]
    one_series = not wide and (len(used) == 1 or columns.members)
    lone = one_series and len({labels for labels, _, _ in groups}) == 1
    context = context_of(sheet, titles, request.variable) if lone else ()
    for labels, member, which in groups:
        own, when = rows[which], stamps[which]
        numbers = sheet.rows[own]
        lon, lat = (position_of(columns, axis, own[0]) for axis in ("lon", "lat"))
        for at in used:
            is_member = not wide and at in columns.members
            nameless = is_member or (not wide and columns.is_value(at))
            yield Point(
                sheet.place,
                when,
                numbers,
                partial(read_values, sheet, own, at, request),
                labels=labels or (() if nameless else columns.labels(at)),
                context=context,
                lon=lon,
                lat=lat,
                member=header.names[at] if is_member else member,
                units=columns.units(at),
            )


def of_the_variable(columns: Columns) -> Integers | slice:
    """Where a column says which variable each row is of, the rows of the study's."""
    found = columns.with_role("element")
    if not found:
        return slice(None)
    request = columns.request
    texts, which = distinct(columns.sheet.cells[columns.rows, found[0]])
    wanted = request.spec.get("variable")
    fits = [
        key(t) == key(wanted) if wanted else request.variable in variables_named(t) for t in texts
    ]
    if not any(fits):
        wrong = unknown("variable", wanted or request.variable, texts)
        raise NoTable(f"{columns.sheet.place}: {wrong} Name the one to read with `variable`.")
    return np.flatnonzero(np.array(fits)[which])


def grouped(
    sheet: Sheet, rows: Integers, naming: list[int], members: list[int]
) -> Iterator[tuple[tuple[str, ...], str | None, Integers | slice]]:
    """Each station's labels, each member, and which of the rows are theirs."""
    if not naming and not members:
        yield (), None, slice(None)
        return
    parts = [distinct(filled_down(sheet.cells[rows, at])) for at in naming + members]
    order = np.lexsort([which for _, which in parts])
    changes = np.any([np.diff(which[order]) for _, which in parts], axis=0)
    for group in np.split(order, np.flatnonzero(changes) + 1):
        cells = [texts[which[group[0]]] for texts, which in parts]
        labels = tuple(filter(None, cells[: len(naming)]))
        if naming and not labels and changes.any():
            raise sheet.fault(rows[group[0]], "the station is not named. Fill it in.")
        yield labels, cells[-1] if members else None, group


def position_of(columns: Columns, axis: str, row: int) -> float:
    """From a column `lon` or `lat`. It serves only to find unnamed stations, so may be absent."""
    for at in columns.with_role(axis):
        try:
            return degrees(columns.sheet.cells[row, at], axis, columns.names[at])
        except ValueError:
            break
    return np.nan
