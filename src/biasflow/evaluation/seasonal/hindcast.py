"""A hindcast's tercile forecasts and their skill, station by station."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from biasflow.evaluation.case import Case
from biasflow.scores.terciles import (
    CATEGORIES,
    Estimate,
    Hindcast,
    classify,
    mean_of,
    probabilities,
    rocss,
    rps,
    skill,
    thresholds,
)
from biasflow.series.dates import Integers

FEWEST_YEARS = 4


class Station(NamedTuple):
    """A station's place in the study, the years that can be verified there, and their terciles."""

    row: int
    years: Integers
    terciles: Hindcast


def stations_of(case: Case) -> Iterator[Station]:
    """The stations with enough years. Held out, terciles are those of each fold's training."""
    if not case.kind.by_season or not case.has_days:
        return
    years, observed, members = case.season_means
    for row, (gauge, forecast) in enumerate(zip(observed, members, strict=True)):
        whole = ~np.isnan(gauge) & ~np.isnan(forecast).all(axis=0)
        if whole.sum() < FEWEST_YEARS:
            continue
        if case.climates is None:
            climate, limits = gauge[None, whole], thresholds(forecast[:, whole].reshape(1, -1))
        else:
            known = case.climates[case.subset]
            folds = np.array([known.fold_of[year] for year in years])
            whole &= ~np.isnan(known.terciles[folds, row, 0])
            climate, limits = known.gauges[folds[whole], row], known.terciles[folds[whole], row]
        if whole.sum() >= FEWEST_YEARS:
            terciles = classify(gauge[whole], forecast.T[whole], climate, limits)
            yield Station(row, years[whole], terciles)


def estimates(case: Case, terciles: Hindcast) -> dict[str, Estimate]:
    """RPS, RPSS and their fair forms, and the ROCSS of each category.

    Held out, climatology is an ensemble of other years, and the fair RPSS corrects it as well.
    """
    counts, observed, reference = terciles
    score = partial(rps, observed=observed)
    found = {"rps": mean_of(score(counts)), "rpss": skill(score(counts), score(reference))}
    if not case.gives_quantiles:
        fair = score(counts, fair=True)
        found["fair_rps"] = mean_of(fair)
        found["fair_rpss"] = skill(fair, score(reference, fair=case.protocol == "held_out"))
    chances = probabilities(counts)
    for place, name in enumerate(CATEGORIES):
        found[f"rocss_{name}"] = rocss(chances[:, place], observed == place)
    return found


def gains(ours: Station, raw: Station) -> dict[str, Estimate]:
    """How much RPSS and ROCSS rise from raw to corrected, paired by year."""
    _, here, there = np.intersect1d(ours.years, raw.years, return_indices=True)
    if len(here) < FEWEST_YEARS:
        return {}
    counts, observed, reference = (part[here] for part in ours.terciles)
    rival = raw.terciles.counts[there]
    found = {}
    if (climatology := rps(reference, observed).mean()) > 0:
        found["rpss"] = mean_of((rps(rival, observed) - rps(counts, observed)) / climatology)
    for place, name in enumerate(CATEGORIES):
        chance, other = (probabilities(each)[:, place] for each in (counts, rival))
        found[f"rocss_{name}"] = rocss(chance, observed == place, other)
    return found
