"""`map_gamma` for many series at once. It gives SciPy's answers in a fifth of the time."""

import math

import numpy as np

from biasflow.contract import Batch, Series
from biasflow.fitting.gamma import Gamma
from biasflow.runtime.compiled import exact_kernel

LEAST_LOG_CHANCE = math.log(1e-300)
# Each step of Halley's method triples the digits, so one of this size is the last that is needed.
LAST_STEP = 1e-4
PRECISION = 1e-14


def map_gammas(amounts: Batch, source: Gamma, target: Gamma) -> Batch:
    """Each row has its own two laws, whose parameters are columns. NaN stays NaN."""
    scaled = np.ascontiguousarray(amounts / source.scale)
    return as_rare(scaled, np.ravel(source.shape), np.ravel(target.shape)) * target.scale


@exact_kernel
def as_rare(amounts: Batch, shapes: Series, wanted_shapes: Series) -> Batch:
    """Between laws of scale 1, by Halley's method on the logarithms of amount and chance."""
    found = amounts.copy()
    for row in range(len(amounts)):
        a, b = shapes[row], wanted_shapes[row]
        log_gamma_a, log_gamma_b = math.lgamma(a), math.lgamma(b)
        for i, x in enumerate(amounts[row]):
            if not 0 < x < np.inf:
                continue
            side = 1.0 if x < a + 1 else -1.0
            wanted = max(tail(a, log_gamma_a, x, math.log(x), side)[0], LEAST_LOG_CHANCE)
            # The first guess takes cube roots to be normal (Wilson and Hilferty 1931).
            root = 1 - 1 / (9 * b) + (np.cbrt(x / a) - 1 + 1 / (9 * a)) * math.sqrt(a / b)
            if side > 0 and (root < 0.5 or x < a / 8):
                log_y = (wanted + log_gamma_b + math.log(b)) / b
            else:
                log_y = math.log(b * max(root, 0.1) ** 3)
            for _ in range(100):
                y = math.exp(log_y)
                chance, slope = tail(b, log_gamma_b, y, log_y, side)
                step = (wanted - chance) / slope
                step /= 1 + min(max(step * (b - y - slope) / 2, -0.5), 0.5)
                log_y += min(max(step, -2.0), 2.0)
                if abs(step) * math.sqrt(1 + b) < LAST_STEP:
                    break
            found[row, i] = math.exp(log_y)
    return found


@exact_kernel
def tail(shape: float, log_gamma: float, x: float, log_x: float, side: float) -> tuple[float, ...]:
    """The log of the chance of less than x (side 1) or more (-1), and its slope along log(x).

    Abramowitz and Stegun (1964) give the series as 6.5.29 and the continued fraction as 6.5.31.
    """
    log_height, low = shape * log_x - x - log_gamma, x < shape + 3
    if low:
        term = total = 1 / shape
        while term > PRECISION * total:  # two terms for one division
            shape += 2
            part = x / ((shape - 1) * shape)
            total += term * part * (shape + x)
            term *= part * x
    else:  # summed as the differences between its convergents
        divisor, n = x + 1 - shape, 0
        term = total = ratio = 1 / divisor
        while abs(term) > PRECISION * total:
            n, divisor = n + 1, divisor + 2
            ratio = 1 / (divisor - n * (n - shape) * ratio)
            term *= divisor * ratio - 1
            total += term
    if low == (side > 0):
        return log_height + math.log(total), side / total
    height = math.exp(log_height)
    return math.log1p(-height * total), side * height / (1 - height * total)
