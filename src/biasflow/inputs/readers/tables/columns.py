"""What each column of a table with a row for each date holds."""

import re
from functools import cached_property

from biasflow.errors import listed
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.matching import Roll
from biasflow.inputs.readers.tables import NoTable
from biasflow.inputs.readers.tables.header import Header, is_of_units
from biasflow.inputs.readers.tables.numbers import is_gap, is_number, is_trace
from biasflow.inputs.readers.tables.sheet import Sheet, distinct
from biasflow.inputs.readers.tables.spelling import key
from biasflow.inputs.readers.tables.words import (
    ANY_VALUE,
    STATION_ROLES,
    closest,
    has_other_meaning,
    heading,
    is_total,
    role,
    shortened,
    stated_units,
    variables_mentioned,
    variables_named,
)
from biasflow.inputs.readers.units import unit_of
from biasflow.series.dates import Integers

MEMBER = re.compile(r"(m|mem|member|ens|ensemble|run)[ _]?\d+|r\d+i\d+p\d+(f\d+)?", re.IGNORECASE)
SAMPLE = 300


class Columns:
    def __init__(
        self, sheet: Sheet, header: Header, rows: Integers, request: Request, roll: Roll
    ) -> None:
        self.sheet, self.header, self.rows, self.request = sheet, header, rows, request
        self.roll, self.names = roll, header.names
        self.sample = sheet.cells[rows[:: len(rows) // SAMPLE + 1]]
        taken = {*header.when.values(), *header.other_dates, *header.across}
        self.free = [at for at in range(len(self.names)) if at not in taken]
        self.headings = self.stacked_headings()

    def stacked_headings(self) -> list[list[str]]:
        """Each column's name, then any names in the rows below and above it."""
        header, date = self.header, min(self.header.when.values())
        stacks = [[name] for name in self.names]
        near = [*range(header.position + 1, header.first), header.position - 1]
        for position in near if header.position >= 0 else ():
            cells = self.sheet.row(position) if position >= 0 else []
            if any(cells[:date]) and position < header.position and not role(cells[0]):
                continue  # a title
            if cells and (
                not cells[date]
                or role(cells[date]) in (*STATION_ROLES, "date", "units", "aside")
                or (position > header.position and is_of_units(cells))
            ):
                group = ""
                for at in self.free:
                    group = cells[at] or (group if position < header.position else "")
                    merged = cells[at] or variables_named(group) or variables_named(self.names[at])
                    stacks[at].append(group if merged else "")
        return [list(filter(None, stack)) for stack in stacks]

    def labels(self, at: int) -> tuple[str, ...]:
        variable = self.request.variable
        return tuple(label for name in self.headings[at] for label in shortened(name, variable))

    def units(self, at: int) -> str | None:
        """From the header, or from a row of units whose cells cannot have slipped."""
        lengths = self.sheet.lengths[max(self.header.position, 0) : self.header.first]
        slipped = self.sheet.separator == " " and len(set(lengths.tolist())) > 1
        names = self.headings[at][: 1 if slipped else None]
        bare = [name for name in names[1:] if unit_of(name) and not self.roll.knows(name)]
        return next(filter(None, (*map(stated_units, names), *bare)), None)

    @cached_property
    def elements(self) -> list[str]:
        """The variables that a column names, row by row."""
        cells = (self.sheet.cells[self.rows, at] for at in self.with_role("element"))
        return [text for column in cells for text in distinct(column)[0]]

    @cached_property
    def named_column(self) -> int | None:
        """The column that `variable` names, unless that is a variable of some rows."""
        wanted = self.request.spec.get("variable")
        if not wanted or self.header.across or key(wanted) in map(key, self.elements):
            return None
        if key(wanted) not in map(key, self.names):
            stacked = [at for at in self.free if key(wanted) in map(key, self.headings[at])]
            if len(stacked) == 1 or self.elements:
                return stacked[0] if stacked else None
        return self.header.column(wanted, "variable", self.sheet)

    def is_other_variable(self, at: int) -> bool:
        named = [
            variables_mentioned(name) for name in self.headings[at] if not self.roll.knows(name)
        ]
        return any(each and self.request.variable not in each for each in named)

    def with_role(self, *roles: str) -> list[int]:
        columns = [at for at in self.free if not self.roll.knows(self.names[at])]
        return [at for each in roles for at in columns if role(self.names[at]) == each]

    def is_numeric(self, at: int) -> bool:
        """Whether a column's cells are mostly numbers; an empty one needs a name."""
        texts = [text for text in set(self.sample[:, at].tolist()) if not is_gap(text)]
        numeric = sum(is_number(text.rstrip("*#")) or is_trace(text) for text in texts)
        return 2 * numeric >= len(texts) if texts else bool(self.headings[at])

    @cached_property
    def wide(self) -> list[int]:
        """The columns that are headed by a station of the study."""
        if "station_column" in self.request.spec or self.header.across:
            return []
        known = [at for at in self.free if self.roll.knows(*self.labels(at))]
        if wanted := key(self.request.spec.get("variable", "")):
            named = [at for at in known if any(wanted in key(n) for n in self.headings[at])]
            if named or wanted in map(key, self.names):
                return named
        return [at for at in known if not self.is_other_variable(at)]

    @cached_property
    def stations(self) -> list[int]:
        """The columns that say which station a row is of: by their names, else by their cells."""
        if name := self.request.spec.get("station_column"):
            return [self.header.column(name, "station_column", self.sheet)]
        found = [at for at in self.with_role(*STATION_ROLES) if not self.counts_rows(at)]
        if found or self.wide:
            return found
        unknown = [at for at in self.free if not role(self.names[at]) and not self.is_value(at)]
        unknown = [at for at in unknown if not is_total(self.names[at])]
        for at in unknown if len(self.free) > 1 or self.header.across else ():
            texts = set(distinct(self.sheet.cells[self.rows, at])[0])
            known = sum(map(self.roll.knows, texts))
            if known and (
                known == len(texts) or not self.is_numeric(at) or min(map(len, texts)) > 3
            ):
                return [at]
        return []

    def counts_rows(self, at: int) -> bool:
        """Whether a column `id` only numbers the rows."""
        if heading(self.names[at]) != "id" or len(self.rows) < 3:
            return False
        texts = distinct(self.sheet.cells[self.rows, at])[0]
        return len(texts) == len(self.rows) and all(map(str.isdecimal, texts))

    def has_role(self, at: int) -> bool:
        """The headers "mm" and "data" stand over values as often as over months and dates."""
        return bool(role(self.names[at])) and heading(self.names[at]) not in ("mm", "data")

    def is_value(self, at: int) -> bool:
        return any(
            variables_named(name) or heading(name) in ANY_VALUE for name in self.headings[at]
        )

    @cached_property
    def candidates(self) -> list[int]:
        """The columns that could hold the study's values."""
        own = [at for at in self.free if self.request.variable in variables_named(self.names[at])]
        rest = [at for at in self.free if at not in self.stations]
        rest = [at for at in rest if at in own or not self.has_role(at)]
        rest = [at for at in rest if self.headings[at] or self.header.position < 0]
        wide = set(self.wide)
        usable = [at for at in rest if not self.is_other_variable(at)]
        return [at for at in usable if at in wide or self.is_value(at) or self.is_numeric(at)]

    @cached_property
    def members(self) -> list[int]:
        """The columns of an ensemble: those that `members` names, or m1, m2 and so on."""
        wanted = {str(member) for member in self.request.spec.get("members", ())}
        if self.with_role("member"):
            return []
        if any(self.names[at] in wanted for at in self.candidates):
            return [at for at in self.candidates if self.names[at] in wanted]
        found = [at for at in self.candidates if MEMBER.fullmatch(self.names[at])]
        return found if len(found) > 1 and "variable" not in self.request.spec else []

    def is_wide(self) -> bool:
        """Whether the headers name the study's stations, and no column of stations does."""
        named = (text for at in self.stations for text in self.sample[:, at].tolist())
        return bool(self.wide) and not any(map(self.roll.knows, named))

    def to_read(self) -> list[int]:
        """The columns of stations, of members, or the one of the study's variable.

        Unknown headers in a table without a column of stations are taken for other stations.
        """
        if self.is_wide():
            return self.wide
        if self.members:
            return self.members
        if self.named_column is not None:
            return [self.named_column]
        variable = self.request.variable
        found = self.called_for() or self.candidates
        if len(found) == 1 and not self.called_for() and not self.may_be_taken(found[0]):
            found = []
        unknown = self.header.position >= 0 and not (
            self.stations or any(map(self.is_value, found))
        )
        if len(found) == 1 or (found and unknown):
            return found
        names = listed((self.names[at] or f"column {at + 1}" for at in found or self.free), 12)
        problem = "several columns may hold" if found else "no column holds"
        remedy = "`variable`" if self.header.position >= 0 else "`columns`, which names them all"
        message = f"{problem} {variable} ({names}). Name the one to read with {remedy}."
        if variable == "tas" and all(closest(self.names, each) for each in ("tasmax", "tasmin")):
            message += " For the mean of maximum and minimum, set `from_extremes: true`."
        if found:
            raise self.sheet.fault(max(self.header.position, 0), message)
        raise NoTable(f"{self.sheet.place}: {message}")

    def called_for(self) -> list[int]:
        """The columns whose names are closest to the variable's, else those called `value`."""
        every = [name for at in self.free for name in self.headings[at]]
        names = closest(every, self.request.variable)
        own = [at for at in self.candidates if set(self.headings[at]) & set(names)]
        return own or [
            at for at in self.candidates if set(map(heading, self.headings[at])) & ANY_VALUE
        ]

    def may_be_taken(self, at: int) -> bool:
        """Whether the only column that is left may be read, though its name is not known.

        Not if it has another meaning, nor if the other columns are named for their variables.
        """
        variable, names = self.request.variable, self.headings[at]
        unit = unit_of(self.units(at) or "")
        if any(map(has_other_meaning, names)) or (unit and not unit.suits(variable)):
            return False
        if any(variables_mentioned(name) == {variable} for name in names):
            return True
        others = (
            o for o in self.free if not (has_other_meaning(self.names[o]) or self.has_role(o))
        )
        return not any(map(self.is_other_variable, others))

    def check_lengths(self, used: list[int]) -> None:
        """In a text file, a row with a cell too many or too few has its values out of place."""
        sheet, rows = self.sheet, self.rows
        if not sheet.separator:
            return
        lengths = sheet.lengths[rows]
        width = sheet.lengths[self.header.position] if self.header.position >= 0 else lengths[0]
        needed = width if sheet.separator == " " else max(used, default=0) + 1
        odd = (lengths > width) & (lengths > lengths.min())
        odd |= (sheet.cells[:, width:] != "").any(axis=1)[rows]
        if sheet.separator == " " and sheet.cells.shape[1] > width:  # a remark may end a row
            remarks = [text.isalpha() and not is_gap(text) for text in sheet.cells[rows, width]]
            odd &= ~((lengths == width + 1) & remarks)
        odd |= (lengths < needed) & (lengths > min(used, default=0))
        if odd.any():
            raise sheet.uneven(rows[odd.argmax()], width)
