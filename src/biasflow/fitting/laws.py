"""Mapping between laws fitted by maximum likelihood, for many series at once.

Each function takes values by row, NaN where none is to be mapped, and the samples of the model
and the gauge. It gives the values that are as rare in the gauge's law as these are in the model's.
"""

from typing import Any

import numpy as np

from biasflow.contract import Batch, Series, TooThin
from biasflow.fitting.gamma import FEWEST_WET_DAYS, Gamma, gamma_shape
from biasflow.fitting.gamma_rows import map_gammas
from biasflow.fitting.rows import Samples


def through_normal(values: Batch, model: Samples, gauge: Samples) -> Batch:
    (modelled, spread), (wanted, wanted_spread) = fit_normal(model), fit_normal(gauge)
    TooThin.where(spread < 1e-9, "no spread to scale")
    return wanted + (values - modelled) * (wanted_spread / spread)


def through_gamma(values: Batch, model: Samples, gauge: Samples) -> Batch:
    return map_gammas(values, fit_gammas(model), fit_gammas(gauge))


def through_weibull(values: Batch, model: Samples, gauge: Samples) -> Batch:
    (shape, scale), (wanted_shape, wanted_scale) = fit_weibull(model), fit_weibull(gauge)
    return wanted_scale * (values / scale) ** (shape / wanted_shape)


def fit_normal(samples: Samples) -> tuple[Batch, Batch]:
    """The mean and standard deviation (divisor n), as columns."""
    TooThin.where(samples.size < 2, "no spread to scale")
    values = samples.joined()
    mean = samples.means(values)
    return mean[:, None], np.sqrt(samples.means((values - samples.spread(mean)) ** 2))[:, None]


def wet_amounts(samples: Samples) -> Series:
    TooThin.where(samples.size < FEWEST_WET_DAYS, f"fewer than {FEWEST_WET_DAYS} wet days")
    TooThin.where(samples.smallest > 0.997 * samples.largest, "all wet days have the same amount")
    return samples.joined()


def fit_gammas(samples: Samples) -> Gamma:
    amounts = wet_amounts(samples)
    mean: Any = samples.means(amounts)[:, None]
    shape = gamma_shape(np.log(mean) - samples.means(np.log(amounts))[:, None])
    return Gamma(shape, mean / shape)


def fit_weibull(samples: Samples) -> tuple[Batch, Batch]:
    """Shape k and scale, as columns: k solves sum(x^k log x) / sum(x^k) - 1/k = mean(log x)."""
    logs = np.log(wet_amounts(samples) / samples.spread(samples.largest))
    middle = samples.means(logs)
    shape = -1 / middle  # never above the root, from where Newton's method climbs to it
    for _ in range(12):
        powers = np.exp(samples.spread(shape) * logs)
        total, first, second = (samples.means(powers * factor) for factor in (1, logs, logs**2))
        miss = first / total - 1 / shape - middle
        shape = shape - miss / (second / total - (first / total) ** 2 + 1 / shape**2)
    return shape[:, None], (samples.largest * total ** (1 / shape))[:, None]
