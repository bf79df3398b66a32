"""Scores of the distribution: the series' property minus the gauge's.

Held out they are computed fold by fold and averaged in size, each fold by its days. Pooled, the
training years add up to the observed record, and reusing observations would score a perfect 0.
"""

from collections.abc import Callable, Iterator

import numpy as np

from biasflow.evaluation.case import Case, Score
from biasflow.scores.distributions import (
    annual_cycle,
    mean_spell,
    percentile,
    share_wet,
    sorted_samples,
    variance,
    wasserstein,
    weighted_mean,
)
from biasflow.series.aggregate import annual
from biasflow.series.record import Floats, Record, mean
from biasflow.series.wet_days import least_wet
from biasflow.study.types import FORECASTS


def scores(case: Case) -> Iterator[Score]:
    if not case.has_distribution:
        return
    yield from (Score(*found) for found in over_folds(case, differences).items())
    if case.study["kind"] not in FORECASTS:
        months = [over_folds(case.in_months([month]), distance) for month in range(1, 13)]
        if distances := [each["wasserstein"] for each in months if each]:
            yield Score("monthly_wasserstein", mean(np.stack(distances, axis=1)))


def over_folds(
    case: Case, measure: Callable[[Case, Record, Record], dict[str, Floats]]
) -> dict[str, Floats]:
    pairs = [pair for pair in case.like_for_like if all(len(each.dates) for each in pair)]
    folds = [measure(case, *pair) for pair in pairs]
    days = np.transpose([observed.present.sum(axis=1) for observed, _ in pairs])
    found = {}
    for metric in folds[0] if folds else ():
        values = np.stack([fold[metric] for fold in folds], axis=1)
        found[metric] = weighted_mean(abs(values) if case.protocol == "held_out" else values, days)
    return found


def distance(case: Case, observed: Record, simulated: Record) -> dict[str, Floats]:
    pairs = zip(sorted_samples(simulated.values), sorted_samples(observed.values), strict=True)
    return {"wasserstein": np.array([wasserstein(a, b) for a, b in pairs])}


def differences(case: Case, observed: Record, simulated: Record) -> dict[str, Floats]:
    ours, theirs = sorted_samples(simulated.values), sorted_samples(observed.values)
    pairs = list(zip(ours, theirs, strict=True))
    result = {
        "wasserstein": np.array([wasserstein(a, b) for a, b in pairs]),
        "p99_bias": np.array([percentile(a, 99) - percentile(b, 99) for a, b in pairs]),
    }
    wanted = properties(case, observed)
    result |= {name: value - wanted[name] for name, value in properties(case, simulated).items()}
    if "annual_cycle_error" in result:
        result["annual_cycle_error"] = mean(np.abs(result["annual_cycle_error"]))
    if "bias" in result and case.rain:
        result["pbias"] = (
            100 * result["bias"] / np.where(wanted["bias"] > 0, wanted["bias"], np.nan)
        )
    return {
        name: np.where(np.isnan(result["wasserstein"]), np.nan, v) for name, v in result.items()
    }


def properties(case: Case, record: Record) -> dict[str, Floats]:
    """The record's side of each score, under the score's name."""
    values, dates = record.values, record.dates
    threshold = case.study["scores"]["wet_threshold"]
    daily_rain = case.rain and not case.monthly
    found = {}
    if case.study["kind"] == "projection":
        found["bias"] = mean(values, axis=(1, 2))
    if daily_rain:
        found["wet_day_bias"] = share_wet(values, threshold)
    # The rest describe a continuous record, which a string of separate forecasts is not.
    if case.study["kind"] in ("projection", "reanalysis"):
        found["annual_cycle_error"] = annual_cycle(values, dates)
        yearly = annual(record, total=False, first_month=case.first_month)[1]
        found["interannual_variance_bias"] = mean(variance(yearly))
        if daily_rain:
            found["dry_spell_bias"] = mean_spell(values < least_wet(threshold), dates)
            found["wet_spell_bias"] = mean_spell(values >= least_wet(threshold), dates)
    return found
