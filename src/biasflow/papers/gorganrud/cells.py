"""The paper's names, and scores by cell: one station, lead and season."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import special

from biasflow.evaluation.results import Results
from biasflow.scores.terciles import no_skill_error
from biasflow.series.dates import MONTH_LENGTHS

METHODS = {
    "Raw": "raw",
    "LS": "linear_scaling",
    "Ptr": "power_transform",
    "EQM": "eqm",
    "PQM": "pqm",
    "GPQM": "gpqm",
}
# The paper tried this too, and left it out of its figures and tables.
WEIBULL = "pqm_weibull"
CELL = ["lead_months", "period", "station"]


def leads(results: Results) -> dict[str, int]:
    """Each model's lead: the number in a name such as lead1, or else its place among the models."""
    found = (re.fullmatch(r"lead(\d+)", model) for model in results.models)
    return {
        model: int(name[1]) if name else place
        for place, (model, name) in enumerate(zip(results.models, found, strict=True))
    }


def as_cells(results: Results, rows: pd.DataFrame) -> pd.DataFrame:
    """The seasons' rows of a table of scores, with the paper's words for lead and season."""
    rows = rows[rows["subset"].isin(results.study["seasons"])].rename(columns={"subset": "period"})
    return rows.assign(lead_months=rows["model"].map(leads(results)))


def by_cell(
    results: Results, metric: str, protocol: str = "held_out", methods: Iterable[str] = ()
) -> pd.DataFrame:
    """A score with a row for each cell and a column for each method: by default, the paper's."""
    scores = results.scores
    rows = scores[(scores["metric"] == metric) & (scores["protocol"] == protocol)]
    table = as_cells(results, rows).pivot(index=CELL, columns="method", values="value")
    return table.reindex(columns=list(methods or METHODS.values()))


def stars(p: pd.Series) -> pd.Series:
    """2 for 95% significance, 1 for 90%."""
    return (p <= 0.05).astype(int) + (p <= 0.1)


def stars_for(rocss: pd.Series, sample: pd.Series | int) -> pd.Series:
    """The stars of a one-sided test on a sample of this size, a third of which has the event."""
    sizes = np.broadcast_to(sample, len(rocss))
    errors = [no_skill_error(size / 3, 2 * size / 3) for size in sizes]
    return stars(special.ndtr(-rocss / errors))


def days_in(months: list[int]) -> int:
    return int(MONTH_LENGTHS[np.array(months) - 1].sum())
