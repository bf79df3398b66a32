"""Series in the order of their scores at one place, with the verdicts on each."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from biasflow.evaluation.metrics import Metric
from biasflow.evaluation.ranking.resampled import Key, Resampled
from biasflow.scores.comparisons import NEGLIGIBLE, against_one, clearly_lower, widened_interval
from biasflow.series.dates import Mask

# With fewer degrees of freedom (three years give two) there is no interval and no verdict.
LEAST_FREEDOM = 2
# With fewer than these, a difference that is not found says nothing.
ENOUGH_FREEDOM = 5
TOO_LITTLE = "too little evidence"


def ordered(
    scores: Mapping[Key, Resampled], metric: Metric, in_sample: Mapping[Key, float]
) -> dict[Key, dict[str, Any]]:
    """Each series' columns of ranking.csv, best first. Every score is of one station.

    The baseline comes last and has no rank, since it is no way of using the model.
    """
    names = sorted(scores, key=lambda n: (n == metric.baseline, metric.sign * scores[n].value[0]))
    values, departures, freedom = map(np.concatenate, zip(*map(scores.get, names), strict=True))
    rows = {name: {"value": value} for name, value in zip(names, values, strict=True)}
    held_out = ranks({n: metric.sign * rows[n]["value"] for n in names if n != metric.baseline})
    fitted = ranks({n: metric.sign * in_sample[n] for n in held_out if n in in_sample})
    upset = not any(fitted[name] == held_out[name] == 1 for name in fitted)
    for name, rank in held_out.items():
        rows[name] |= {"rank": rank, "in_sample_rank": fitted.get(name)}
        rows[name]["wins_only_in_sample"] = answer(upset and fitted.get(name) == 1)
    ranked = len(held_out)
    beats = beaten({name: scores[name] for name in names[:ranked]}, metric.sign)
    survivors = np.atleast_1d(~beats.any(axis=0))
    tied = "yes" if freedom.min() >= ENOUGH_FREEDOM or survivors.sum() == 1 else TOO_LITTLE
    for name, survives in zip(names, survivors, strict=False):
        rows[name]["tied_with_best"] = tied if survives else "no"
    if freedom.min() < LEAST_FREEDOM:
        return rows

    low, high = (values + end for end in widened_interval(departures, freedom.min()))
    low, high = (
        (low, np.minimum(high, 1)) if metric.skill else (np.maximum(low, metric.least), high)
    )
    for place, name in enumerate(names):
        rows[name] |= {"low": low[place], "high": high[place]}
    signs: dict[Any, dict[str, int]] = {name: {} for name in names}
    if (raw := next((place for place, name in enumerate(names) if name == "raw"), -1)) >= 0:
        for place in set(range(ranked)) - {raw}:
            signs[names[place]]["beats_raw"] = int(beats[raw, place]) - int(beats[place, raw])
    if 0 < ranked < len(names):
        found = against_one(metric.sign * values, departures, freedom.min())
        for name, sign in zip(names, found, strict=False):
            signs[name]["beats_baseline"] = int(sign)
        if raw >= 0:
            signs[names[-1]]["beats_raw"] = -int(found[raw])
    words = {-1: "yes", 0: "unclear", 1: "no"}
    return {name: rows[name] | {k: words[v] for k, v in signs[name].items()} for name in names}


def beaten(scores: Mapping[Key, Resampled], sign: int = 1) -> Mask:
    """By (i, j), whether series i is clearly better than j. Every score is of one station."""
    if not scores:
        return np.zeros((0, 0), dtype=bool)
    values, departures, freedom = map(np.concatenate, zip(*scores.values(), strict=True))
    if freedom.min() < LEAST_FREEDOM:
        return np.zeros((len(values),) * 2, dtype=bool)
    return clearly_lower(sign * values, departures, freedom.min())


def ranks(values: Mapping[Key, float]) -> dict[Key, int]:
    """1 for the lowest. Equal values share a rank."""
    return {
        name: 1 + sum(other < value - NEGLIGIBLE for other in values.values())
        for name, value in values.items()
    }


def answer(true: bool) -> str:
    return "yes" if true else "no"
