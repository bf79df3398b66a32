"""Scores of a yes-or-no event, from its contingency table."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from biasflow.series.record import Floats
from biasflow.series.wet_days import ROUNDING

CELLS = ("hits", "misses", "false_alarms", "correct_negatives")
IDEAL = {"acc": 1, "sr": 1, "pod": 1, "pofd": 0, "far": 0, "csi": 1, "frequency_bias": 1}


def terms(simulated: Floats, observed: Floats, threshold: float) -> Floats:
    """Each day's place in `CELLS`, along a new first axis. An event is `threshold` or more."""
    level = threshold - ROUNDING * abs(threshold)
    yes, no = simulated >= level, simulated < level  # a gap is neither
    seen, unseen = observed >= level, observed < level
    return np.array([yes & seen, no & seen, yes & unseen, no & unseen], dtype=np.float64)


def from_sums(table: Floats) -> dict[str, Floats]:
    """The scores of a contingency table; NaN where there is nothing to divide by."""
    hits, misses, false_alarms, correct_negatives = table
    seen, called = (np.where(n > 0, n, np.nan) for n in (hits + misses, hits + false_alarms))
    with np.errstate(invalid="ignore"):
        scores = {
            "acc": (hits + correct_negatives) / table.sum(axis=0),
            "sr": hits / called,
            "pod": hits / seen,
            "pofd": false_alarms / (false_alarms + correct_negatives),
            "far": false_alarms / called,
            "csi": hits / (hits + misses + false_alarms),
            "frequency_bias": (hits + false_alarms) / seen,
        }
    return scores | {"distance_from_ideal": distance_from_ideal(scores)}


def distance_from_ideal(scores: Mapping[str, Any]) -> Any:
    """The mean of the seven squared departures from `IDEAL` (Bapirzadeh et al. 2022)."""
    return sum((scores[name] - ideal) ** 2 for name, ideal in IDEAL.items()) / len(IDEAL)
