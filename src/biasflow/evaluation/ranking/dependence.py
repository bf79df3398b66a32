"""The scorecard's rows on how the variables of a study go together from day to day."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from biasflow.engine.chain import joined
from biasflow.evaluation.ranking.resampled import Resampled
from biasflow.evaluation.ranking.scorecard import COLUMNS, verdicts
from biasflow.evaluation.results import Results
from biasflow.scores.bootstrap import year_counts
from biasflow.series.aggregate import at_common_step
from biasflow.series.record import Floats, Record, mean, paired

# A loss matters if the error of the correlation grows by more than this.
MARGIN = 0.05
FEWEST_DAYS = 10
# Their days are not the model's weather.
NOT_SCORED = ("replays_observed", "gives_quantiles")


def dependence_table(parts: list[Results]) -> pd.DataFrame:
    """For each pair of variables, the methods that both have."""
    rows = []
    for one, other in combinations(parts, 2):
        variable, metric = one.study["variable"], f"correlation_with_{other.study['variable']}"
        for model in filter(other.models.__contains__, one.models):
            rows += [
                (variable, model, method, "dependence", metric, *found)
                for method, *found in verdicts(errors(one, other, model), MARGIN)
            ]
    return pd.DataFrame(rows, columns=COLUMNS)


def errors(one: Results, other: Results, model: str) -> dict[str, Resampled]:
    """By method and station, the size of the error of each month's correlation, averaged."""
    plan, settings = one.plan(model), one.study
    years = np.intersect1d(plan.tested, other.plan(model).tested)
    stations = tuple(filter(set(other.observed.stations).__contains__, one.observed.stations))
    if not len(years) or not stations:
        return {}
    draws = year_counts(len(years), settings["scores"]["resamples"], settings["seed"])
    weights = np.vstack([np.ones(len(years)), draws.T])

    def monthly(*both: Record) -> Floats:
        a, b = paired(*(plan.cut(each.at(stations), tuple(years)) for each in both))
        year = a.dates.season_year(plan.first_month)[:, None] == years
        months = (a.dates.month == month for month in range(1, 13))
        return np.stack(
            [correlations(a.values[..., m], b.values[..., m], year[m], weights) for m in months]
        )

    found, gauges = {}, None
    for method in filter(other.methods(model, "held_out").__contains__, one.methods(model)):
        if any(one.declares(model, method, trait) for trait in NOT_SCORED):
            continue
        series = [joined(part.held_out(model, method)) for part in (one, other)]
        a, b, *observed = at_common_step(*series, one.observed, other.observed)
        if a.members == b.members:
            gauges = monthly(*observed) if gauges is None else gauges
            error = mean(abs(monthly(a, b) - gauges), axis=0)
            departures = error[:, 1:] - mean(error[:, 1:])[:, None]
            freedom = np.full(len(stations), len(years) - 1)
            found[method] = Resampled.of(error[:, 0], departures, freedom)
    return found


def correlations(a: Floats, b: Floats, year: np.ndarray, weights: Floats) -> Floats:
    """Spearman's, by station and by each row of `weights`, which says how often a year counts."""
    there = ~np.isnan(a + b)
    if not there.any():
        return np.full((len(a), len(weights)), np.nan, dtype=np.float32)
    flat = (np.where(there, each, np.inf).reshape(len(a), -1) for each in (a, b))
    x, y = (rankdata(each, axis=1).reshape(a.shape) * there for each in flat)
    n, sx, sy, sxx, syy, sxy = (
        (term.sum(axis=1) @ year.astype(float)) @ weights.T
        for term in (there, x, y, x * x, y * y, x * y)
    )
    spread = (n * sxx - sx**2) * (n * syy - sy**2)
    spread = np.where((spread > 0) & (n >= FEWEST_DAYS), spread, np.nan)
    return ((n * sxy - sx * sy) / np.sqrt(spread)).astype(np.float32)
