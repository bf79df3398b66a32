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
    month_of,
    stamps_of,
    year_of,
    years_of_rows,
)
from biasflow.inputs.readers.tables.files import stem
from biasflow.inputs.readers.tables.header import HEAD_ROWS
from biasflow.inputs.readers.tables.numbers import is_number, read_values
from biasflow.inputs.readers.tables.sheet import Sheet, filled_down
from biasflow.inputs.readers.tables.spelling import key, plain
from biasflow.inputs.readers.tables.titles import context_of, stations_in, title_of, years_in
from biasflow.inputs.readers.tables.words import (
    MONTHS,
    STATION_ROLES,
    TOTALS,
    is_total,
    role,
    variables_named,
)
from biasflow.series.dates import Integers
from biasflow.series.record import Floats


@dataclass(frozen=True)
class Frame:
    """A header whose columns are months or days."""

    across: str  # "month" or "day"
    numbers: dict[int, int]  # the month or day of each such column
    roles: dict[str, int]  # the other columns
    width: int
    jalali: bool = False

    @property
    def down(self) -> str:
        """What each row is."""
        return "month" if self.across == "day" else "day" if "day" in self.roles else "year"

    def step(self, cells: list[str]) -> int:
        """A row's day, month or year; 0 if it is no row of values."""
        text = cells[self.roles[self.down]]
        if any(key(cells[at]) in TOTALS for name, at in self.roles.items() if name != "element"):
            return 0
        if self.down == "day":
            return day_of(text)
        if self.down == "month":
            return month_of(text)
        return 1 if year_of(text) else 0


@dataclass
class Block:
    """The rows under a header, and the titles above them."""

    frame: Frame
    titles: list[str]
    rows: list[int] = field(default_factory=list)


def day_of(text: str) -> int:
    found = re.fullmatch(r"(?:d|day|روز)?[ _]?(\d\d?)(?:\.0)?", text, re.IGNORECASE)
    return int(found[1]) if found and int(found[1]) <= 31 else 0


def frame_of(sheet: Sheet, position: int, roll: Roll) -> Frame | None:
    cells = sheet.row(position)
    if not 7 <= sum(map(bool, cells)) <= 400:
        return None
    named = {at: MONTHS[key(cell)] for at, cell in enumerate(cells) if key(cell) in MONTHS}
    numbered = {at: day for at, cell in enumerate(cells) if (day := day_of(cell))}
    numbers, width = sorted(numbered.values()), int(sheet.lengths[position])
    if len(named) < 6 and len(numbers) < 12:
        return None
    roles = {name: at for at, cell in reversed(list(enumerate(cells))) if (name := role(cell))}
    if "water_year" in roles:
        roles["year"] = roles["water_year"]
    if len(named) >= 6 and not roles.keys() & {"date", "month"}:
        months = {at: month for at, (month, _) in named.items()}
        if sorted(months.values()) != list(range(1, 13)):
            raise sheet.fault(position, "the header should name each of the 12 months once.")
        if not roles.keys() & {"day", "year"}:  # a corner such as "Day/Month"
            corner = min(months) - 1 if min(months) else max(months) + 1
            column = sheet.cells[position + 1 : position + 4, min(corner, len(cells) - 1)].tolist()
            roles["day" if "1" in column or "01" in column else "year"] = min(
                corner, len(cells) - 1
            )
        return Frame("month", months, roles, width, all(jalali for _, jalali in named.values()))
    if "date" in roles or not roles or all(roll.knows(cells[at]) for at in numbered):
        return None
    if numbers == list(range(1, 13)) and "month" not in roles and roles.keys() & {"day", "year"}:
        return Frame("month", numbered, roles, width)
    if numbers == list(range(1, 32)) and "month" in roles and "day" not in roles:
        return Frame("day", numbered, roles, width)
    return None


def is_yearbook(sheet: Sheet, roll: Roll) -> bool:
    return any(frame_of(sheet, at, roll) for at in range(min(len(sheet), HEAD_ROWS)))


def blocks_of(sheet: Sheet, roll: Roll) -> list[Block]:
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
        elif header := frame_of(sheet, position, roll):
            frame, strays, previous = header, [], 0
            titles.append(title_of([c for at, c in enumerate(cells) if at not in frame.numbers]))
        elif frame is None or sum(is_number(cells[at]) for at in frame.numbers) < 3:
            if frame and re.fullmatch(r"\d\w?", cells[frame.roles[frame.down]]):
                raise stray(sheet, position, frame)
            if not (frame and any(is_total(c) and not years_in([c]) for c in cells)):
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
    blocks = blocks_of(sheet, roll)
    if not blocks:
        raise NoTable(f"{sheet.place} has no rows of values under its months or days. Add them.")
    named: tuple[str, ...] = ()
    own = [stations_in(block.titles, request.variable) for block in blocks]
    several = len(set(filter(None, own))) > 1
    for block, names in zip(blocks, own, strict=True):
        named = names or named  # a station's later years need not repeat its name
        context = named if several else context_of(sheet, blocks[0].titles, request.variable)
        rows, roles = np.array(block.rows), block.frame.roles
        if "element" in roles:
            elements = filled_down(sheet.cells[rows, roles["element"]]).tolist()
            rows = rows[[request.variable in variables_named(each) for each in elements]]
        columns = [roles[name] for name in STATION_ROLES if name in roles]
        labels = [filled_down(sheet.cells[rows, column]).tolist() for column in columns]
        stations: dict[tuple[str, ...], list[int]] = {}
        for row, *label in zip(rows.tolist(), *labels, strict=True):
            if label and not any(label):
                raise sheet.fault(row, "the station is not named. Fill it in.")
            stations.setdefault(tuple(label), []).append(row)
        for station, members in stations.items():
            places = np.repeat(members, len(block.frame.numbers))
            across = np.tile(list(block.frame.numbers), len(members))
            year, month, day = dates_of(sheet, Block(block.frame, block.titles, members), request)
            stamps = stamps_of(sheet, places, year, month, day, request)
            yield Point(
                sheet.place,
                stamps,
                sheet.rows[places],
                partial(values_of, sheet, places, across, stamps, request),
                labels=station or (named[:1] if several else ()),
                context=context if len(stations) == 1 else (),
            )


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
        if frame.across == "day":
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
