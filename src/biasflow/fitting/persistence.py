"""Mean, spread and lag-1 correlation of monthly or annual values, and trading them for others.

Arrays are (station, member, year, step). The steps are the twelve months, or the one year. The
years are consecutive, with NaN for whatever a record lacks.
"""

from typing import NamedTuple

import numpy as np

from biasflow.series.dates import Mask
from biasflow.series.record import Floats, mean

FEWEST_YEARS = 3
# Fewer pairs of neighbours than this say nothing of their correlation.
FEWEST_PAIRS = 5
# The transfer divides by sqrt(1 - r**2), so r is kept away from 1.
LARGEST_CORRELATION = 0.9
NO_SPREAD = 1e-9


class Statistics(NamedTuple):
    """Each is shaped to broadcast over the years. `sd` and `r` are NaN where too thin."""

    mean: Floats
    sd: Floats
    r: Floats


def preceding(values: Floats) -> Floats:
    """In each value's place, the value of the step before."""
    flat = values.reshape(*values.shape[:2], -1)
    shifted = np.concatenate([np.full_like(flat[..., :1], np.nan), flat[..., :-1]], axis=-1)
    return shifted.reshape(values.shape)


def statistics(values: Floats, *, pooled: bool) -> Statistics:
    """Of each step, over the years, and over the members too if `pooled`.

    A month's r is Pearson's with the month before. The years' r is the autocorrelation
    sum(d[t] * d[t-1]) / sum(d[t]**2) of their departures d from the mean.
    """
    axes = (1, 2) if pooled else (2,)

    def total(terms: Floats | Mask) -> Floats:
        return np.nansum(terms, axis=axes, keepdims=True)

    def departures(series: Floats) -> Floats:
        return series - np.expand_dims(mean(series, axes), axes)

    count, squares = total(~np.isnan(values)), total(departures(values) ** 2)
    before = preceding(values)
    pairs = ~np.isnan(values + before)
    if values.shape[-1] == 1:
        now = departures(values)
        products, norm = total(now * preceding(now)), squares
    else:
        now, then = (departures(np.where(pairs, each, np.nan)) for each in (values, before))
        products, norm = total(now * then), np.sqrt(total(now**2) * total(then**2))
    known = (total(pairs) >= FEWEST_PAIRS) & (norm > NO_SPREAD)
    r = np.where(known, products / np.maximum(norm, NO_SPREAD), np.nan)
    return Statistics(
        np.expand_dims(mean(values, axes), axes),
        np.where(count >= FEWEST_YEARS, np.sqrt(squares / np.maximum(count - 1, 1)), np.nan),
        np.clip(r, -LARGEST_CORRELATION, LARGEST_CORRELATION),
    )


def transferable(model: Statistics, gauge: Statistics) -> Mask:
    return (model.sd > NO_SPREAD) & ~np.isnan(gauge.sd)


def transfer(values: Floats, model: Statistics, gauge: Statistics) -> Floats:
    """Give the values the gauge's statistics in place of the model's; NaN where too thin.

        z[t] = (values[t] - model.mean) / model.sd
        new[t] = gauge.r * new[t-1]
                 + sqrt(1 - gauge.r**2) * (z[t] - model.r * z[t-1]) / sqrt(1 - model.r**2)
        result = gauge.mean + gauge.sd * new

    At the start, after a gap and where either r is unknown, new[t] = z[t].
    """
    z = (values - model.mean) / np.where(transferable(model, gauge), model.sd, np.nan)
    shocks = np.sqrt((1 - gauge.r**2) / (1 - model.r**2)) * (z - model.r * preceding(z))
    linked = ~np.isnan(shocks)
    new, carried, linked = (
        each.reshape(*each.shape[:2], -1)
        for each in (np.where(linked, shocks, z), np.where(linked, gauge.r, 0), linked)
    )
    for t in range(1, new.shape[-1]):
        new[..., t] += np.where(linked[..., t], carried[..., t] * new[..., t - 1], 0)
    return gauge.mean + gauge.sd * new.reshape(z.shape)
