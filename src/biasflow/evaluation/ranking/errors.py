"""Resampling the scores that pair each forecast with its observation."""

import numpy as np

from biasflow.evaluation.case import Case
from biasflow.evaluation.ranking.properties import anomalies
from biasflow.evaluation.ranking.resampled import Resampled
from biasflow.evaluation.seasonal.hindcast import stations_of
from biasflow.evaluation.yearly import delivered
from biasflow.scores.bootstrap import year_counts
from biasflow.scores.ensembles import crps
from biasflow.scores.terciles import rps
from biasflow.series.dates import Integers
from biasflow.series.record import Floats, mean

# Daily forecasts are drawn in equal blocks of four weeks or more, which outlast a spell of weather.
BLOCK_DAYS, MOST_BLOCKS = 28, 40


def paired_error(case: Case, tested: tuple[int, ...], metric: str) -> Resampled:
    """RMSE, MAE or CRPS, each of which is a ratio of two sums over the `tested` years."""
    observed, simulated = case.days
    if metric == "crps":
        errors = crps(simulated.values, observed.values[:, 0])
    else:
        errors = np.abs(delivered(case, simulated) - observed.values)
        errors = mean(errors ** (2 if metric == "rmse" else 1), axis=1)
    sums = in_blocks(case, tested, np.stack([np.nan_to_num(errors), ~np.isnan(errors)]))
    value, resampled, freedom = ratio(case, *sums)
    if metric == "rmse":
        value, resampled = np.sqrt(value), np.sqrt(resampled)
    return Resampled.of(value, resampled - value[:, None], freedom)


def in_blocks(case: Case, tested: tuple[int, ...], daily: Floats) -> Floats:
    """Sum the last axis by year, or for daily forecasts by block. All series share the blocks."""
    blocks, labels = np.array(tested), case.years
    if case.study["kind"] == "ensemble" and not case.monthly:
        gauged = np.concatenate([g.dates.ordinal[g.present.any(axis=0)] for g, _ in case.folds])
        count = int(np.clip(len(gauged) // BLOCK_DAYS, 1, MOST_BLOCKS))
        labels = np.searchsorted(gauged, case.days[0].dates.ordinal) * count // max(len(gauged), 1)
        blocks = np.arange(count)
    return daily @ (labels[:, None] == blocks).astype(float)


def timing(case: Case, tested: tuple[int, ...]) -> Resampled:
    """The correlation of the series' anomalies with the gauge's."""
    observed, simulated = map(anomalies, case.days)
    both = ~np.isnan(observed + simulated)
    x, y = np.where(both, simulated, 0), np.where(both, observed, 0)
    sums = in_blocks(case, tested, np.stack([x * y, x * x, y * y]).sum(axis=2))
    counts = year_counts(sums.shape[2], case.study["scores"]["resamples"], case.study["seed"])
    xy, xx, yy = sums @ np.column_stack([np.ones(len(counts)), counts])
    found = np.where(yy > 0, xy / np.sqrt(np.maximum(xx * yy, 1e-24)), np.nan)
    return Resampled.of(found[:, 0], found[:, 1:] - found[:, :1], (sums[2] > 0).sum(axis=1) - 1)


def tercile_skill(case: Case, tested: tuple[int, ...]) -> Resampled:
    """RPSS. Each year keeps its terciles, which are those of its fold."""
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
