"""A sheet: the cells of a text file or of a worksheet, all as text."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from biasflow.errors import InputError
from biasflow.inputs.readers.tables.files import check_cells
from biasflow.series.dates import Integers

Texts = NDArray[Any]
COMPACT = np.dtypes.StringDType()
BLOCK = 200_000  # cells
MOST_COLUMNS = 100_000
# Numbers whose mark cannot be one of thousands.
DECIMALS = {
    mark: re.compile(
        rf"^[-+]?((0|\d{{4,}}|\d+([{other} ]\d{{3}})+)[{mark}]\d+|\d*[{mark}](\d\d?|\d{{4,}}))$",
        re.MULTILINE,
    )
    for mark, other in ((",", "."), (".", ","))
}


@dataclass(frozen=True, eq=False)
class Sheet:
    """Empty rows are left out, and short ones are filled with empty cells."""

    cells: Texts
    rows: Integers  # each row's number in the file
    lengths: Integers  # how many cells each row had
    file: str
    marks: frozenset[str]  # the decimal marks that its numbers show beyond doubt
    name: str = ""  # of a worksheet
    separator: str = ""  # of a text file
    named_by_file: bool = True  # false for one of several worksheets with names of their own
    day_zero: str = "1899-12-30"  # of a spreadsheet's serial numbers
    comments: tuple[str, ...] = ()  # those at the top of a text file

    @classmethod
    def of(cls, numbered: Iterable[tuple[int, list[str]]], file: str, **details: Any) -> "Sheet":
        blocks = list(blocks_of(numbered, file))
        rows = np.concatenate([block.rows for block in blocks])
        lengths = np.concatenate([block.lengths for block in blocks])
        marks = frozenset().union(*(block.marks for block in blocks))
        shape = len(rows), lengths.max(initial=0)
        compact = blocks[0].cells.dtype == COMPACT
        table = np.empty(shape, COMPACT) if compact else np.full(shape, "", object)
        end = len(rows)
        while blocks:
            cells = blocks.pop().cells[:, : shape[1]]
            table[end - len(cells) : end, : cells.shape[1]] = cells
            end -= len(cells)
        return cls(table, rows, lengths, file, marks, **details)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, which: Any) -> "Sheet":
        return replace(
            self, cells=self.cells[which], rows=self.rows[which], lengths=self.lengths[which]
        )

    def with_row(self, position: int, cells: list[str]) -> "Sheet":
        """With one more row before this one."""
        longer = self[np.insert(np.arange(len(self)), position, position)]
        longer.cells[position] = cells + [""] * (self.cells.shape[1] - len(cells))
        longer.lengths[position] = max(len(cells), longer.lengths[position])
        return longer

    @property
    def place(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    def row(self, position: int) -> list[str]:
        return self.cells[position].tolist()

    def fault(self, position: Any, message: str) -> InputError:
        return InputError(f"{self.place}, row {self.rows[position]}: {message}")

    def uneven(self, position: Any, width: int) -> InputError:
        return self.fault(
            position,
            f"it has {self.lengths[position]} cells where the table has {width} columns. Give each "
            "column a cell, with NA for a gap, and quote any cell that holds the separator.",
        )


class Block(NamedTuple):
    cells: Texts
    rows: Integers
    lengths: Integers
    marks: frozenset[str]


def blocks_of(numbered: Iterable[tuple[int, list[str]]], file: str) -> Iterator[Block]:
    waiting: list[str] = []
    rows: list[int] = []
    lengths: list[int] = []
    count = width = 0
    for count, (row, cells) in enumerate(numbered, 1):
        waiting += cells
        rows.append(row)
        lengths.append(len(cells))
        if len(cells) > width:
            width = len(cells)
            if width > MOST_COLUMNS:
                raise InputError(
                    f"{file}, row {row} has more than the limit of {MOST_COLUMNS:,} columns. "
                    "Give each date a row."
                )
        if len(rows) * width > BLOCK:
            check_cells(count * width, file)
            yield block_of(waiting, np.array(rows, np.int64), np.array(lengths, np.int64))
            waiting, rows, lengths = [], [], []
    check_cells(count * width, file)
    yield block_of(waiting, np.array(rows, np.int64), np.array(lengths, np.int64))


def block_of(cells: list[str], rows: Integers, lengths: Integers) -> Block:
    """Equal texts share one string; where few are equal, they are packed instead."""
    texts, which = distinct(np.array(["", *cells], object))
    texts = [text.strip() for text in texts]
    codes = np.zeros((len(rows), lengths.max(initial=0)), np.int64)
    codes[np.arange(codes.shape[1]) < lengths[:, None]] = which[1:]
    words = np.array(texts, object)
    used = (words != "")[codes].any(axis=1)
    table = words[codes[used]]
    joined = "\n".join(texts)
    marks = frozenset(m for m, form in DECIMALS.items() if m in joined and form.search(joined))
    compact = len(texts) > BLOCK / 2
    return Block(table.astype(COMPACT) if compact else table, rows[used], lengths[used], marks)


def distinct(cells: Texts) -> tuple[list[str], Integers]:
    """The different texts in the order in which they first occur, and which each cell has."""
    which, texts = pd.factorize(cells.astype(object, copy=False))
    return texts.tolist(), which


def filled_down(cells: Texts) -> Texts:
    """A label written once for a run of rows, as in merged cells, on each of those rows."""
    given = cells != ""
    if given.all() or (cells[given][1:] == cells[given][:-1]).any():
        return cells
    return cells[np.maximum.accumulate(np.where(given, np.arange(len(cells)), 0))]
