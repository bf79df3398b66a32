"""Resampling the scores that compare distributions fold by fold.

Each year is boiled down to a few sums, so that a draw of years is a matrix product.
"""

import numpy as np

from biasflow.engine.folds import Plan
from biasflow.evaluation.case import Case
from biasflow.evaluation.ranking.resampled import Resampled
from biasflow.scores.bootstrap import counts_within, year_counts
from biasflow.scores.distributions import sorted_samples, wasserstein
from biasflow.series.dates import Integers
from biasflow.series.record import Floats, Record, mean

LAYERS = 20
STATIONS_AT_ONCE = 32


def distance(case: Case, plan: Plan, metric: str) -> Resampled:
    """Years are drawn within their folds; where a fold has only one, the folds are drawn.

    A year that is drawn twice counts twice wherever it appears, so replayed training years are
    resampled too. Repeating years makes any two samples look further apart. The departures are
    therefore taken from the mean of the resamples, which removes that rise and keeps the spread.
    """
    resamples, seed = case.study["scores"]["resamples"], case.study["seed"]
    groups = [fold.test for fold in plan.folds]
    within = len(groups) == 1 or min(map(len, groups)) > 1
    if within:
        weights = np.ones((len(groups), resamples))
        if never_tested := tuple(year for year in plan.calibration if year not in plan.tested):
            groups.append(never_tested)
        draws = counts_within([len(group) for group in groups], resamples, seed)
    else:
        weights = year_counts(len(groups), resamples, seed)
        draws = weights.repeat([len(group) for group in groups], axis=0)
    counts = dict(zip((year for group in groups for year in group), draws, strict=True))

    stations = len(case.folds[0][0].stations)
    sizes, years = np.full((2, stations, len(plan.folds)), np.nan)
    shifts = np.zeros((stations, resamples))
    for place, (observed, simulated) in enumerate(case.like_for_like()):
        if not len(observed.dates) or not len(simulated.dates):
            continue
        sizes[:, place], edges = measured(observed, simulated, metric)
        if within or not case.has_days:
            sides = [layer_sums(r, edges, case.first_month) for r in (observed, simulated)]
            whole = {} if within else dict.fromkeys(groups[place], np.ones(resamples))
            shifts += np.nan_to_num(departures_of(sides, counts | whole))
            years[:, place] = (sides[0][1][:, 0] > 0).sum(axis=1)
    value, scored = mean(sizes), ~np.isnan(sizes)
    folds = scored.sum(axis=1)
    with np.errstate(invalid="ignore"):
        resampled = np.nan_to_num(sizes) @ weights / (scored @ weights) + shifts / folds[:, None]
    freedom = np.where(scored, years - 1, 0).sum(axis=1).astype(int) if within else folds - 1
    return Resampled.of(value, resampled - value[:, None], freedom)


def measured(observed: Record, simulated: Record, metric: str) -> tuple[Floats, Floats]:
    """By station, one fold's exact score and the lower edges of the layers that resample it."""
    pairs = list(
        zip(sorted_samples(observed.values), sorted_samples(simulated.values), strict=True)
    )
    sizes = np.full(len(pairs), np.nan)
    edges = np.zeros((len(pairs), LAYERS if metric == "wasserstein" else 1))
    shares = np.arange(edges.shape[1]) / edges.shape[1]
    for row, (theirs, ours) in enumerate(pairs):
        if theirs.size and ours.size:
            exact = wasserstein(ours, theirs) if len(shares) > 1 else ours.mean() - theirs.mean()
            sizes[row] = abs(exact)
            distinct = theirs[np.diff(theirs, prepend=-np.inf) > 0]  # so dry days take one edge
            edges[row] = distinct[(shares * len(distinct)).astype(int)]
            edges[row, 0] = min(theirs[0], ours[0])
    return sizes, edges


def layer_sums(record: Record, edges: Floats, first_month: int) -> tuple[Integers, Floats]:
    """The years, and by (station, 1 + layer, year) the count of values and the sum in each layer.

    A value gives each layer the part of itself that lies between the layer's edges. The mean in
    a layer is then the area above the distribution function there, and the differences of two
    samples' means add up, in size, to their Wasserstein distance (a little less, if the functions
    cross inside a layer). With one layer they give the bias.
    """
    labels = record.dates.season_year(first_month)
    years = np.unique(labels)
    sums = np.zeros((len(edges), 2 + edges.shape[1], len(years)))
    for place, year in enumerate(years):
        values = record.values[:, :, labels == year].reshape(len(edges), -1)
        sums[:, 0, place] = (~np.isnan(values)).sum(axis=1)
        for layer, edge in enumerate(edges.T, start=1):
            sums[:, layer, place] = np.fmax(values - edge[:, None], 0).sum(axis=1)
    sums[:, 1:-1] -= sums[:, 2:]
    return years, sums[:, :-1].astype(np.float32)


def departures_of(sides: list[tuple[Integers, Floats]], counts: dict[int, Floats]) -> Floats:
    """By station and resample, the distance between two records less its mean over the draws."""
    draws = [np.array([counts[year] for year in years], dtype=np.float32) for years, _ in sides]
    distances = []
    for start in range(0, len(sides[0][1]), STATIONS_AT_ONCE):
        first, second = (
            sums[start : start + STATIONS_AT_ONCE] @ drawn
            for (_, sums), drawn in zip(sides, draws, strict=True)
        )
        with np.errstate(invalid="ignore"):
            differences = first[:, 1:] / first[:, :1] - second[:, 1:] / second[:, :1]
        distances.append(np.abs(differences).sum(axis=1))
    resampled = np.concatenate(distances)
    return resampled - mean(resampled)[:, None]
