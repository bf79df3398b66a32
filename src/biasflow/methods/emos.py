"""Ensemble model output statistics (Gneiting et al. 2005, Mon. Weather Rev. 133, 1098-1118; for
rain, the censored regression of Messner et al. 2014, ibid. 142, 3003-3014)."""

from statistics import NormalDist

import numpy as np

from biasflow.contract.context import Context
from biasflow.fitting.members import Members, grouped, quantile_levels
from biasflow.fitting.sliding import FEWEST_CASES, Sliding, Stations, Task, Window
from biasflow.methods import at_least, within
from biasflow.series.dates import Integers
from biasflow.series.record import Floats, Record, mean

TAKES = "record"
COMPLEXITY = 2
KINDS = ("ensemble",)
SLIDING = True
GIVES_QUANTILES = True
THREADS = 4
LIMITS = {"window": at_least(2), "quantiles": within(2, 1_000)}

# Added to the spread, so that members that agree (all dry, say) have a logarithm.
LEAST_SPREAD = 0.1


def correct(
    simulated: Record,
    *,
    observed: Record,
    historical: Record,
    rain: bool,
    context: Context,
    window: Window = 30,
    members: Members = "exchangeable",
    distinct: list | None = None,
    stations: Stations = "separate",
    quantiles: int = 50,
) -> Record:
    """Forecast one law whose location and scale follow the ensemble, refitted on every date.

    With m the mean of each group of members, and s the standard deviation of all members:

        location = b0 + sum(b1 m)        log(scale) = c0 + c1 log(s + 0.1)

    Temperature is normal. For rain all values are square roots, and the law is logistic, with its
    part below 0 counted as dry. The window is that of `bma`, with at least two (wet) cases for
    each coefficient. The result's members are equally likely quantiles.
    """
    from biasflow.fitting.emos import fit_emos

    levels = quantile_levels(quantiles)
    simulated, historical = (grouped(r, members, distinct or ()) for r in (simulated, historical))
    count = len(set(historical.sources))
    fewest = max(FEWEST_CASES, 2 * (count + 3))
    sliding = Sliding(simulated, observed, historical, context, window, stations, fewest)
    trained, given = sliding.numbered(historical), sliding.numbered(simulated)
    scaled = np.sqrt if rain else np.array
    standard = np.log(levels / (1 - levels)) if rain else [NormalDist().inv_cdf(p) for p in levels]

    def forecaster(task: Task) -> tuple[Floats, dict[str, Floats]]:
        training = predictors(scaled(task.historical), trained, count)
        fits = fit_emos(scaled(task.observed), training, task.windows, rain)
        terms = fits[task.window_of] * predictors(scaled(task.simulated), given, count)
        location, scale = terms[:, :-2].sum(axis=1), np.exp(terms[:, -2:].sum(axis=1))
        result = location[:, None] + np.outer(scale, standard)
        kept = {"b0": fits[:, :1], "b1": fits[:, 1:-2], "c0": fits[:, -2:-1], "c1": fits[:, -1:]}
        return np.maximum(result, 0) ** 2 if rain else result, kept

    return sliding.forecast(forecaster, levels)


def predictors(members: Floats, group: Integers, count: int) -> Floats:
    """By case: 1, each group's mean, 1 and the log spread. Others stand in for a missing group."""
    means = np.column_stack([mean(members[:, group == number]) for number in range(count)])
    means = np.where(np.isnan(means), mean(means)[:, None], means)
    spread = np.sqrt(mean((members - mean(members)[:, None]) ** 2))
    ones = np.ones(len(members))
    return np.ascontiguousarray(np.column_stack([ones, means, ones, np.log(spread + LEAST_SPREAD)]))
