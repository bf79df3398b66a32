"""Power transformation (Leander and Buishand 2007, J. Hydrol. 332, 487-496)."""

import numpy as np

from biasflow.methods import LARGEST_RATIO, Series, TooThin

VARIABLES = ("pr",)
COMPLEXITY = 2
MONTHLY = True

LARGEST_POWER = 10.0


def correct(simulated: Series, *, observed: Series, historical: Series) -> Series:
    """Give the model the gauge's mean and coefficient of variation (CV), dry days included.

        corrected = a * simulated**b

    b solves CV(historical**b) = CV(observed), and a = mean(observed) / mean(historical**b).
    Far beyond the training range a power runs away, so the ratio of corrected to simulated is
    kept below `LARGEST_RATIO`.
    """
    wet = historical[historical > 0]
    if wet.size < 2 or observed.size < 2:
        raise TooThin("fewer than 2 wet days")
    largest = wet.max()
    if observed.max() >= LARGEST_RATIO * largest:
        raise TooThin("the model has almost no rain")
    logs = np.log(wet / largest)
    b = power_for(observed.var(ddof=1) / observed.mean() ** 2, logs, historical.size)
    a = observed.mean() * historical.size / np.exp(b * logs).sum()
    ceiling = LARGEST_RATIO * np.maximum(simulated, largest)
    return np.minimum(a * (simulated / largest) ** b, ceiling)


def power_for(squared_cv: float, logs: Series, count: int) -> float:
    """Solve for b by Newton's method, given the logarithms of the wet values among `count`.

    The equation is log(sum(x**2b) / sum(x**b)**2) = target, and its left side rises with b.
    """
    target = np.log((1 + squared_cv * (count - 1) / count) / count)
    if target <= -np.log(logs.size):
        raise TooThin("the model has too many dry days for any power to match the gauge")
    b, low, high = 1.0, 0.0, LARGEST_POWER
    for _ in range(60):
        powers = np.exp(b * logs)
        weighted = powers * logs
        first, second = powers.sum(), powers @ powers
        miss = np.log(second / first**2) - target
        if abs(miss) < 1e-10:
            return b
        low, high = (b, high) if miss < 0 else (low, b)
        slope = 2 * (powers @ weighted / second - weighted.sum() / first)
        b = b - miss / slope if slope > 0 else high
        if not low < b < high:
            b = (low + high) / 2
    raise TooThin(f"no power up to {LARGEST_POWER:g} matches the gauge's variability")
