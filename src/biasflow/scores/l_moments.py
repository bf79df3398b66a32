"""Unbiased L-moments (Hosking 1990, J. R. Stat. Soc. B 52, 105-124)."""

import numpy as np

from biasflow.series.record import Floats


def l_moments(values: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean, L-scale and L-skewness along the last axis, without the gaps."""
    count = (~np.isnan(values)).sum(axis=-1, keepdims=True)
    ordered, below = np.nan_to_num(np.sort(values)), np.arange(values.shape[-1])
    with np.errstate(invalid="ignore", divide="ignore"):
        once = ordered / count
        twice = once * below / (count - 1)
        b0, b1, b2 = (
            each.sum(axis=-1) for each in (once, twice, twice * (below - 1) / (count - 2))
        )
        scale = np.where(2 * b1 - b0 > 1e-9 * abs(b0), 2 * b1 - b0, np.nan)
        return b0, scale, (6 * b2 - 6 * b1 + b0) / scale
