"""The papers. Each folder arranges one paper's own outputs from its study's results.

    __init__.py   PAPER, which says what the pages tell of it
    tables.py     tables(results), yielding `Table`s
    figures.py    figures(results), yielding `Plate`s
    claims.py     numbers(results), claims(results), our_checks(results) and printed_checks()
    records.py    numbers(gauges) and claims(gauges), if IRIMO's monthly file has its gauges

`paper.module` in a study names the folder. `paper.data` is "example" for real data from elsewhere,
"copy" for public copies of its gauges, or "stand_in" where other observations replace them.
Its other keys are that paper's settings.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, NamedTuple

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.runtime.layout import CONFIG
from biasflow.series.aggregate import annual
from biasflow.series.record import Record
from biasflow.study.names import label

# Whether a statement holds (None if these results cannot tell), and the figures that say why.
Verdict = tuple[bool | None, str]
# A statement with one of these was not tested at all.
NO_SCORES: Verdict = None, "These data do not give the scores that it needs."
ELSEWHERE: Verdict = None, "It is about the paper's place. These data come from elsewhere."


class Paper(NamedTuple):
    citation: str
    question: str
    finding: str  # the authors', not ours
    rebuilt: str
    setup: str
    assumptions: tuple[str, ...]  # ours, where the paper is silent
    order: tuple[str, ...]  # how the names of its figures and tables begin, in its order
    cover: str  # the same for the figure on its card
    main: tuple[str, ...]  # the same for the claims and checks that the index shows
    rain: bool = True  # whether it is about rain


class Table(NamedTuple):
    """A table with its file name (no ending, such as table1_scores) and caption."""

    name: str
    caption: str
    frame: pd.DataFrame
    # For the page: the same in the paper's layout, made with `layouts.beside`.
    shown: pd.DataFrame | None = None


class Number(NamedTuple):
    """A printed number (or range, or word) beside ours; `ours` is None where we have none."""

    source: str  # where the paper prints it: "Table 1", "Text"
    item: str
    published: float | str
    ours: float | str | None
    note: str = ""


class Claim(NamedTuple):
    """A statement about methods, with its `Verdict`. It can be tested on data from anywhere.

    Its evidence begins with a sentence that can stand alone.
    """

    text: str
    holds: bool | None
    evidence: str

    @property
    def about(self) -> Literal["methods", "place"]:
        """Not a field, since programs unpack a claim into three."""
        return "methods"


class PlaceClaim(Claim):
    """A statement about the paper's own place, or about a model there."""

    @property
    def about(self) -> Literal["place"]:
        return "place"


def on_example(results: Results) -> bool:
    return results.study.get("paper", {}).get("data") == "example"


def like_the_paper(results: Results, caption: str) -> str:
    """On an example, a caption says that its figure or table is not the paper's own."""
    return (
        "Like the paper's " * (on_example(results) and caption.startswith(("Fig.", "Table")))
        + caption
    )


def of_place(results: Results, text: str, test: Callable[..., Verdict], *given: Any) -> Claim:
    """A claim about the place. `test(*given)` is not called on data from elsewhere."""
    return PlaceClaim(text, *(ELSEWHERE if on_example(results) else test(*given)))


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
            value = "from {:zg} to {:zg}".format(*(round(float(end), 2) for end in value))
        printed = row.value if pd.notna(row.value) else f"from {row.low:g} to {row.high:g}"
        note = row.note
        if item not in ours and row.quantity not in ours:
            note = "; ".join(filter(None, (note, "not computed here")))
        yield Number(
            "Text", item if row.unit == "1" else f"{item} ({row.unit})", printed, value, note
        )


def annual_rain(paper: str, rain: Record, first: int, last: int) -> pd.DataFrame:
    """The complete years' totals, by name, at those of a paper's stations that a record has."""
    names = pd.read_csv(CONFIG / "stations" / f"{paper}.csv", dtype=str).set_index("id")["name"]
    years, totals = annual(rain.in_years(range(first, last + 1)), total=True)
    table = pd.DataFrame(totals[:, 0].T, years, list(rain.stations))
    return table.filter(list(names.index)).rename(columns=names)


def in_order(values: pd.Series, decimals: int = 3) -> str:
    """Labelled values as the evidence of a claim: "LOCI 0.142; Raw model 0.421"."""
    pairs = values.dropna().items()
    return "; ".join(f"{label(name)} {value:z.{decimals}f}" for name, value in pairs)
