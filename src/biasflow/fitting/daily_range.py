"""Giving corrected tasmin the gauge's daily range, while it keeps its own distribution."""

from collections.abc import Callable

import numpy as np

from biasflow.series.record import Floats, Record

LEAST_RANGE = 0.1  # degC
ROUNDS = 30
# In the end, ranges under so many degC are widened to the gauge's, at the minimum's cost.
NARROW = 3.0


def with_range(
    highs: list[Record], lows: list[Record], high: Record, low: Record, mapping: Callable
) -> Record:
    """`highs` and `lows` are the corrected run and training years; `high` and `low` the gauge's.

    The run's ranges are mapped to the gauge's. Within each calendar month, the ranges and the
    minima then take turns to get their own values back by rank, so that both come out right.
    """
    ranges = [a.with_values(a.values - b.values) for a, b in zip(highs, lows, strict=True)]
    gauge = low.with_values(np.where(high.values > low.values, high.values - low.values, np.nan))
    wanted = mapping(ranges[0], gauge, ranges[1], group=61, group_step=30).values.clip(LEAST_RANGE)
    values, dates = lows[0].values.copy(), lows[0].dates
    blocks = 100 * ((dates.year - dates.year[:1]) // 10) + dates.month  # decades keep the warming
    for block in np.unique(blocks):
        days = blocks == block
        top, spans = highs[0].values[..., days], wanted[..., days]
        own = now = values[..., days] + 0 * spans
        for _ in range(ROUNDS):
            now = by_rank(own, top - by_rank(spans, top - now))
        narrow = by_rank(spans, top - now)
        widened = top - np.maximum(top - now, np.minimum(narrow, NARROW))
        values[..., days] = np.where(np.isnan(widened), values[..., days], widened)
    return lows[0].with_values(np.where(gauge.usable[..., None], values, lows[0].values))


def by_rank(values: Floats, like: Floats) -> Floats:
    """The values in the order of others, which have the same gaps."""
    return np.take_along_axis(np.sort(values), like.argsort().argsort(), axis=-1)
