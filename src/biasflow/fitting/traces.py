"""Dry days as random traces of rain, so that they can be ranked and divided by."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from biasflow.contract import Batch, Series, TooThin
from biasflow.series.dates import Mask

if TYPE_CHECKING:
    from biasflow.fitting.rows import Samples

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
    return traced([simulated, observed, historical], limit, rng)


def traced(
    three: list[Batch], limit: float, rng: Callable[[int], np.random.Generator]
) -> list[Batch]:
    simulated, observed, historical = three
    values = np.concatenate([observed, historical, simulated], axis=1)
    dry = values < limit
    draws = [rng(row).random(count) for row, count in enumerate(dry.sum(axis=1).tolist())]
    values[dry] = limit * (1 - np.concatenate(draws))
    *training, run = np.split(values, np.cumsum([observed.shape[1], historical.shape[1]]), axis=1)
    return [run, *training]


def without_traces(corrected: Batch, wet_threshold: float) -> Batch:
    """With 0 for what lies under the threshold. A gauge's reading of just that much stays wet."""
    return corrected * (corrected >= max(wet_threshold, LEAST_TRACE) * (1 - 1e-9))


def may_be_wet(
    simulated: Batch, run: "Samples", gauge: "Samples", model: "Samples", wet_threshold: float
) -> Mask:
    """False at the ranks of the gauge's dry days, but for as many as the model's change turns wet.

    A trace is no amount. Without this, 20% more rain would lift a sixth of them over the threshold.
    """
    limit = max(wet_threshold, LEAST_TRACE)
    now, observed, before = (s.below(limit) / s.size.clip(1) for s in (run, gauge, model))
    share = np.minimum(observed, dry_share(now, observed, before))
    dry = (share * run.size + 1e-6).astype(int)
    return simulated > np.where(dry > 0, run.at(dry - 1), 0)[:, None]


def dry_share(now: Series, observed: Series, before: Series) -> Series:
    """The gauge's share of dry days after the model's change, which keeps it within 0 and 1."""
    fewer = observed * now / np.maximum(before, 1e-9)
    return np.where(before > observed, fewer, 1 - (1 - observed) * (1 - now) / (1 - before)).clip(0)
