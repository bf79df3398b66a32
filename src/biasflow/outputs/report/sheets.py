"""Any table, made ready for a page: worded, rounded and cut short."""

import re
from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

MOST_ROWS, MOST_COLUMNS = 40, 24
# A text column with cells longer than this is wrapped.
PROSE = 32
# In a paper's layout: what follows our value in a cell, and what joins two levels of headings.
PRINTED, GROUP = " [{}]", " | "
NUMBER = re.compile(r"(-?[\d.]+(e[+-]\d+)?)?")


class Sheet(NamedTuple):
    caption: str
    # The whole table's CSV file, from the study's folder.
    file: str
    headings: list[str]
    # For each column: "number", "word", "prose" or "link".
    kinds: list[str]
    rows: list[list[str]]
    # What was cut, in words; empty if nothing.
    cut: str


def sheet(
    frame: pd.DataFrame,
    caption: str,
    file: str,
    names: Mapping[str, str] | None = None,
    most: int = MOST_ROWS,
) -> Sheet:
    """Empty columns are dropped. `names` gives the words for the ids of a `station` column."""
    shown = frame.head(most).dropna(axis=1, how="all") if len(frame) else frame
    cuts = [f"{most} of {len(frame):,} rows"] if len(frame) > most else []
    if shown.shape[1] > MOST_COLUMNS:
        cuts.append(f"{MOST_COLUMNS} of {frame.shape[1]:,} columns")
        shown = shown.iloc[:, :MOST_COLUMNS]
    if names and "station" in shown and "name" not in shown:
        shown = shown.assign(station=[names.get(each, each) for each in shown["station"]])
    columns = [column(values) for _, values in shown.items()]
    return Sheet(
        caption,
        file,
        [str(name).replace("_", " ") for name in shown.columns],
        [kind_of(texts) for texts in columns],
        [list(row) for row in zip(*columns, strict=True)],
        f"The first {' and '.join(cuts)}." if cuts else "",
    )


def column(values: pd.Series) -> list[str]:
    """Numbers share their decimals, enough for three figures of a typical one."""
    if not pd.api.types.is_float_dtype(values) or (values.dropna() % 1 == 0).all():
        return [cell(value) for value in values]
    typical = values[np.isfinite(values) & (values != 0)].abs().median()
    decimals = int(np.clip(2 - np.floor(np.log10(np.nan_to_num(typical, nan=1))), 0, 4))
    return [
        f"{value + 0:.{decimals}f}"
        if value == 0 or abs(value) >= 10**-decimals
        else cell(value, 1)  # so that a small value never passes for 0
        for value in values.astype(float)
    ]


def kind_of(texts: list[str]) -> str:
    if all(NUMBER.fullmatch(text) for text in texts):
        return "number"
    return "prose" if max(map(len, texts)) > PROSE else "word"


def cell(value: Any, digits: int = 3) -> str:
    """A value in words. Years and counts stay whole, and other numbers keep `digits` figures."""
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    number = float(value) + 0.0  # no minus sign on zero
    if number.is_integer() or abs(number) >= 10 ** (digits - 1):
        return f"{number:.0f}"
    return f"{number:.{digits}g}"
