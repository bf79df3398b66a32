"""What stands in for a method where its sample is too thin."""

import numpy as np

from biasflow.contract import LARGEST_RATIO, Batch, Series
from biasflow.series.record import mean


def fall_back_rows(
    simulated: Batch, observed: Batch, historical: Batch, *, rain: bool
) -> tuple[Batch, list[str]]:
    """Correct each row's mean alone, as far as its sample allows, and say what was done."""
    wanted, modelled = mean(observed), mean(historical)
    empty = np.isnan(wanted + modelled)
    if not rain:
        done = np.where(empty, "left uncorrected", "mean shifted")
        return simulated + np.where(empty, 0, wanted - modelled)[:, None], done.tolist()
    cases = [empty, wanted == 0, modelled == 0, wanted > LARGEST_RATIO * modelled]
    factor = np.select(cases, [1, 0, 1, LARGEST_RATIO], wanted / np.where(modelled, modelled, 1))
    words = ["left uncorrected", "set to dry", "left uncorrected"]
    words += [f"scaled by the largest ratio, {LARGEST_RATIO:g}", "mean scaled"]
    return simulated * factor[:, None], [words[at] for at in np.select(cases, range(4), 4).tolist()]


def fall_back(
    simulated: Series, observed: Series, historical: Series, *, rain: bool
) -> tuple[Series, str]:
    corrected, done = fall_back_rows(simulated[None], observed[None], historical[None], rain=rain)
    return corrected[0], done[0]
