"""Frequency adaptation: giving the model the gauge's share of wet days before amounts are mapped.

After Themessl, Gobiet and Heinrich (2012, Climatic Change 112, 449-468) and downscaleR.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from biasflow.contract import Batch, Series, TooThin
from biasflow.fitting.gamma import gamma_shape
from biasflow.fitting.rows import Samples, samples
from biasflow.series.dates import Integers
from biasflow.series.wet_days import least_wet

Streams = Callable[[int], np.random.Generator]
# Up to this many different amounts, their mean stands in for a gamma law.
FEW_AMOUNTS = 6


class WetDays(NamedTuple):
    gauge: Samples
    model: Samples
    # By row, the model value up to which a day is dry.
    threshold: Series
    # The values to correct, with rain on some dry days of a model that has too many.
    simulated: Batch
    # By row, the least that a wet day may become.
    floor: Series

    @property
    def amounts(self) -> Batch:
        """The values to correct, with NaN on the dry days."""
        return np.where(self.simulated > self.threshold[:, None], self.simulated, np.nan)

    def dried(self, corrected: Batch) -> Batch:
        """Corrected amounts, with 0 on the dry days."""
        wet = np.maximum(corrected, self.floor[:, None])
        return np.where(self.simulated <= self.threshold[:, None], 0.0, wet)


def wet_days(
    simulated: Batch,
    observed: Batch,
    historical: Batch,
    wet_threshold: float,
    rng: Streams,
    like_r: bool = False,
) -> WetDays:
    """The wet days of gauge and model, in equal shares.

    As large a share of the model's values counts as dry as the gauge has below `wet_threshold`.
    Where values under `wet_threshold` remain, the model is too dry, and they are replaced with
    amounts like the gauge's lightest. Where the model also has too many zeros, the surplus share
    of the zeros to correct, picked at random, is given such amounts. Other ties at the model's
    threshold are split at random too.

    `like_r` follows downscaleR instead: a reading equal to `wet_threshold` counts as wet but is
    left out of the amounts, and the model's lightest wet value turns dry with all its ties.
    """
    least = max(wet_threshold, np.finfo(float).tiny) if like_r else least_wet(wet_threshold)
    gauge, model = samples(observed), samples(historical)
    gauge_dry = gauge.below(least)
    dry = -(-model.stop * gauge_dry // gauge.stop)
    gauge = gauge._replace(first=gauge.up_to(least) if like_r else gauge_dry)
    TooThin.where(np.minimum(gauge.size, model.stop - dry) < 2, "fewer than 2 wet days")
    TooThin.where(model.largest == 0, "the model never rains")
    threshold = np.where(dry > 0, model.at(dry if like_r else dry - 1), 0.0)
    lacking = np.maximum(model.below(least) - dry, 0)
    floor, upper = np.zeros(len(dry)), model.up_to(threshold)
    tied = upper - model.below(threshold)
    surplus = np.where(tied > 1, (upper - dry) / np.maximum(tied, 1), 0)
    if not like_r and (rows := np.flatnonzero((surplus > 0) & (lacking == 0))).size:
        just_wet = threshold[rows, None] * (1 + 1e-12)
        simulated = with_rain_added(simulated, threshold, surplus, rows, just_wet, rng)
    if (rows := np.flatnonzero(lacking)).size:
        last = -(-gauge.stop * (dry + lacking) // model.stop)
        lightest = Samples(gauge.ordered[rows], gauge_dry[rows], last[rows])
        amounts = light_amounts(lightest, lacking[rows], threshold[rows])
        simulated = with_rain_added(simulated, threshold, surplus, rows, amounts, rng)
        adapted = model.ordered[rows]
        light, kept = adapted < least, np.arange(adapted.shape[1]) >= dry[rows, None]
        adapted[light & kept], adapted[~kept] = amounts[~np.isnan(amounts)], 0
        model.ordered[rows] = np.sort(adapted, axis=1)
        floor[rows] = gauge.smallest[rows]
    model = model._replace(first=np.maximum(dry, model.up_to(0.0)))
    return WetDays(gauge, model, threshold, simulated, floor)


def light_amounts(lightest: Samples, counts: Integers, threshold: Series) -> Batch:
    """So many evenly spread quantiles of a gamma law of each sample; NaN pads the rows."""
    values = lightest.joined()
    average = lightest.means(values)
    changes = np.diff(values, prepend=0) != 0
    changes[lightest.starts] = True
    varied = np.add.reduceat(changes, lightest.starts, dtype=np.int64) > FEW_AMOUNTS
    wanted = np.arange(counts.max()) < counts[:, None]
    amounts = np.where(wanted, average[:, None], np.nan)
    if varied.any():
        gap = np.log(average) - lightest.means(np.log(values))
        row, rank = np.nonzero(wanted & varied[:, None])
        shape = gamma_shape(np.maximum(gap, 1e-6))[row]
        amounts[row, rank] *= special.gammaincinv(shape, (rank + 0.5) / counts[row]) / shape
    return np.maximum(amounts, np.nextafter(threshold, np.inf)[:, None])


def with_rain_added(
    simulated: Batch,
    threshold: Series,
    surplus: Series,
    rows: Integers,
    amounts: Batch,
    rng: Streams,
) -> Batch:
    """Give the `surplus` share of the values at the threshold one of their row's `amounts`."""
    tied = (simulated[rows] == threshold[rows, None]) & (surplus[rows, None] > 0)
    if not tied.any():
        return simulated
    draws = [rng(row).random(n) for row, n in zip(rows, tied.sum(axis=1), strict=True) if n]
    place, day = np.nonzero(tied)
    # Folds share a row's random numbers. Turning these by the sample's sum sets the folds apart.
    turn = np.nansum(amounts, axis=1) * np.pi
    chance = (np.concatenate(draws) + turn[place]) % 1 / surplus[rows[place]]
    place, day, chance = place[chance < 1], day[chance < 1], chance[chance < 1]
    counts = np.count_nonzero(~np.isnan(amounts), axis=1)
    wetter = simulated.copy()
    wetter[rows[place], day] = amounts[place, (chance * counts[place]).astype(np.int64)]
    return wetter
