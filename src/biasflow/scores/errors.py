"""Scores of paired values: bias, PBIAS, MAE, RMSE and correlation.

Each is a function of a few sums, so that a bootstrap need only add up the sums of its years.
"""

import numpy as np

from biasflow.series.record import Floats, mean


def terms(simulated: Floats, observed: Floats) -> Floats:
    """What is summed, stacked along a new first axis; 0 wherever either series has a gap."""
    error = simulated - observed
    both = ~np.isnan(error)
    x, y = (each - mean(each)[..., None] for each in (simulated, observed))
    stacked = np.stack([both, observed, error, np.abs(error), error**2, x, y, x * x, y * y, x * y])
    stacked[:, ~both] = 0
    return stacked


def from_sums(sums: Floats) -> dict[str, Floats]:
    """The scores. Bias is simulated minus observed, so a positive PBIAS is too much rain."""
    with np.errstate(invalid="ignore", divide="ignore"):
        observed, error, size, square, x, y, xx, yy, xy = sums[1:] / sums[0]
        spreads = (xx - x * x) * (yy - y * y)
        return {
            "bias": error,
            "pbias": np.where(observed != 0, 100 * error / observed, np.nan),
            "mae": size,
            "rmse": np.sqrt(square),
            "correlation": np.where(spreads > 1e-24, (xy - x * y) / np.sqrt(spreads), np.nan),
        }


def error_scores(simulated: Floats, observed: Floats) -> dict[str, Floats]:
    return from_sums(terms(simulated, observed).sum(axis=-1))
