"""Dry days as random traces of rain, so that they can be ranked and divided by."""

from collections.abc import Callable

import numpy as np

from biasflow.contract import Batch, TooThin

# What counts as dry, in mm, where the wet threshold is 0.
LEAST_TRACE = 1e-3


def with_traces(
    simulated: Batch,
    observed: Batch,
    historical: Batch,
    wet_threshold: float,
    rng: Callable[[int], np.random.Generator],
) -> list[Batch]:
    """The three batches, with each value under the threshold drawn evenly from below it.

    The training values draw first, so that all runs are corrected with one fit.
    """
    limit = max(wet_threshold, LEAST_TRACE)
    TooThin.where(~(observed >= limit).any(axis=1), "the gauge has no wet day")
    TooThin.where(~(historical >= limit).any(axis=1), "the model has no wet day")
    values = np.concatenate([observed, historical, simulated], axis=1)
    dry = values < limit
    draws = [rng(row).random(count) for row, count in enumerate(dry.sum(axis=1).tolist())]
    values[dry] = limit * (1 - np.concatenate(draws))
    *training, run = np.split(values, np.cumsum([observed.shape[1], historical.shape[1]]), axis=1)
    return [run, *training]


def without_traces(corrected: Batch, wet_threshold: float) -> Batch:
    """With 0 for what lies under the threshold. A gauge's reading of just that much stays wet."""
    return corrected * (corrected >= max(wet_threshold, LEAST_TRACE) * (1 - 1e-9))
