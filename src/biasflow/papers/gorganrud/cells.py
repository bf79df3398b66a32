"""The paper's names, and scores by cell: one station, lead and season."""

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
LEADS = {"lead0": 0, "lead1": 1, "lead2": 2}
CELL = ["lead_months", "period", "station"]


def as_cells(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of a table of scores that the paper has, with its words for lead and season."""
    kept = rows["model"].isin(LEADS) & rows["method"].isin(METHODS.values())
    rows = rows[kept & (rows["subset"] != "all")].rename(columns={"subset": "period"})
    return rows.assign(lead_months=rows["model"].map(LEADS))


def by_cell(results: Results, metric: str, protocol: str = "held_out") -> pd.DataFrame:
    """A score with a row for each cell and a column for each method."""
    scores = results.scores
    rows = as_cells(scores[(scores["metric"] == metric) & (scores["protocol"] == protocol)])
    table = rows.pivot(index=CELL, columns="method", values="value")
    return table.reindex(columns=list(METHODS.values()))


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
