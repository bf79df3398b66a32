"""tables/tercile_forecast.csv: the chances of each tercile in seasons not yet observed."""

import logging
from collections.abc import Iterator

import numpy as np
import pandas as pd

from biasflow.engine.folds import Plan
from biasflow.engine.terciles import terciles_of
from biasflow.evaluation.results import Results
from biasflow.evaluation.seasonal.calibration import calibrated, fitted
from biasflow.evaluation.seasonal.hindcast import FEWEST_YEARS
from biasflow.evaluation.seasonal.skill import CHANCES
from biasflow.scores.terciles import CATEGORIES, category_counts, probabilities
from biasflow.series.aggregate import at_common_step, season_means
from biasflow.series.record import Floats, Record, mean
from biasflow.study.contents import new_forecasts

LABELS = ["model", "run", "method", "station", "subset", "year"]
NUMBERS = ["members", *CHANCES, "ensemble_mean", "observed_lower", "observed_upper"]
SHARES = [f"share_{name}" for name in CATEGORIES]
NEEDS = f"It needs all the months of one of `seasons`, and {FEWEST_YEARS} such years of hindcast."


def forecast_table(results: Results) -> pd.DataFrame:
    """A row for each further run, method, station, season and year, with the held-out RPSS."""
    rows: list[tuple] = []
    for model, run in new_forecasts(results.study):
        before, plan = len(rows), results.plan(model)
        for method in results.methods(model):
            if not results.declares(model, method, "replays_observed"):
                series = results.series(model, method, run), results.series(model, method)
                found = outlook(results, plan, *series, results.observed)
                rows += [(model, run, method, *row) for row in found]
        if len(rows) == before:
            logging.getLogger(__name__).warning(
                f"{results.study['name']}, {model}: run {run} gives no tercile forecast. {NEEDS}"
            )
    return calibrated_table(results, rows)


def calibrated_table(results: Results, rows: list[tuple]) -> pd.DataFrame:
    """`rows` hold shares of the members. Without a held-out hindcast, those get no trust."""
    keys = ["model", "method", "subset", "station"]
    rpss = results.scores.query("metric == 'rpss' and protocol == 'held_out'")
    table = pd.DataFrame(rows, columns=LABELS + NUMBERS)
    table = table.join(rpss.set_index(keys)["value"].rename("held_out_rpss"), on=keys)
    table[SHARES] = shares = table[CHANCES].to_numpy(float)
    trust, skill = np.zeros(len(table)), np.full(len(table), np.nan)
    places = table.groupby(keys[:3]).indices
    for key, hindcast in results.table("tercile_hindcast").groupby(keys[:3]):
        if (own := places.get(key)) is not None:
            trust[own], by_station = fitted(hindcast)
            skill[own] = by_station.reindex(table["station"].iloc[own])
    table[CHANCES] = calibrated(shares, trust[:, None])
    return table.assign(trust=trust, calibrated_rpss=skill)


def outlook(results: Results, plan: Plan, *series: Record) -> Iterator[tuple]:
    """A forecast's members, counted in the terciles of the hindcast that the same fit has
    corrected. `series` are those two and the gauges."""
    forecast, hindcast, observed = at_common_step(*series)
    for season, months in results.study["seasons"].items():
        years, members = season_means(forecast, months, plan.first_month)
        ours, gauges = (climate(each, months, plan) for each in (hindcast, observed))
        for row, station in enumerate(observed.stations):
            counts = category_counts(members[row].T, ours[row])
            for at in np.flatnonzero(counts.any(axis=1)):
                chances, middle = probabilities(counts[at]), mean(members[row, :, at])
                yield station, season, years[at], counts[at].sum(), *chances, middle, *gauges[row]


def climate(record: Record, months: list[int], plan: Plan) -> Floats:
    """Each station's two terciles over the calibration years; NaN where these are too few."""
    means = season_means(plan.cut(record, plan.calibration), months, plan.first_month)[1]
    return terciles_of(means, FEWEST_YEARS)
