"""Regression of both the location and the scale, by penalised maximum likelihood."""

import math

import numpy as np

from biasflow.runtime.compiled import kernel
from biasflow.series.dates import Integers
from biasflow.series.record import Floats

MOST_STEPS = 100
TOLERANCE = 1e-7  # of the log-likelihood
LEAST_SCALE = 0.01
# A growing window of more cases starts from the fit before it, which is then close.
STEADY_CASES = 200


@kernel
def fit_emos(
    observed: Floats, predictors: Floats, windows: Integers, groups: int, split: int, rain: bool
) -> Floats:
    """By window, the coefficients of the `predictors`. The first `split` are for the location and
    begin with 1 and each group's mean; the rest are for the log scale and begin with 1. Rain is
    logistic and censored at 0; temperature is normal."""
    fits, prior = np.zeros((len(windows), predictors.shape[1])), np.zeros(predictors.shape[1])
    prior[1 : groups + 1] = 1 / groups
    for row in range(len(windows)):
        first, stop = windows[row]
        y, x = observed[first:stop], predictors[first:stop]
        if row and first == windows[row - 1, 0] and len(y) > STEADY_CASES:
            fits[row] = fits[row - 1]
        else:
            start(y, x, fits[row], prior, split)
        maximise(y, x, fits[row], prior, split, rain)
    return fits


@kernel
def start(y: Floats, x: Floats, fit: Floats, prior: Floats, split: int) -> None:
    """The plain mean of the groups, with its bias and its error."""
    errors, squares = 0.0, 0.0
    for case in range(len(y)):
        error = y[case]
        for i in range(split):
            error -= prior[i] * x[case, i]
        errors, squares = errors + error / len(y), squares + error**2 / len(y)
    fit[:] = prior
    fit[0], fit[split] = errors, math.log(max(squares - errors**2, LEAST_SCALE**2)) / 2


@kernel
def maximise(y: Floats, x: Floats, fit: Floats, prior: Floats, split: int, rain: bool) -> None:
    """Newton's method, from `fit`."""
    size = len(fit)
    best, step, trial = -np.inf, np.zeros(size), np.empty(size)
    for _ in range(MOST_STEPS):
        for i in range(size):
            trial[i] = fit[i] + step[i]
        level, slope, curvature = likelihood(y, x, trial, prior, split, rain)
        if not level >= best:
            for i in range(size):
                step[i] /= 2
            continue
        damping = 0.0
        while not solve(curvature, slope, damping, step) and damping < 1e6:
            damping = max(10 * damping, 1e-3)
        best, gain = level, 0.0
        for i in range(size):
            fit[i], gain = trial[i], gain + slope[i] * step[i] / 2
        if not gain > TOLERANCE:
            return


@kernel
def likelihood(
    y: Floats, x: Floats, fit: Floats, prior: Floats, split: int, rain: bool
) -> tuple[float, Floats, Floats]:
    """The penalised log-likelihood, its gradient, and the lower half of minus its Hessian."""
    size = len(fit)
    level, slope, curvature = 0.0, np.zeros(size), np.zeros((size, size))
    for case in range(len(y)):
        location = log_scale = 0.0
        for i in range(split):
            location += fit[i] * x[case, i]
        for i in range(split, size):
            log_scale += fit[i] * x[case, i]
        inverse = math.exp(-log_scale)
        z, measured = (y[case] - location) * inverse, y[case] > 0 or not rain
        value, first, second = standard_law(z, rain, measured)
        level += value - measured * log_scale
        by_location, by_scale = -first * inverse, -first * z - measured
        both = second * z + first
        for i in range(size):
            slope[i] += (by_location if i < split else by_scale) * x[case, i]
            with_location = (second * inverse if i < split else both) * inverse
            for j in range(i + 1):
                bend = with_location if j < split else both * z
                curvature[i, j] -= bend * x[case, i] * x[case, j]
    # A standard normal prior on each slope, around the plain mean and a constant scale.
    for i in range(1, size):
        if i != split:
            departure = fit[i] - prior[i]
            level, slope[i] = level - departure**2 / 2, slope[i] - departure
            curvature[i, i] += 1
    return level, slope, curvature


@kernel
def standard_law(z: float, rain: bool, measured: bool) -> tuple[float, float, float]:
    """The log density at z, or on a dry day the log probability up to z, and two derivatives."""
    if not rain:
        return -z * z / 2, -z, -1.0
    tail = math.exp(-abs(z))
    below = (1 if z > 0 else tail) / (1 + tail)
    log_below = min(z, 0.0) - math.log(1 + tail)
    if measured:
        return 2 * log_below - z, 1 - 2 * below, -2 * below * (1 - below)
    return log_below, 1 - below, -below * (1 - below)


@kernel
def solve(matrix: Floats, vector: Floats, damping: float, result: Floats) -> bool:
    """Cholesky's solution, with the diagonal raised; false if that is not positive definite."""
    size = len(vector)
    lower = np.zeros((size, size))
    for i in range(size):
        for j in range(i + 1):
            rest = matrix[i, j] + (i == j) * damping * (abs(matrix[i, i]) + 1)
            for k in range(j):
                rest -= lower[i, k] * lower[j, k]
            if i == j and not rest > 0:
                return False
            lower[i, j] = math.sqrt(rest) if i == j else rest / lower[j, j]
    for i in range(size):
        result[i] = vector[i]
        for k in range(i):
            result[i] -= lower[i, k] * result[k]
        result[i] /= lower[i, i]
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            result[i] -= lower[k, i] * result[k]
        result[i] /= lower[i, i]
    return True
