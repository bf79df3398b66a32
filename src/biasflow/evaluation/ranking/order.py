"""Series in the order of their scores at one place, with the verdicts on each."""

from collections.abc import Hashable, Mapping
from typing import Any, TypeVar

import numpy as np

from biasflow.evaluation.ranking.resampled import Resampled
from biasflow.scores.comparisons import NEGLIGIBLE, clearly_lower, widened_interval
from biasflow.series.dates import Mask
from biasflow.study.metrics import Metric

Key = TypeVar("Key", bound=Hashable)
# With fewer degrees of freedom (three years give two) there is no interval and no verdict.
LEAST_FREEDOM = 2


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
    if freedom.min() < LEAST_FREEDOM:
        return rows

    beats = clearly_lower(metric.sign * values, departures, freedom.min())
    low, high = (values + end for end in widened_interval(departures, freedom.min()))
    low, high = (low, np.minimum(high, 1)) if metric.skill else (np.maximum(low, 0), high)
    rivals: dict[str, Any] = {"beats_raw": "raw", "beats_baseline": metric.baseline}
    for place, name in enumerate(names):
        rows[name] |= {"low": low[place], "high": high[place]}
        if name in held_out:
            rows[name]["tied_with_best"] = answer(not beats[0, place])
        for column, rival in rivals.items():
            if rival in rows and rival != name:
                rows[name][column] = verdict(beats, place, names.index(rival))
    return rows


def ranks(values: Mapping[Key, float]) -> dict[Key, int]:
    """1 for the lowest. Equal values share a rank."""
    return {
        name: 1 + sum(other < value - NEGLIGIBLE for other in values.values())
        for name, value in values.items()
    }


def answer(true: bool) -> str:
    return "yes" if true else "no"


def verdict(beats: Mask, ours: int, theirs: int) -> str:
    return answer(beats[ours, theirs]) if beats[ours, theirs] or beats[theirs, ours] else "unclear"
