"""Tables with a row for each date: wide (a column per station), long, or of one station."""

from collections.abc import Iterator
from functools import cache, partial

from biasflow.inputs.readers import Request
from biasflow.inputs.readers.matching import Roll
from biasflow.inputs.readers.tables import Point
from biasflow.inputs.readers.tables.columns import Columns
from biasflow.inputs.readers.tables.header import find_header
from biasflow.inputs.readers.tables.notes import Notes
from biasflow.inputs.readers.tables.numbers import read_values
from biasflow.inputs.readers.tables.row_dates import dated_rows
from biasflow.inputs.readers.tables.row_labels import groups_of
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.titles import context_of, stations_in, title_of


def read_records(sheet: Sheet, request: Request, roll: Roll) -> Iterator[Point]:
    header = find_header(sheet, request, roll)
    rows, stamps = dated_rows(sheet, header, request)
    columns = Columns(sheet, header, rows, request, roll)
    wide, used = columns.is_wide(), columns.to_read()
    columns.check_lengths([*used, *columns.candidates] if wide else used)

    groups = groups_of(columns, stamps, used)
    above = list(range(header.position if header.position >= 0 else header.first))
    titles = [title_of(sheet.row(position)) for position in above]
    below = range(rows[-1] + 1, min(rows[-1] + 20, len(sheet)))
    notes = Notes(sheet, [*above, *below], [*header.names, *columns.elements])
    one_series = not wide and (len(used) == 1 or columns.members)
    lone = one_series and len({group.labels for group in groups}) == 1
    context = context_of(sheet, titles, request.variable) if lone else ()
    names = {at: groups[0].element or header.names[at] for at in used}
    names = {at: name if name in notes.legend else "" for at, name in names.items()}
    noted = cache(partial(notes.units, variable=request.variable))
    stated = {at: columns.units(at) or noted(names[at]) for at in used}
    settings = cache(partial(notes.applied, request))
    for group in groups:
        own, when = rows[group.which], stamps[group.which]
        numbers = sheet.rows[own]
        for at in used:
            is_member = not wide and at in columns.members
            nameless = is_member or (not wide and columns.is_value(at))
            units = group.units or stated[at]
            yield Point(
                sheet.place,
                when,
                numbers,
                partial(read_values, sheet, own, at, settings(names[at], units)),
                labels=group.labels or (() if nameless else columns.labels(at)),
                context=context,
                titled=stations_in(titles, request.variable) if lone else (),
                lon=group.lon,
                lat=group.lat,
                member=header.names[at] if is_member else group.member,
                units=units,
            )
