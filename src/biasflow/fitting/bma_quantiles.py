"""The quantiles of a fitted BMA mixture. For rain, forecasts and quantiles are cube roots."""

import math

import numpy as np

from biasflow.runtime.compiled import kernel
from biasflow.series.dates import Integers
from biasflow.series.record import Floats

LEAST_MEAN = 1e-4
# Where a member is missing, each of the others gets this much more weight, so that some have any.
SPARE_WEIGHT = 1e-4
# The search ends with one more step from a point this near in probability.
NEAR = 2e-4
MOST_STEPS = 100


@kernel
def mixture_quantiles(
    simulated: Floats,
    group: Integers,
    window_of: Integers,
    components: Floats,
    weights: Floats,
    shared: Floats,
    levels: Floats,
    rain: bool,
) -> Floats:
    """By forecast and level; NaN where no member of a forecast has a fit."""
    quantiles = np.full((len(simulated), len(levels)), np.nan)
    for row, window in enumerate(window_of):
        fits, c0, c1 = components[window], shared[window, 0], shared[window, 1]
        dry, parts = mixture(simulated[row], group, fits, weights[window], c0, c1, rain)
        if not math.isnan(dry):
            invert(dry, parts, levels, rain, quantiles[row])
    return quantiles


@kernel
def mixture(
    members: Floats,
    group: Integers,
    fits: Floats,
    weights: Floats,
    c0: float,
    c1: float,
    rain: bool,
) -> tuple[float, Floats]:
    """The chance of a dry day, and each wet component's probability, mean, variance and, for the
    gamma law, the logarithm of its constant."""
    present, spare = np.zeros(len(fits)), 0.0
    for member, u in enumerate(members):
        present[group[member]] += not math.isnan(u)
    for number in range(len(fits)):
        if present[number] < fits[number, 6]:
            spare = SPARE_WEIGHT
    parts, count, zero_at = np.zeros((len(members), 4)), 0, np.full(len(fits), -1)
    dry = total = 0.0
    for member, u in enumerate(members):
        number = group[member]
        fit = fits[number]
        if math.isnan(u + fit[3]) or weights[number] + spare == 0:
            continue
        weight = weights[number] / max(fit[6], present[number]) + spare
        chance = 1 / (1 + math.exp(-fit[0] - (fit[2] if u == 0 else fit[1] * u)))
        dry, total = dry + weight * chance, total + weight
        if u == 0 and zero_at[number] >= 0:  # a group's forecasts of no rain are one component
            parts[zero_at[number], 0] += weight * (1 - chance)
            continue
        if u == 0:
            zero_at[number] = count
        part = parts[count]
        part[0], part[1], part[2] = weight * (1 - chance), fit[3] + fit[4] * u, c0
        if rain:
            part[1], part[2] = part[1] if part[1] > 0 else max(fit[5], LEAST_MEAN), c0 + c1 * u**3
            shape = part[1] ** 2 / part[2]
            part[3] = shape * math.log(part[1] / part[2]) - math.lgamma(shape)
        count += 1
    for place in range(count):
        parts[place, 0] /= total
    return dry / total, parts[:count]


@kernel
def invert(dry: float, parts: Floats, levels: Floats, rain: bool, quantiles: Floats) -> None:
    """Solve F(t) = level by Halley's method, from one level to the next, inside a bracket."""
    bottom, top, t = np.inf, -np.inf, 0.0
    for part in parts:
        reach = math.sqrt(part[2] / levels[0])  # by Chebyshev's inequality
        bottom, top = min(bottom, part[1] - reach), max(top, part[1] + reach)
        t += part[0] * part[1] / (1 - dry)
    low, below, density, bend = 0.0 if rain else bottom, np.nan, np.nan, np.nan
    for place, level in enumerate(levels):
        if level <= dry:
            quantiles[place] = 0.0
            continue
        high, root = top, t
        for _ in range(MOST_STEPS):
            if math.isnan(below):
                below, density, bend = distribution(t, parts, rain)
            miss = dry + below - level
            low, high = (max(low, t), high) if miss < 0 else (low, min(high, t))
            correction = miss * bend / (2 * density**2)
            root = t - miss / density / (1 - min(max(correction, -0.5), 0.5))
            inside = low <= root <= high
            if not inside:
                root = (low + high) / 2
            if (inside and abs(miss) < NEAR and abs(correction) < 0.01) or high - low < 1e-7:
                break
            t, below = root, np.nan
        quantiles[place] = low = root


@kernel
def distribution(t: float, parts: Floats, rain: bool) -> tuple[float, float, float]:
    """The components' probability up to t, its derivative, and the derivative of that."""
    below = density = bend = 0.0
    log_t = math.log(t) if rain else 0.0
    for i in range(len(parts)):
        weight, mu, variance = parts[i, 0], parts[i, 1], parts[i, 2]
        if rain:
            rate = mu / variance
            shape = mu * rate
            height = math.exp(parts[i, 3] + shape * log_t - rate * t)
            share = height * gamma_series(shape, rate * t) if height > 1e-12 else 1.0 * (t > mu)
            height, slope = height / t, (shape - 1) / t - rate
        else:
            z = (t - mu) / math.sqrt(variance)
            share = math.erfc(-z / math.sqrt(2)) / 2
            height = math.exp(-z * z / 2) / math.sqrt(2 * math.pi * variance)
            slope = (mu - t) / variance
        below, density = below + weight * share, density + weight * height
        bend += weight * height * slope
    return below, density, bend


@kernel
def gamma_series(shape: float, x: float) -> float:
    """The lower incomplete gamma function, divided by x^shape exp(-x)."""
    term = total = 1 / shape
    while term > 1e-9 * total:  # two terms for one division
        shape += 2
        part = x / ((shape - 1) * shape)
        total += term * part * (shape + x)
        term *= part * x
    return total
