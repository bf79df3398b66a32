"""The regressions of BMA: for each group of members, the chance of a dry day and the mean.

For rain, forecasts and observations are cube roots.
"""

import math

import numpy as np

from biasflow.fitting.bma_pairs import Pairs
from biasflow.runtime.compiled import exp, kernel
from biasflow.series.record import Floats

# The logistic regression stops as R's does. Where dry and wet days separate it has no optimum,
# and its coefficients are wherever it stopped.
MOST_STEPS, TOLERANCE = 25, 1e-8
LARGEST_LOGIT, LEAST_CHANCE = 30.0, 2.220446049250313e-16
# The working response of the first step, which starts from chances of 3/4 and 1/4.
FIRST_RESPONSE = math.log(3) + 4 / 3


@kernel
def fit_components(pairs: Pairs, rain: bool) -> Floats:
    """By window and group: a0, a1, a2, b0, b1, the least wet value, and the members seen.

    A group with fewer than two wet pairs in a window has NaN there.
    """
    fits = np.full((len(pairs.windows), len(pairs.starts), 7), np.nan)
    for number in range(len(pairs.starts)):
        for row in range(len(pairs.windows)):
            first, end = pairs.windows[row, 0], pairs.windows[row, 1]
            span = slice(pairs.starts[number, first], pairs.starts[number, end])
            u, t, count, fit = pairs.u[span], pairs.t[span], pairs.counts[span], fits[row, number]
            fit[3], fit[4], fit[5] = mean_line(u, t, count, rain)
            if not math.isnan(fit[3]):
                fit[0], fit[1], fit[2] = dry_logit(u, t, count) if rain else (-np.inf, 0.0, 0.0)
                fit[6] = pairs.sizes[row, number]
    return fits


@kernel
def mean_line(u: Floats, t: Floats, count: Floats, rain: bool) -> tuple[float, float, float]:
    """Least squares of t on u (for rain, on wet days and with b0 above 0), and the least t."""
    n, su, st, uu, ut, least = 0.0, 0.0, 0.0, 0.0, 0.0, np.inf
    for i in range(len(u)):
        if t[i] > 0 or not rain:
            n, su, st = n + count[i], su + u[i], st + count[i] * t[i]
            uu, ut, least = uu + u[i] ** 2, ut + u[i] * t[i], min(least, t[i])
    if n < 2:
        return np.nan, np.nan, np.nan
    b0, b1 = solve_line(n, su, uu, st, ut)
    if rain and b0 <= 0:
        b0, b1 = least, (ut - least * su) / uu
    return b0, b1, least


@kernel
def solve_line(n: float, su: float, uu: float, st: float, ut: float) -> tuple[float, float]:
    """The intercept and slope from weighted sums. Where u never varies, the slope is 0."""
    spread = uu - su * su / n
    slope = (ut - su * st / n) / spread if spread > 1e-13 * uu else 0.0
    return (st - slope * su) / n, slope


@kernel
def dry_logit(u: Floats, t: Floats, count: Floats) -> tuple[float, float, float]:
    """The logit of a dry day, a0 + a1 u + a2 [u = 0], with a1 <= 0 and a2 >= 0."""
    wet_u, dry = np.empty(len(u)), np.empty(len(u))
    size, zeros, dry_zeros, dry_days = 0, 0.0, 0.0, 0.0
    for i in range(len(u)):
        wet_u[np.uint64(size)], dry[np.uint64(size)] = u[i], t[i] == 0
        size += u[i] > 0
    for i in range(len(u)):
        zeros += count[i] * (u[i] == 0)
        dry_zeros += count[i] * (u[i] == 0) * (t[i] == 0)
        dry_days += count[i] * (t[i] == 0)
    if dry_days == 0:
        return -np.inf, 0.0, 0.0
    constant = (math.log(dry_days / (size + zeros - dry_days)), 0.0, 0.0)
    if size == 0:
        return constant
    wet_u, dry, jump = wet_u[:size], dry[:size], False
    for i in range(size):
        jump |= (zeros > 0) & (wet_u[i] != wet_u[0])
    a0, a1, a2 = logistic(wet_u, dry, zeros, dry_zeros, True, jump)
    if a1 > 0 and (a2 < 0 or zeros == 0):
        return constant
    if a1 > 0:
        a0, a1, a2 = logistic(wet_u, dry, zeros, dry_zeros, False, True)
        return constant if a2 < 0 else (a0, a1, a2)
    if a2 < 0:
        a0, a1, a2 = logistic(wet_u, dry, zeros, dry_zeros, True, False)
        return constant if a1 >= 0 else (a0, a1, a2)
    return a0, a1, a2


@kernel
def logistic(
    u: Floats, dry: Floats, zeros: float, dry_zeros: float, slope: bool, jump: bool
) -> tuple[float, float, float]:
    """Iteratively reweighted least squares, with or without the terms a1 and a2.

    With a2 the zero forecasts have a logit of their own, a0 + a2, which is fitted apart.
    """
    a0 = a1 = own = step0 = step1 = own_step = 0.0
    previous, misses = np.inf, np.empty(len(u))
    for iteration in range(MOST_STEPS + 1):
        n, su, uu, sr, ur = weighted_sums(u, dry, a0, a1, misses)
        logs, product = 0.0, 1.0
        for miss in misses:
            product *= 1 - miss
            if product < 1e-250:  # one logarithm serves many cases
                logs, product = logs + math.log(product), 1.0
        p = chance(own if jump else a0)
        logs += math.log(product) + dry_zeros * math.log(p) + (zeros - dry_zeros) * math.log(1 - p)
        deviance = -2 * logs
        if iteration == MOST_STEPS or abs(deviance - previous) < TOLERANCE * (deviance + 0.1):
            break
        if deviance > previous:  # the step overshot: take half of it back
            step0, step1, own_step = step0 / 2, step1 / 2, own_step / 2
            a0, a1, own = a0 - step0, a1 - step1, own - own_step
            continue
        weight, residual = zeros * p * (1 - p), dry_zeros - zeros * p
        if not jump:
            n, sr = n + weight, sr + residual
        step0, step1 = solve_line(n, su, uu, sr, ur) if slope else (sr / n, 0.0)
        own_step = residual / weight if jump else 0.0
        if iteration == 0:  # at a = 0 the working response is 2, and this step is R's first
            scale = FIRST_RESPONSE / 2
            step0, step1, own_step = step0 * scale, step1 * scale, own_step * scale
        else:
            previous = deviance
        a0, a1, own = a0 + step0, a1 + step1, own + own_step
    return a0, a1, own - a0 if jump else 0.0


@kernel
def weighted_sums(
    u: Floats, dry: Floats, a0: float, a1: float, misses: Floats
) -> tuple[float, float, float, float, float]:
    """What `solve_line` needs for the next step. Also sets the size of each residual."""
    n = su = uu = sr = ur = 0.0
    for i in range(len(u)):
        p = chance(a0 + a1 * u[i])
        weight, residual = p * (1 - p), dry[i] - p
        n, su, uu = n + weight, su + weight * u[i], uu + weight * u[i] ** 2
        sr, ur, misses[i] = sr + residual, ur + residual * u[i], abs(residual)
    return n, su, uu, sr, ur


@kernel
def chance(logit: float) -> float:
    inside = 1 / (1 + exp(-logit))
    beyond = LEAST_CHANCE if logit < 0 else 1 - LEAST_CHANCE
    return beyond if abs(logit) > LARGEST_LOGIT else inside
