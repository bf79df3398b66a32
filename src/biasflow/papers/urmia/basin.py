"""Annual rain of the basin, which is taken to be the mean of its stations."""

import numpy as np
import pandas as pd

from biasflow.contract.context import Context
from biasflow.engine.apply import apply
from biasflow.engine.folds import training_pair
from biasflow.evaluation.results import Results
from biasflow.series.aggregate import annual, at_common_step
from biasflow.series.record import Record
from biasflow.study.methods import method_of
from biasflow.study.names import run_label

METHODS = {
    "LS": "linear_scaling",
    "LOCI": "loci",
    "PT": "power_transform",
    "DM": "distribution_mapping",
    "DC": "delta_change",
}
Projections = dict[tuple[str, str], pd.DataFrame]
# The paper counts the dry and wet years of 2026-2050 from 2021.
COUNTED_FROM = {(2026, 2050): 2021}


def yearly(results: Results, record: Record) -> pd.DataFrame:
    """Annual totals, with a row for each year and a column for each station that has a gauge."""
    years, totals = annual(record, total=True)
    table = pd.DataFrame(totals[:, 0].T, years, list(record.stations))
    return table.loc[:, results.observed.present.any(axis=1)]


def basin_mean(table: pd.DataFrame) -> pd.Series:
    """The mean of the stations. One that lacks a year counts as far from normal as the others."""
    normals = table.mean().dropna()
    return table.sum(axis=1, min_count=1) / (table.notna() * normals).sum(axis=1) * normals.mean()


def past(results: Results, method: str) -> pd.DataFrame:
    """`yearly` in the calibration years, of a method, "raw" or "observed"."""
    model = results.models[0]
    plan = results.plan(model)
    record = results.observed if method == "observed" else results.series(model, method)
    return yearly(results, plan.cut(record, plan.calibration))


def projections(results: Results) -> Projections:
    """`yearly` by delta change, for each period and scenario.

    As in the paper, the observed years are replayed in order from the period's first year.
    """
    study, model = results.study, results.models[0]
    plan, entry = results.plan(model), study["methods"]["delta_change"]
    both = at_common_step(results.observed, results.series(model))
    observed, historical = training_pair(study, plan, plan.calibration, *both)
    tables = {}
    for run in (run for run in results.runs(model) if run != "historical"):
        scenario, whole = run_label(run), results.series(model, run=run)
        for period, (first, last) in study["periods"].items():
            future = whole.in_years(range(first, last + 1))
            changed = apply(
                method_of(entry), entry["options"], future, observed, historical, Context(True)
            )
            table = yearly(results, changed)
            tables[period, scenario] = table.set_axis(table.index - table.index[0] + first).loc[
                :last
            ]
    return tables


def counted_years(results: Results, period: str, table: pd.DataFrame) -> pd.Series:
    """Basin rain in the years that the paper counts. The observed ones repeat if need be."""
    first, last = results.study["periods"][period]
    basin, start = basin_mean(table), COUNTED_FROM.get((first, last))
    if start is None:
        return basin
    return pd.Series(np.resize(basin, last + 1 - start), range(start, last + 1))
