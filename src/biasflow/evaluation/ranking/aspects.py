"""What the scorecard looks at, after the VALUE framework (Maraun et al. 2015, Earth's Future 3)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from biasflow.engine.folds import Plan
from biasflow.evaluation.case import Case
from biasflow.evaluation.ranking.distances import as_one_fold, distance, total, whole
from biasflow.evaluation.ranking.errors import paired_error, tercile_skill, timing
from biasflow.evaluation.ranking.properties import MEASURES
from biasflow.evaluation.ranking.resampled import Resampled
from biasflow.series.record import Floats
from biasflow.study.types import FORECASTS


class Check(NamedTuple):
    aspect: str
    title: str
    # Of rain, and of temperature.
    units: tuple[str, str] = ("mm/day", "°C")
    # A loss matters if it exceeds this. None stands for a tenth of the gauge's own value.
    margins: tuple[float | None, float | None] = (None, None)
    # Times this, lower is better.
    sign: int = 1


PLAIN, DAYS = ("", ""), ("days", "days")
CHECKS = {
    "monthly_wasserstein": Check("distribution", "values in each month", margins=(0, 0)),
    "bias": Check("distribution", "mean", margins=(None, 0.3)),
    "annual_cycle_shape_error": Check("seasons", "annual cycle", ("%", "°C")),
    "yearly_p99_bias": Check("extremes", "highest values", margins=(None, 1)),
    "yearly_p01_bias": Check("extremes", "lowest values", margins=(None, 1)),
    "wet_day_bias": Check("spells", "share of wet days", PLAIN),
    "dry_spell_bias": Check("spells", "dry spells", DAYS),
    "wet_spell_bias": Check("spells", "wet spells", DAYS),
    "persistence_bias": Check("spells", "persistence", PLAIN, (0.1, 0.1)),
    "interannual_sd_bias": Check("variability", "spread of years"),
    "anomaly_correlation": Check("timing", "timing", PLAIN, (0.1, 0.1), -1),
    "rpss": Check("skill", "RPSS", PLAIN, (0.05, 0.05), -1),
    "crps": Check("skill", "CRPS", margins=(0, 0)),
    "change_alteration": Check("change", "projected change", ("points", "°C")),
}
OF_A_KIND = {"reanalysis": "anomaly_correlation", "seasonal": "rpss", "ensemble": "crps"}


def metrics_of(case: Case) -> Iterator[str]:
    kind, daily_rain = case.study["kind"], case.rain and not case.monthly
    yield "bias" if kind in FORECASTS else "monthly_wasserstein"
    yield from ["wet_day_bias"] * daily_rain
    yield "annual_cycle_shape_error"
    yield from ["yearly_p99_bias"] if case.rain else ["yearly_p99_bias", "yearly_p01_bias"]
    if not case.gives_quantiles:  # a quantile from day to day is no series of weather
        yield from ["dry_spell_bias", "wet_spell_bias"] if daily_rain else ["persistence_bias"]
        yield from ["interannual_sd_bias"] * case.has_days
    if case.has_days and kind in OF_A_KIND:
        yield OF_A_KIND[kind]


def held_out_score(case: Case, plan: Plan, metric: str) -> Resampled:
    if metric == "rpss":
        return tercile_skill(case, plan.tested)
    if metric == "anomaly_correlation":
        return timing(case, plan.tested)
    if metric in ("rmse", "mae", "crps"):
        return paired_error(case, plan.tested, metric)
    return distance(case, plan, metric)


def is_pooled(case: Case, metric: str) -> bool:
    """A forecast's folds are pooled, or each year's error would pass for bias. So are all years,
    for the spread between them."""
    return case.study["kind"] in FORECASTS or metric == "interannual_sd_bias"


def aspect_score(case: Case, plan: Plan, metric: str) -> Resampled:
    if is_pooled(case, metric) and case.has_days and metric in MEASURES:
        case, plan = as_one_fold(case, plan)
    return held_out_score(case, plan, metric)


def margin(case: Case, plan: Plan, metric: str) -> Floats:
    """By station, the least loss that matters."""
    check, gauges = CHECKS[metric], as_one_fold(case, plan)[0].folds[0][0]
    fixed = check.margins[not case.rain]
    if fixed is not None or not len(gauges.dates):
        return np.full(len(gauges.stations), fixed or 0.0)
    sides = MEASURES[metric](case, gauges, gauges)
    return total(sides.formula(sides.gauges[1].sum(axis=2, keepdims=True)))[:, 0] / 10


def long_term_error(case: Case, plan: Plan, metric: str) -> Floats | None:
    """By station, the error over all held-out years together, where that differs from the folds'.

    In a fold of a few years, much of an error is the noise of the fit, which the raw model does
    not have. That is a reason to rank a method lower, but it is no harm to the climate.
    """
    if metric not in MEASURES or not case.has_days or is_pooled(case, metric):
        return None
    case = as_one_fold(case, plan)[0]
    return whole(MEASURES[metric](case, *case.like_for_like[0]))
