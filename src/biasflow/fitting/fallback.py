"""What stands in for a method where its sample is too thin."""

import numpy as np

from biasflow.contract import LARGEST_RATIO, Series


def fall_back(
    simulated: Series, observed: Series, historical: Series, *, rain: bool
) -> tuple[Series, str]:
    """Correct the mean alone, as far as the sample allows, and say what was done."""
    if not observed.size or not historical.size:
        return simulated, "left uncorrected"
    if not rain:
        return simulated + (observed.mean() - historical.mean()), "mean shifted"
    if not observed.any():
        return np.zeros_like(simulated), "set to dry"
    if not historical.any():
        return simulated, "left uncorrected"
    if observed.mean() > LARGEST_RATIO * historical.mean():
        return simulated * LARGEST_RATIO, f"scaled by the largest ratio, {LARGEST_RATIO:g}"
    return simulated * (observed.mean() / historical.mean()), "mean scaled"
