"""Resampling the scores that pair each forecast with its observation."""

import numpy as np

from biasflow.evaluation.case import Case
from biasflow.evaluation.ranking.resampled import Resampled
from biasflow.evaluation.seasonal.hindcast import stations_of
from biasflow.scores.bootstrap import year_counts
from biasflow.scores.ensembles import crps
from biasflow.scores.terciles import rps
from biasflow.series.dates import Integers
from biasflow.series.record import Floats, mean


def paired_error(case: Case, tested: tuple[int, ...], metric: str) -> Resampled:
    """RMSE, MAE or CRPS, each of which is a ratio of two sums over the `tested` years."""
    observed, simulated = case.days
    sums = np.zeros((2, len(observed.stations), len(tested)))
    for place, year in enumerate(tested):
        days = case.years == year
        errors = daily_errors(simulated.values[:, :, days], observed.values[:, 0, days], metric)
        sums[:, :, place] = np.nansum(errors, axis=1), (~np.isnan(errors)).sum(axis=1)
    value, resampled, freedom = ratio(case, *sums)
    if metric == "rmse":
        value, resampled = np.sqrt(value), np.sqrt(resampled)
    return Resampled.of(value, resampled - value[:, None], freedom)


def daily_errors(members: Floats, observed: Floats, metric: str) -> Floats:
    if metric == "crps":
        return crps(members, observed)
    return np.abs(mean(members, axis=1) - observed) ** (2 if metric == "rmse" else 1)


def tercile_skill(case: Case, tested: tuple[int, ...]) -> Resampled:
    """RPSS. Each year keeps its terciles, which are those of the other years."""
    sums = np.zeros((2, len(case.days[0].stations), len(tested)))
    for row, years, (counts, observed, reference) in stations_of(case):
        scores = rps(counts, observed), rps(reference, observed)
        sums[:, row, np.searchsorted(tested, years)] = scores
    value, resampled, freedom = ratio(case, *sums)
    return Resampled.of(1 - value, value[:, None] - resampled, freedom)


def ratio(case: Case, above: Floats, below: Floats) -> tuple[Floats, Floats, Integers]:
    """Of sums by station and year: the ratio of their totals, its resamples, and its freedom."""
    counts = year_counts(above.shape[1], case.study["scores"]["resamples"], case.study["seed"])
    counts = np.column_stack([np.ones(len(counts)), counts])
    totals = below @ counts
    ratios = above @ counts / np.where(totals > 0, totals, np.nan)
    return ratios[:, 0], ratios[:, 1:], (below > 0).sum(axis=1) - 1
