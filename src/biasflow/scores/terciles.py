"""Scores of tercile forecasts, as in R's SpecsVerification and easyVerification.

Each function takes one station, with no gaps but for single members. Years are the sample, and
variances have the divisor n - 1. The categories are 0 (below normal), 1 and 2 (above normal).
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from biasflow.series.dates import Integers, Mask
from biasflow.series.quantiles import quantiles_along
from biasflow.series.record import Floats

CATEGORY_LABELS = {"below": "Below normal", "normal": "Near normal", "above": "Above normal"}
CATEGORIES = tuple(CATEGORY_LABELS)
NORMAL_QUANTILE_975 = 1.959963984540054


class Estimate(NamedTuple):
    """A value and its standard error."""

    value: float
    error: float

    @property
    def interval(self) -> tuple[float, float]:
        """95%, by the normal law."""
        reach = NORMAL_QUANTILE_975 * self.error
        return self.value - reach, self.value + reach

    @property
    def p(self) -> float:
        """One-sided: the chance of so high a value if the true one is 0."""
        if self.error == 0:
            return float(self.value <= 0)
        return float(special.ndtr(-self.value / self.error))


UNDEFINED = Estimate(np.nan, np.nan)


class Hindcast(NamedTuple):
    """A station's years, sorted into terciles."""

    # By year and category, how many members fall in it.
    counts: Integers
    # By year, the category that came about.
    observed: Integers
    # By year and category, how many of the gauge's years fall in it: the forecast of climatology.
    reference: Integers


def thresholds(values: Floats) -> Floats:
    """The terciles along the last axis, without its gaps: R's quantiles of type 8."""
    return quantiles_along(values, np.array([1 / 3, 2 / 3]), 8)


def category_counts(values: Floats, limits: Floats) -> Integers:
    """How many values of the last axis fall in each category. A tie goes to the lower one."""
    lower, upper = limits[..., :1], limits[..., 1:]
    inside = (values <= lower, (values > lower) & (values <= upper), values > upper)
    return np.stack([each.sum(axis=-1) for each in inside], axis=-1)


def classify(observed: Floats, members: Floats, climate: Floats, limits: Floats) -> Hindcast:
    """Sort a gauge by year, and a forecast by year and member, each into its own terciles.

    `climate` holds the gauge's training years, and `limits` the forecast's two terciles. Each has
    a row for every year, or one row for all.
    """
    normal = thresholds(climate)
    return Hindcast(
        category_counts(members, limits),
        category_counts(observed[:, None], normal).argmax(axis=-1),
        np.broadcast_to(category_counts(climate, normal), (len(observed), 3)),
    )


def probabilities(counts: Integers) -> Floats:
    return counts / counts.sum(axis=-1, keepdims=True)


def rps(counts: Integers, observed: Integers, *, fair: bool = False) -> Floats:
    """The ranked probability score of each year, from 0 (perfect) to 2.

    It is sum (P - O)^2 over the cumulative probabilities P and outcomes O. The fair score, which
    does not depend on the number of members R, takes off sum P (1 - P) / (R - 1).
    """
    size = counts.sum(axis=-1, keepdims=True)
    cumulative = counts.cumsum(axis=-1) / size
    terms = (cumulative - (observed[..., None] <= np.arange(3))) ** 2
    if fair:
        terms -= cumulative * (1 - cumulative) / np.where(size > 1, size - 1, np.nan)
    return terms.sum(axis=-1)


def mean_of(values: Floats) -> Estimate:
    years = len(values)
    mean = float(values.sum()) / years
    departures = values - mean
    return Estimate(mean, math.sqrt(departures @ departures / (years * (years - 1))))


def skill(scores: Floats, reference: Floats) -> Estimate:
    """1 - A/B for the mean scores A and B. Its error is sd(a - b A/B) / (B sqrt(n))."""
    if not (typical := reference.mean()) > 0:
        return UNDEFINED
    ratio = scores.mean() / typical
    return Estimate(1 - ratio, mean_of(scores - ratio * reference).error / typical)


def pair_wins(chance: Floats, happened: Mask) -> Floats:
    """For each year with the event and each without: 1 if the first was given the higher
    chance, -1 if the second, else 0."""
    return np.sign(chance[happened, None] - chance[~happened])


def rocss(chance: Floats, happened: Mask, rival: Floats | None = None) -> Estimate:
    """2 AUC - 1, with the error of DeLong et al. (1988, Biometrics 44, 837-845).

    With `rival`, another forecast of the same years, it is the gain over that one.
    """
    wins = pair_wins(chance, happened) - (0 if rival is None else pair_wins(rival, happened))
    if not wins.size:
        return UNDEFINED
    if min(wins.shape) < 2:
        return Estimate(wins.mean(), np.nan)
    rows, columns = mean_of(wins.sum(axis=1) / len(wins.T)), mean_of(wins.sum(axis=0) / len(wins))
    return Estimate(rows.value, math.hypot(rows.error, columns.error))


def no_skill_error(events: float, others: float) -> float:
    """The standard error of ROCSS for a forecast without skill (Mason and Graham 2002)."""
    if not events or not others:
        return np.nan
    return float(np.sqrt((1 / events + 1 / others + 1 / (events * others)) / 3))


def roc_curve(chance: Floats, happened: Mask) -> tuple[Floats, Floats]:
    """False-alarm rates and hit rates, as the chance at which a warning is given falls."""
    warned = chance >= np.append(np.inf, np.unique(chance)[::-1])[:, None]
    return warned[:, ~happened].mean(axis=1), warned[:, happened].mean(axis=1)


def reliability(chance: Floats, happened: Mask, bins: int = 5) -> tuple[Floats, Floats, Integers]:
    """For each of some equal bins of chance that is used: the mean chance, how often the event
    came, and the number of forecasts."""
    place = np.minimum((chance * bins + 1e-9).astype(np.int64), bins - 1)
    count = np.bincount(place, minlength=bins)
    used = count > 0
    said, came = (np.bincount(place, each, bins)[used] / count[used] for each in (chance, happened))
    return said, came, count[used]
