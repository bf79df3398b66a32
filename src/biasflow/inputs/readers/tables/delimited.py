"""A text file as a sheet, whatever stands between its cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from biasflow.errors import InputError
from biasflow.inputs.readers.tables.numbers import is_number
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.words import STATION_ROLES, role

SEPARATORS = "\t;|؛،,"  # where several split the lines as well, the earlier is the one
SAMPLE = 200
# Where blanks separate the cells, a time of day stays with its date.
BEFORE_TIME = re.compile(r"(?<=\d) +(?=\d\d?:\d\d)")


def read_delimited(lines: Iterable[str], file: str, separator: str | None = None) -> Sheet:
    lines = iter(lines)
    head = list(islice(lines, SAMPLE))
    sample, lines = list(map(uncommented, head)), map(uncommented, lines)
    comments = tuple(line for line, kept in zip(head, sample, strict=True) if line and not kept)
    if sample and (declared := re.fullmatch(r'"?sep=(.)"?[,;]*', sample[0], re.IGNORECASE)):
        separator, sample[0] = separator or declared[1], ""
    separator = separator or separator_of([line[:100_000] for line in sample if line.strip()])
    lines = chain(sample, lines)
    if separator == " ":
        lines = (BEFORE_TIME.sub("T", line.replace("\t", " ").strip()) for line in lines)
    return Sheet.of(numbered(lines, separator, file), file, separator=separator, comments=comments)


def uncommented(line: str) -> str:
    """A comment becomes an empty line, unless it is the header."""
    if not line.startswith(("#", "```")):
        return line
    cells = re.split(f"[{SEPARATORS}]", line, maxsplit=3)
    is_header = len(cells) > 1 and {role(cell) for cell in cells[:2]} & {"date", "year", "id"}
    return line if is_header else ""


def separator_of(lines: list[str]) -> str:
    """The sign that splits most lines into the same number of cells; else blanks."""
    agreeing = {}
    for separator in SEPARATORS:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(next(csv.reader([line], delimiter=separator)) for line in lines)
        only_ends_lines = not any(any(cells[1:]) for cells in rows)
        agreeing[separator] = 0 if only_ends_lines else sum(len(cells) > 1 for cells in rows)
        if 1 < len(rows) < SAMPLE / 2 and ends_in_table(rows):  # however long its preamble
            agreeing[separator] = 2 * len(rows)
    if agreeing[","] and all(split_by_blanks(line) for line in lines if "," in line):
        agreeing[","] = 0
    # Commas also stand in titles and in numbers, so they must do clearly better to win.
    best = max(SEPARATORS, key=lambda sign: agreeing[sign] * (0.7 if sign == "," else 1))
    if agreeing[best] >= min(len(lines) / 3, 20) or (lines and role(lines[0]) in STATION_ROLES):
        return best
    return " "


def ends_in_table(rows: list[list[str]]) -> bool:
    numbers = [cell for cell in rows[-1][1:] if is_number(cell.strip())]
    return len(rows[-1]) == len(rows[-2]) and bool(numbers)


def split_by_blanks(line: str) -> bool:
    """Whether a line is like "2001-01-31 1,5 0,2", in which the commas are decimal marks."""
    return bool(re.fullmatch(r" *\d[\d/.-]*( +-?\d[\d.]*(,\d+)?)+ *", line))


def numbered(lines: Iterable[str], separator: str, file: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    swallowed = re.compile(rf"\n[^\n]*\d{re.escape(separator)}[-\d]")  # rows inside a quoted cell
    row = 1
    with suppress(csv.Error):
        for cells in reader:
            if reader.line_num > row and any(map(swallowed.search, cells)):
                break
            if cells:
                yield row, cells
            row = reader.line_num + 1
        else:
            return
    raise InputError(
        f"{file}, row {row}: a quotation mark is never closed, or a cell is far too long. "
        "Correct that row."
    )
