"""Resampling the scores that pair each forecast with its observation."""

import numpy as np

from biasflow.evaluation.case import Case
from biasflow.evaluation.properties import anomalies
from biasflow.evaluation.ranking.resampled import Resampled
from biasflow.evaluation.seasonal.hindcast import stations_of
from biasflow.evaluation.yearly import delivered
from biasflow.scores.bootstrap import Formula
from biasflow.scores.ensembles import crps
from biasflow.scores.errors import from_sums, terms
from biasflow.scores.terciles import rps
from biasflow.series.record import Floats

# Daily forecasts are drawn in equal blocks of four weeks or more, which outlast a spell of weather.
BLOCK_DAYS, MOST_BLOCKS = 28, 40


def paired_error(case: Case, tested: tuple[int, ...], metric: str) -> Resampled:
    """RMSE, MAE or CRPS over the `tested` years."""
    observed, simulated = case.days[0].values[:, 0], case.days[1]
    if metric == "crps":
        daily = crps(simulated.values, observed)
        sums = in_blocks(case, tested, np.stack([~np.isnan(daily), np.nan_to_num(daily)]))
        return drawn(case, sums, lambda sums: {metric: ratio(sums)}, metric)
    members = delivered(case, simulated).swapaxes(0, 1)
    sums = np.mean([in_blocks(case, tested, terms(one, observed)) for one in members], axis=0)
    return drawn(case, sums, from_sums, metric)


def in_blocks(case: Case, tested: tuple[int, ...], daily: Floats) -> Floats:
    """Sum the last axis by year, or for daily forecasts by block. All series share the blocks."""
    blocks, labels = np.array(tested), case.years
    if case.kind.daily_forecast and not case.monthly:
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
    sums = in_blocks(case, tested, np.stack([y * y, x * x, x * y]).sum(axis=2))

    def correlation(sums: Floats) -> dict[str, Floats]:
        yy, xx, xy = sums
        return {"": np.where(yy > 0, xy / np.sqrt(np.maximum(xx * yy, 1e-24)), np.nan)}

    return drawn(case, sums, correlation)


def tercile_skill(case: Case, tested: tuple[int, ...]) -> Resampled:
    """RPSS. Each year keeps its terciles, which are those of its fold."""
    sums = np.zeros((2, len(case.days[0].stations), len(tested)))
    for row, years, (counts, observed, reference) in stations_of(case):
        scores = rps(reference, observed), rps(counts, observed)
        sums[:, row, np.searchsorted(tested, years)] = scores
    return drawn(case, sums, lambda sums: {"": 1 - ratio(sums)})


def ratio(sums: Floats) -> Floats:
    return sums[1] / np.where(sums[0] > 0, sums[0], np.nan)


def drawn(case: Case, sums: Floats, formula: Formula, metric: str = "") -> Resampled:
    """A year counts towards the freedom if its first sum is not 0."""
    value, draws = case.resampled(sums, formula)[metric]
    return Resampled.of(value, draws - value[:, None], (sums[0] > 0).sum(axis=1) - 1)
