"""Scores of the distribution: the series' property minus the gauge's.

Held out they are computed fold by fold and averaged in size. Pooled, the folds' training years
add up to the observed record, and merely reusing observations would score a perfect 0.
"""

from collections.abc import Iterator

import numpy as np

from biasflow.evaluation.case import Case, Score
from biasflow.scores.categorical import ROUNDING
from biasflow.scores.distributions import (
    annual_cycle,
    mean_spell,
    percentile,
    share_wet,
    sorted_samples,
    variance,
    wasserstein,
)
from biasflow.series.aggregate import annual
from biasflow.series.record import Floats, Record, mean


def scores(case: Case) -> Iterator[Score]:
    if not case.has_distribution:
        return
    folds = [
        differences(case, observed, simulated)
        for observed, simulated in case.like_for_like()
        if len(observed.dates) and len(simulated.dates)
    ]
    for metric in folds[0] if folds else ():
        values = np.stack([fold[metric] for fold in folds], axis=1)
        yield Score(metric, mean(np.abs(values) if case.protocol == "held_out" else values))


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
    threshold = case.study["scores"]["wet_threshold"] * (1 - ROUNDING)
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
            found["dry_spell_bias"] = mean_spell(values < threshold, dates)
            found["wet_spell_bias"] = mean_spell(values >= threshold, dates)
    return found
