"""Finding the header of a table with a row for each date, and the columns of the dates."""

from dataclasses import dataclass

from biasflow.errors import InputError, unknown
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.matching import Roll
from biasflow.inputs.readers.tables import NoTable
from biasflow.inputs.readers.tables.calendars import month_of, year_of
from biasflow.inputs.readers.tables.numbers import is_number
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.spelling import key
from biasflow.inputs.readers.tables.words import STATION_ROLES, heading, role, variables_named
from biasflow.inputs.readers.tables.written_dates import seconds_of, written
from biasflow.inputs.readers.units import unit_of

HEAD_ROWS = 100  # how far down the header may be
NEAR = 8  # rows of units, positions and such between the header and the first date
DESCRIBING = (*STATION_ROLES, "lon", "lat", "elevation", "units", "aside")


@dataclass(frozen=True)
class Header:
    position: int  # -1 if there is none
    first: int  # the first row of values
    names: list[str]
    when: dict[str, int]  # the column of the date, or of each of its parts
    other_dates: tuple[int, ...] = ()
    across: tuple[int, ...] = ()  # the columns of days or months, where rows are months or years

    def column(self, name: str, setting: str, sheet: Sheet) -> int:
        """The column that a setting names."""
        for spelled in (str, key, heading):
            spellings = [spelled(each) for each in self.names]
            if spellings.count(spelled(name)) == 1:
                return spellings.index(spelled(name))
        wrong = unknown("column", name, filter(None, self.names))
        raise NoTable(f"{sheet.place}: {wrong} Change `{setting}`.")


def find_header(sheet: Sheet, request: Request, roll: Roll) -> Header:
    """By the names of the date columns; else it is the row above the first dates."""
    top = [sheet.row(position) for position in range(min(len(sheet), HEAD_ROWS + NEAR))]
    found = None
    for position, names in enumerate(top[:HEAD_ROWS]):
        if found and position >= found.first:
            break
        if sum(map(bool, names)) > 1 and not (found and is_of_units(names)):
            found = by_names(sheet, top, position, request, roll) or found
    if not found and "date_column" in request.spec:
        raise NoTable(
            f"{sheet.place}: no column '{request.spec['date_column']}' has dates under it. "
            "Change `date_column`."
        )
    found = found or by_content(sheet, top)
    if not found:
        raise no_dates(sheet, top)
    column = found.when.get("date")
    above = [] if column is None else [row[column] for row in top[: max(found.position, 0)]]
    if sum(written(cell) is not None for cell in above) > 2:
        raise sheet.fault(found.position, "there are dated rows above this header. Move it up.")
    return found


def by_names(
    sheet: Sheet, top: list[list[str]], position: int, request: Request, roll: Roll
) -> Header | None:
    names = top[position]
    roles = [None if roll.knows(name) and len(name) < 3 else role(name) for name in names]
    if "date_column" in request.spec:
        dated = [
            at for at, name in enumerate(names) if key(name) == key(request.spec["date_column"])
        ]
    else:
        dated = [at for at, each in enumerate(roles) if each in ("date", "time", "day", "month")]
    parts = {each: at for at, each in reversed(list(enumerate(roles))) if each}
    if "water_year" in parts:
        parts.setdefault("year", parts["water_year"])
    split = "year" in parts and parts.keys() & {"month", "day_of_year"}
    if not (dated or split) or any(written(name) for name in names if not roll.knows(name)):
        return None
    for first, cells in enumerate(top[position + 1 : position + NEAR], position + 1):
        # Numbers under `time` are no serial numbers, nor are those of DSSAT, such as 15001.
        zeros = {at: sheet.day_zero for at in dated if roles[at] != "time" and names[at] != "@DATE"}
        dates = {at: date for at in dated if (date := written(cells[at], zeros.get(at)))}
        days = [at for at, date in dates.items() if date.parts[2]]
        when: dict[str, int] = {}
        if (
            "time" in parts
            and parts["time"] not in dates
            and seconds_of(cells[parts["time"]]) is not None
        ):
            when = {each: parts[each] for each in ("time", "minute") if each in parts}
        if days or (dates and not (split and "day" in parts)):
            column, *others = days or dates
            return Header(position, first, names, when | {"date": column}, tuple(others))
        if split and "date_column" not in request.spec and year_of(cells[parts["year"]]):
            if "day" not in parts and "day_of_year" in parts:
                used: tuple[str, ...] = ("year", "day_of_year")
            elif "month" in parts and month_of(cells[parts["month"]]):
                used = ("year", "water_year", "month", "day")
            else:
                continue
            return Header(position, first, names, when | {u: parts[u] for u in used if u in parts})
    return None


def by_content(sheet: Sheet, top: list[list[str]]) -> Header | None:
    for first, cells in enumerate(top[:HEAD_ROWS]):
        following = top[first + 1 : first + 3]
        dated = [
            at
            for at, cell in enumerate(cells)
            if written(cell) and (not following or any(written(row[at]) for row in following))
        ]
        if not dated or sum(map(bool, cells)) + bool(following) < 2 or cells[0].endswith(":"):
            continue
        position = first - 1
        while position > 0 and is_description(top[position], top[position - 1], dated[0]):
            position -= 1
        names = top[position] if position >= 0 else []
        if names and names[dated[0]][:1].isdigit() and any(map(is_number, names)):
            raise sheet.fault(position, f"'{names[dated[0]][:40]}' is not a date. Correct it.")
        if sum(map(bool, names)) - bool(names and names[dated[0]]) < 1:  # a title, or nothing
            position, names = -1, [""] * len(cells)
        return Header(position, first, names, {"date": dated[0]}, tuple(dated[1:]))
    return None


def is_description(cells: list[str], above: list[str], date: int) -> bool:
    """Whether a row lies under the header, and gives positions, units or further labels."""
    rest = cells[:date] + cells[date + 1 :]
    if role(cells[date]) in STATION_ROLES:
        return role(above[date]) in DESCRIBING
    return role(cells[date]) in DESCRIBING or is_of_units(cells) or not any(rest)


def is_of_units(cells: list[str]) -> bool:
    """Whether a row is like "date, mm, (°C), m/s". A lone letter may be a station."""
    texts = [cell.strip("()[] ") for cell in cells]
    units = [text for text in texts if unit_of(text)]
    rest = [text for text in texts[1:] if text and text not in units]
    clear = any(len(text) > 1 for text in units) or not rest
    return bool(units) and clear and not any(map(variables_named, rest))


def no_dates(sheet: Sheet, top: list[list[str]]) -> InputError:
    for position, names in enumerate(top[:-1]):
        for at, name in enumerate(names):
            if role(name) == "date" and (text := top[position + 1][at]):
                return NoTable(
                    f"{sheet.place}, row {sheet.rows[position + 1]}: '{text[:40]}' "
                    "is not a date. Write dates as 1961-01-31, or set `separator`."
                )
    if len(sheet) < 2:
        return NoTable(f"{sheet.place} has no rows of values under a header. Check the file.")
    if sheet.cells.shape[1] == 1 and is_number(top[-1][0]):
        return NoTable(
            f"{sheet.place} has no column of dates. For a bare list of values without a header, "
            "set `start` to its first day."
        )
    return NoTable(
        f"{sheet.place} has no column that is known to hold dates. Name all its columns with "
        "`columns`, as in `columns: [year, month, day, pr, tasmax, tasmin]`."
    )
