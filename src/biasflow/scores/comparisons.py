"""Which of several scores differ by more than the luck of the years.

`values` are the scores, lower being better. `departures` are the resampled scores less `values`,
by score and resample, all from the same draws. `freedom` is the number of independent years (or
blocks of days) less the number of means taken of them.
"""

from typing import Any

import numpy as np
from scipy import special

from biasflow.scores.bootstrap import interval
from biasflow.scores.distributions import variance
from biasflow.series.dates import Mask
from biasflow.series.record import Floats

RISK = 0.05
# Scores this close are the same score, but for rounding.
NEGLIGIBLE = 1e-9
ENOUGH_TO_CORRELATE = 50  # degrees of freedom


def clearly_lower(values: Floats, departures: Floats, freedom: float) -> Mask:
    """By (i, j), whether score i lies below score j by more than chance allows.

    The scores that none lies below are the model confidence set of Hansen, Lunde and Nason (2011,
    Econometrica 79, 453-497). While the widest gap between two scores of the set, in standard
    errors, exceeds what the draws give by chance, the loser of that pair leaves the set.
    """
    first, second = np.triu_indices(len(values), 1)
    gaps, chance = studentised(
        values[second] - values[first], departures[second] - departures[first]
    )
    beats, inside = np.zeros((len(values),) * 2, dtype=bool), np.ones(len(values), dtype=bool)
    while (pairs := inside[first] & inside[second]).any():
        clear = pairs & (np.abs(gaps) > needed(chance[pairs], freedom))
        if not clear.any():
            break
        winners, losers = np.where(gaps > 0, (first, second), (second, first))
        beats[winners[clear], losers[clear]] = True
        inside[losers[clear]] = False
    return beats


def against_one(values: Floats, departures: Floats, freedom: float) -> Floats:
    """For each score but the last: -1 if clearly below the last, 1 if clearly above, else 0."""
    gaps, chance = studentised(values[:-1] - values[-1], departures[:-1] - departures[-1])
    return np.sign(gaps) * (np.abs(gaps) > needed(chance, freedom))


def studentised(gaps: Floats, departures: Floats) -> tuple[Floats, Floats]:
    """Differences of scores, and the sizes of their resampled departures, in standard errors."""
    errors = np.maximum(departures.std(axis=1), NEGLIGIBLE)
    chance = np.abs(departures - departures.mean(axis=1, keepdims=True)) / errors[:, None]
    return np.where(np.abs(gaps) > NEGLIGIBLE, gaps, 0) / errors, chance


def needed(chance: Floats, freedom: float) -> float:
    """The standard errors that the largest of these differences exceeds in 5% of the draws.

    The draws treat the errors as known, so the limit is carried from the normal law to Student's.
    Few years make the pairs look more alike than they are, which would put it too low. The pairs
    are then taken as independent (Sidak).
    """
    risk = min(RISK, 2 * special.ndtr(-np.quantile(chance.max(axis=0), 1 - RISK)))
    if freedom < ENOUGH_TO_CORRELATE:
        risk = 1 - (1 - RISK) ** (1 / len(chance))
    return float(standard_errors(risk, freedom))


def standard_errors(risk: float, freedom: Any) -> Any:
    """How many a departure must reach, to either side. A bootstrap's variance has the divisor
    n where Student's has n - 1, and this makes up for that too."""
    return special.stdtrit(freedom, 1 - risk / 2) * np.sqrt((freedom + 1) / freedom)


def widened_interval(departures: Floats, freedom: float) -> tuple[Floats, Floats]:
    """The central 95% of the departures, stretched as far as Student's t exceeds the normal law."""
    stretch = standard_errors(RISK, freedom) / special.ndtri(1 - RISK / 2)
    low, high = interval(departures, 1 - RISK)
    return stretch * low, stretch * high


def welch_margin(first: Floats, second: Floats) -> Floats:
    """The 95% half-width of the difference of two means, each of the years on the last axis."""
    counts = [(~np.isnan(each)).sum(axis=-1).clip(2) for each in (first, second)]
    squares = [variance(each) / n for each, n in zip((first, second), counts, strict=True)]
    spread = sum(square**2 / (n - 1) for square, n in zip(squares, counts, strict=True))
    freedom = np.maximum(sum(squares) ** 2 / np.maximum(spread, 1e-300), 1)
    return special.stdtrit(freedom, 1 - RISK / 2) * np.sqrt(sum(squares))
