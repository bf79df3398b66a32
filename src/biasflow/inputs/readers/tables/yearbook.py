"""Yearbook sheets: days down and months across, months down and days across, or years by months."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.matching import Roll
from biasflow.inputs.readers.tables import NoTable, Point
from biasflow.inputs.readers.tables.calendars import (
    JALALI_YEARS,
    MEHR,
    calendar_years,
    full_year,
    stamps_of,
    year_of,
    years_of_rows,
)
from biasflow.inputs.readers.tables.columns import Columns
from biasflow.inputs.readers.tables.files import stem
from biasflow.inputs.readers.tables.frames import DATING, Frame, frame_of
from biasflow.inputs.readers.tables.header import HEAD_ROWS, Header
from biasflow.inputs.readers.tables.notes import Notes
from biasflow.inputs.readers.tables.numbers import is_number, read_values
from biasflow.inputs.readers.tables.row_labels import groups_of
from biasflow.inputs.readers.tables.sheet import Sheet, distinct, filled_down
from biasflow.inputs.readers.tables.spelling import key, plain
from biasflow.inputs.readers.tables.titles import context_of, stations_in, title_of, years_in
from biasflow.inputs.readers.tables.words import MONTHS, is_total, stated_units, variables_mentioned
from biasflow.inputs.readers.tables.written_dates import settled, written
from biasflow.series.dates import Integers
from biasflow.series.record import Floats


@dataclass
class Block:
    """The rows under a header, and the titles above them."""

    frame: Frame
    titles: list[str]
    rows: list[int] = field(default_factory=list)


def is_yearbook(sheet: Sheet, request: Request, roll: Roll) -> bool:
    return any(frame_of(sheet, at, request, roll) for at in range(min(len(sheet), HEAD_ROWS)))


def blocks_of(sheet: Sheet, request: Request, roll: Roll) -> list[Block]:
    """A new block begins under each header, and under each title that names a year or station."""
    blocks: list[Block] = []
    strays: list[int] = []  # unlabelled rows after the 31st, which must end their block
    frame, titles, previous = None, [], 0
    for position in range(len(sheet)):
        cells = sheet.row(position)
        step = frame.step(cells) if frame else 0
        if frame and step:
            if strays and step > previous:
                raise stray(sheet, strays[0], frame)
            check_length(sheet, position, frame)
            new_title = years_in(titles) or stations_in(titles, "pr")
            if not blocks or blocks[-1].frame is not frame or (new_title and step <= previous):
                blocks.append(Block(frame, titles))
            blocks[-1].rows.append(position)
            titles, strays, previous = [], [], step
        elif header := frame_of(sheet, position, request, roll):
            frame, strays, previous = header, [], 0
            titles.append(title_of([c for at, c in enumerate(cells) if at not in frame.numbers]))
        elif frame is None or sum(is_number(cells[at]) for at in frame.numbers) < 3:
            if frame and re.fullmatch(r"\d\w?", cells[frame.roles[frame.down]]):
                raise stray(sheet, position, frame)
            totals = (is_total(c) and not (years_in([c]) or variables_mentioned(c)) for c in cells)
            if not (frame and any(totals)):
                titles.append(title_of(cells))
        elif not any(map(is_total, cells)):
            if frame.down != "day" or previous < 31:
                raise stray(sheet, position, frame)
            strays.append(position)
    return blocks


def check_length(sheet: Sheet, position: int, frame: Frame) -> None:
    """Between blanks, only the days at a month's end can be left out without shifting others."""
    short = frame.across == "month" and sheet.lengths[position] <= max(frame.numbers)
    if (short and sheet.separator == " ") or (
        sheet.separator and any(sheet.row(position)[frame.width :])
    ):
        raise sheet.uneven(position, frame.width)


def stray(sheet: Sheet, position: int, frame: Frame) -> InputError:
    text = sheet.row(position)[frame.roles[frame.down]]
    return sheet.fault(
        position, f"'{text[:40]}' is no {frame.down}. Correct it, or label the row as a total."
    )


def read_yearbook(sheet: Sheet, request: Request, roll: Roll) -> Iterator[Point]:
    blocks = blocks_of(sheet, request, roll)
    if not blocks:
        raise NoTable(f"{sheet.place} has no rows of values under its months or days. Add them.")
    named: tuple[str, ...] = ()
    own = [stations_in(block.titles, request.variable) for block in blocks]
    several = len(set(filter(None, own))) > 1
    titles = list({title for block in blocks for title in block.titles})
    fitting = of_the_variable(sheet, blocks, request)
    for block, names, fits in zip(blocks, own, fitting, strict=True):
        named = names or named  # a station's later years need not repeat its name
        if not fits:
            continue
        context = named if several else context_of(sheet, blocks[0].titles, request.variable)
        frame, columns = block.frame, columns_of(sheet, block, titles, request, roll)
        notes = Notes(sheet, above(block if len(set(fitting)) > 1 else blocks[0]), columns.elements)
        dates = np.zeros(len(block.rows), np.int64)
        for at in columns.header.when.values():
            texts, which = distinct(filled_down(sheet.cells[columns.rows, at]))
            dates = dates * len(texts) + which
        groups = groups_of(columns, dates, [])
        for group in groups:
            rows, name = columns.rows[group.which], group.element or frame.name
            places = np.repeat(rows, len(frame.numbers))
            across = np.tile(list(frame.numbers), len(rows))
            year, month, day = dates_of(sheet, Block(frame, block.titles, rows.tolist()), request)
            stamps = stamps_of(sheet, places, year, month, day, request)
            units = group.units or stated_units(name) or notes.units(name, request.variable)
            yield Point(
                sheet.place,
                stamps,
                sheet.rows[places],
                partial(
                    values_of, sheet, places, across, stamps, notes.applied(request, name, units)
                ),
                labels=group.labels or (named[:1] if several else ()),
                context=context if len({each.labels for each in groups}) == 1 else (),
                titled=named,
                lon=group.lon,
                lat=group.lat,
                member=group.member,
                units=units,
            )


def above(block: Block) -> list[int]:
    """The positions of a block's titles."""
    return list(range(max(block.rows[0] - len(block.titles), 0), block.frame.position))


def of_the_variable(sheet: Sheet, blocks: list[Block], request: Request) -> list[bool]:
    """Whether each block is to be read. A title's variable holds until another is named."""
    wanted, fits, fitting = key(request.spec.get("variable", "")), True, []
    for block in blocks:
        about = set().union(*map(variables_mentioned, block.titles))
        if (
            "element" in block.frame.roles
            or block.frame.name
            or (wanted and any(wanted in key(title) for title in (*block.titles, sheet.name)))
        ):
            fits = True
        elif about:
            fits = not wanted and request.variable in about
        fitting.append(fits)
    if not any(fitting):
        raise NoTable(
            f"{sheet.place}: its title, '{' '.join(blocks[0].titles)[:80]}', is not of "
            f"{request.spec.get('variable', request.variable)}. Check `path`, or set `variable` "
            "to a word of the title."
        )
    return fitting


def columns_of(
    sheet: Sheet, block: Block, titles: list[str], request: Request, roll: Roll
) -> Columns:
    """The columns beside the months or days. A setting that names none of them is refused."""
    frame, spec = block.frame, request.spec
    when = {name: at for name, at in frame.roles.items() if name in DATING}
    names = sheet.row(frame.position)
    header = Header(frame.position, frame.position + 1, names, when, across=tuple(frame.numbers))
    columns = Columns(sheet, header, np.array(block.rows), request, roll)
    dated_by = "date_column" in spec and header.column(spec["date_column"], "date_column", sheet)
    if "date_column" in spec and dated_by not in when.values():
        raise sheet.fault(frame.position, f"each row is a {frame.down}. Remove `date_column`.")
    wanted = key(spec.get("variable", ""))
    titled = any(wanted in key(text) for text in (*titles, sheet.name))
    if wanted and not (
        columns.elements or titled or any(wanted in key(names[at]) for at in frame.numbers)
    ):
        raise sheet.fault(
            frame.position,
            f"the columns are {frame.across}s, and nothing is called '{spec['variable']}'. "
            "Remove `variable`.",
        )
    return columns


def values_of(
    sheet: Sheet, rows: Integers, columns: Integers, stamps: Integers, request: Request
) -> Floats:
    """A zero or a mark such as "x" may fill the cell of a day that the month lacks."""
    values = np.full(len(rows), np.nan)
    read = (stamps >= 0) | np.array([is_number(text) for text in sheet.cells[rows, columns]])
    values[read] = read_values(sheet, rows[read], columns[read], request)
    return np.where((stamps < 0) & (values == 0), np.nan, values)


def dates_of(sheet: Sheet, block: Block, request: Request) -> list[Integers]:
    """Year, month and day of each cell, row by row."""
    frame, rows = block.frame, sheet[block.rows]
    steps = np.array([frame.step(rows.row(at)) for at in range(len(rows))])
    numbers = np.array(list(frame.numbers.values()))
    try:
        if frame.down == "date":
            texts = rows.cells[:, frame.roles["date"]].tolist()
            dates = [date for text in texts if (date := written(text, sheet.day_zero))]
            year, month, day, _ = settled(dates, np.arange(len(rows)), rows, request)
            if (day != 1).any():
                raise rows.fault((day != 1).argmax(), "a row of days needs its month's first date.")
            parts = year[:, None], month[:, None], numbers
        elif frame.across == "day":
            names = rows.cells[:, frame.roles["month"]].tolist()
            persian = all(MONTHS.get(key(name), (0, False))[1] for name in names)
            year, spans = years_of(rows, block, request, persian)
            year = years_of_rows(rows, year, spans, steps, "water_year" in frame.roles, request)
            parts = year[:, None], steps[:, None], numbers
        else:
            year, spans = years_of(rows, block, request, frame.jalali)
            first = first_month(numbers)
            if (
                first == 1
                and year[0] in JALALI_YEARS
                and (spans.any() or "water_year" in frame.roles)
            ):
                first = MEHR
            year = calendar_years(year[:, None], spans[:, None], numbers, first, request)
            parts = year, numbers, steps[:, None]
    except InputError:
        raise
    except ValueError as error:
        raise rows.fault(0, str(error)) from None
    return [part.ravel() for part in np.broadcast_arrays(*parts)]


def first_month(months: Integers) -> int:
    """Of months in their order, from left to right or from right to left."""
    for ordered in (months, months[::-1]):
        if (np.diff(ordered) % 12 == 1).all():
            return int(ordered[0])
    raise ValueError("the months of the header are out of order. Sort the columns.")


def years_of(
    rows: Sheet, block: Block, request: Request, persian: bool
) -> tuple[Integers, Integers]:
    """Each row's year and whether that is a span: from its column, the title, or a name."""
    if "year" in block.frame.roles:
        found = [year_of(text) for text in filled_down(rows.cells[:, block.frame.roles["year"]])]
        if None in found:
            raise rows.fault(found.index(None), "the year is missing. Write it as 1990 or 1380-81.")
    else:
        sources = (block.titles, [rows.name], [plain(stem(rows.file))])
        named = next(filter(None, map(years_in, sources)), set())
        if len(named) != 1:
            raise ValueError(
                "no one year is named for this table. Put it above the header, as in "
                "'Water year 1380-81', or in a column `year`."
            )
        found = [named.pop()] * len(rows)
    years = [
        (full_year(each[0], request, jalali_months=persian), each[1]) for each in found if each
    ]
    year, spans = np.array(years).T
    if persian and year[0] not in JALALI_YEARS:
        raise ValueError(f"the months are Jalali, but the year {year[0]} is not. Correct it.")
    return year, spans
