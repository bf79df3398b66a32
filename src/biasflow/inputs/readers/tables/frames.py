"""Headers whose columns are months or days."""

import re
from collections import defaultdict
from dataclasses import dataclass

from biasflow.errors import listed
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.matching import Roll
from biasflow.inputs.readers.tables import NoTable
from biasflow.inputs.readers.tables.calendars import month_of, year_of
from biasflow.inputs.readers.tables.columns import MEMBER
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.spelling import key
from biasflow.inputs.readers.tables.words import (
    MONTHS,
    TOTALS,
    closest,
    has_other_meaning,
    role,
    variables_mentioned,
)
from biasflow.inputs.readers.tables.written_dates import written

NUMBERED = re.compile(r"(\D*?)[ _]?(\d\d?)(?:\.0)?(\D*)")
DATING = ("date", "year", "water_year", "month", "day")


@dataclass(frozen=True)
class Frame:
    position: int
    across: str  # "month" or "day"
    numbers: dict[int, int]  # the month or day of each such column
    roles: dict[str, int]  # the other columns
    width: int
    jalali: bool = False
    name: str = ""  # what stands beside the numbers: "rain" in rain01, rain02

    @property
    def down(self) -> str:
        """What each row is."""
        if self.across == "day":
            return "month" if "month" in self.roles else "date"
        return "day" if "day" in self.roles else "year"

    def step(self, cells: list[str]) -> int:
        """A row's day or month, or 1 for a year or a date; 0 if it is no row of values."""
        text = cells[self.roles[self.down]]
        if any(key(cells[at]) in TOTALS for name, at in self.roles.items() if name != "element"):
            return 0
        if self.down == "day":
            return day_of(text)
        if self.down == "month":
            return month_of(text)
        return 1 if (year_of(text) if self.down == "year" else written(text, "1899-12-30")) else 0


def day_of(text: str) -> int:
    found = re.fullmatch(r"(?:d|day|روز)?[ _]?(\d\d?)(?:\.0)?", text, re.IGNORECASE)
    return int(found[1]) if found and int(found[1]) <= 31 else 0


def frame_of(sheet: Sheet, position: int, request: Request, roll: Roll) -> Frame | None:
    cells = sheet.row(position)
    if not 7 <= sum(map(bool, cells)) <= 400:
        return None
    roles = {name: at for at, cell in reversed(list(enumerate(cells))) if (name := role(cell))}
    if "water_year" in roles:
        roles["year"] = roles["water_year"]
    keys, width = list(map(key, cells)), int(sheet.lengths[position])
    if (dates := key(request.spec.get("date_column", ""))) and dates in keys:
        roles["date"] = keys.index(dates)
    named = {at: MONTHS[text] for at, text in enumerate(keys) if text in MONTHS}
    if len(named) >= 6 and not roles.keys() & {"date", "month"}:
        months = {at: month for at, (month, _) in named.items()}
        if sorted(months.values()) != list(range(1, 13)):
            raise sheet.fault(position, "the header should name each of the 12 months once.")
        if not roles.keys() & {"day", "year"}:  # a corner such as "Day/Month"
            corner = min(min(months) - 1 if min(months) else max(months) + 1, len(cells) - 1)
            column = sheet.cells[position + 1 : position + 4, corner].tolist()
            roles["day" if "1" in column or "01" in column else "year"] = corner
        jalali = all(persian for _, persian in named.values())
        return Frame(position, "month", months, roles, width, jalali)
    if not roles.keys() & set(DATING):
        return None
    by_month = "day" not in roles and ("month" in roles or has_months(sheet, position, roles))
    if not by_month and roles.keys() & {"date", "month"}:
        return None
    runs = numbered_runs(cells, 31 if by_month else 12, roll, dated="date" in roles)
    name = chosen_run(runs, cells, sheet, request)
    if name is None:
        return None
    return Frame(position, "day" if by_month else "month", runs[name], roles, width, name=name)


def has_months(sheet: Sheet, position: int, roles: dict[str, int]) -> bool:
    """Whether the column of dates has whole months, or their first days."""
    cells = sheet.cells[position + 1 : position + 32, roles["date"]] if "date" in roles else ()
    dates = [date for text in cells if (date := written(text, sheet.day_zero))]
    places = (2,) if all(date.settled for date in dates) else (0, 1)
    return bool(dates) and any(all(int(d.parts[at] or 1) == 1 for d in dates) for at in places)


def numbered_runs(
    cells: list[str], count: int, roll: Roll, *, dated: bool
) -> dict[str, dict[int, int]]:
    """The columns numbered from 1 to `count`, by their name. Stations and members are none."""
    runs: dict[str, dict[int, int]] = defaultdict(dict)
    for at, cell in enumerate(cells):
        if (found := NUMBERED.fullmatch(cell)) and not MEMBER.fullmatch(cell):
            runs[f"{found[1]} {found[3]}".strip(" _")][at] = int(found[2])
    return {
        name: run
        for name, run in runs.items()
        if sorted(run.values()) == list(range(1, count + 1))
        and not (any if dated or (name and not role(name)) else all)(
            roll.knows(cells[at]) for at in run
        )
    }


def chosen_run(
    runs: dict[str, dict[int, int]], cells: list[str], sheet: Sheet, request: Request
) -> str | None:
    """None if there is none, or if `variable` names another column, such as a monthly total."""
    if wanted := key(request.spec.get("variable", "")):
        for name, run in runs.items():
            if wanted in {key(name), *(key(cells[at]) for at in run)}:
                return name
        if wanted in map(key, cells):
            return None
    usable = closest(list(runs), request.variable) or [
        name for name in runs if not (has_other_meaning(name) or variables_mentioned(name))
    ]
    if runs and len(usable) != 1:
        raise NoTable(
            f"{sheet.place}: cannot tell whether any of the numbered columns ({listed(runs)}) "
            f"hold {request.variable}. Name the ones to read with `variable`."
        )
    return usable[0] if usable else None
