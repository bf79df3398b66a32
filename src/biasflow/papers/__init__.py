"""The papers. Each folder arranges one paper's own outputs from its study's results.

    __init__.py   CITATION
    tables.py     tables(results), yielding `Table`s
    figures.py    figures(results), yielding `Plate`s
    claims.py     numbers(results), claims(results) and printed_checks()

`paper.module` in a study names the folder; its other keys are that paper's settings.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from biasflow.runtime.layout import CONFIG


class Table(NamedTuple):
    """A table with its file name (no ending, such as table1_scores) and caption."""

    name: str
    caption: str
    frame: pd.DataFrame


class Number(NamedTuple):
    """A printed number (or range, or word) beside ours; `ours` is None where we have none."""

    source: str  # where the paper prints it: "Table 1", "Text"
    item: str
    published: float | str
    ours: float | str | None
    note: str = ""


class Claim(NamedTuple):
    """A statement, whether it holds (None if these results cannot tell), and the figures why."""

    text: str
    holds: bool | None
    evidence: str


def published(paper: str, table: str) -> pd.DataFrame:
    """A printed table, as a language model transcribed it (config/published/README.md)."""
    return pd.read_csv(CONFIG / "published" / paper / f"{table}.csv")


def quoted_numbers(paper: str, ours: Mapping[str, Any]) -> Iterator[Number]:
    """The numbers in a paper's text. `ours` is keyed by "quantity, case" or by quantity alone,
    and holds a number, or a (low, high) pair for a range."""
    for row in published(paper, "text_results").fillna({"case": "", "note": ""}).itertuples():
        item = f"{row.quantity}, {row.case}".removesuffix(", ")
        value = ours.get(item, ours.get(row.quantity))
        if isinstance(value, tuple):
            value = f"from {value[0]:.4g} to {value[1]:.4g}"
        printed = row.value if pd.notna(row.value) else f"from {row.low:g} to {row.high:g}"
        yield Number(
            "Text", item if row.unit == "1" else f"{item} ({row.unit})", printed, value, row.note
        )


def in_order(values: pd.Series, decimals: int = 3) -> str:
    """Labelled values as the evidence of a claim: "loci 0.142, raw 0.421"."""
    return ", ".join(f"{name} {value:.{decimals}f}" for name, value in values.items())
