"""Any table, made ready for a page: worded, rounded and cut short."""

import re
from collections.abc import Mapping
from itertools import groupby
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from biasflow.outputs.report.headings import in_plain
from biasflow.study.names import label, run_label

MOST_ROWS, MOST_COLUMNS = 40, 24
# A text column with cells longer than this is wrapped.
PROSE = 32
# In a paper's layout: what follows our value in a cell, and what joins two levels of headings.
PRINTED, GROUP = " [{}]", " | "
NUMBER = re.compile(r"([-<]?[\d.]+|–)?")
# Columns of names, with the function that words them.
WORDED = {"method": label, "run": run_label, "metric": in_plain, "statistic": in_plain}
WORDED |= {"protocol": in_plain, "check": in_plain}
# Smaller numbers are rounding errors, or as good as 0.
MOST_DECIMALS = 4


class Sheet(NamedTuple):
    caption: str
    # The whole table's CSV file, from the study's folder.
    file: str
    headings: list[str]
    # For each column: "number", "mark", "word", "prose" or "link".
    kinds: list[str]
    # A cell is text, or in a paper's layout our text and the printed one.
    rows: list[list[Any]]
    # What was cut, in words; empty if nothing.
    cut: str
    # An upper row of headings, each with the number of columns under it.
    groups: tuple[tuple[str, int], ...] = ()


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
    for name in WORDED.keys() & set(shown):
        shown = shown.assign(**{name: shown[name].astype(object).map(WORDED[name], "ignore")})
    columns = [column(values) for _, values in shown.items()]
    return Sheet(
        caption,
        file,
        [in_plain(str(name)) for name in shown.columns],
        [kind_of(texts) for texts in columns],
        [list(row) for row in zip(*columns, strict=True)],
        f"The first {' and '.join(cuts)}." if cuts else "",
    )


def laid_out(path: Path, caption: str, file: str) -> Sheet:
    """A table of text in a paper's layout. A label in the first column stands once for its rows."""
    table = pd.read_csv(path, dtype=str, keep_default_na=False).drop(columns="origin")
    table = table.replace("^'", "", regex=True)  # the guard against formulas
    first = table.iloc[:, 0]
    table.iloc[:, 0] = first.where(first != first.shift(), "")
    pair = re.compile(re.escape(PRINTED).replace(r"\{\}", "(.*)").join(("(.*)", "")))
    columns = [
        [both.groups() if (both := pair.fullmatch(c)) else c for c in table[n]] for n in table
    ]
    kinds = [kind_of([c if isinstance(c, str) else c[0] for c in cells]) for cells in columns]
    upper, _, lower = zip(*(name.rpartition(GROUP) for name in table), strict=True)
    groups = tuple((name, len(list(run))) for name, run in groupby(upper)) if any(upper) else ()
    rows = [list(row) for row in zip(*columns, strict=True)]
    return Sheet(caption, file, list(lower), kinds, rows, "", groups)


def column(values: pd.Series) -> list[str]:
    """Numbers share their decimals, enough for three figures of a typical one."""
    if not pd.api.types.is_float_dtype(values) or (values.dropna() % 1 == 0).all():
        return [cell(value) for value in values]
    if values.name == "p":
        return ["<0.001" if p < 0.001 else "" if np.isnan(p) else f"{p:.3f}" for p in values]
    values = values.round(2 * MOST_DECIMALS)
    typical = values[np.isfinite(values) & (values != 0)].abs().median()
    decimals = int(np.clip(2 - np.floor(np.log10(np.nan_to_num(typical, nan=1))), 0, MOST_DECIMALS))
    return [
        cell(value, 1)  # so that a small value does not pass for 0
        if np.isnan(value) or 10**-MOST_DECIMALS <= abs(value) < 10**-decimals
        else f"{value:z.{decimals}f}"
        for value in values.astype(float)
    ]


def kind_of(texts: list[str]) -> str:
    if {"+", "−"} & set(texts) and max(map(len, texts)) == 1:
        return "mark"
    if all(NUMBER.fullmatch(text) for text in texts):
        return "number"
    return "prose" if max(map(len, texts)) > PROSE else "word"


def cell(value: Any, digits: int = 3) -> str:
    """A value in words. Years and counts stay whole, and others keep up to `digits` figures."""
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    number = float(value) if abs(float(value)) >= 10**-MOST_DECIMALS else 0.0
    if number.is_integer() or abs(number) >= 10 ** (digits - 1):
        return f"{number:.0f}"
    return f"{round(number, digits):.{digits}g}" if abs(number) >= 10**-digits else f"{number:.1g}"
