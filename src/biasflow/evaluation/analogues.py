"""Giving corrected rain the gauges' dependence between stations (after Vrac 2018, Hydrol. Earth
Syst. Sci. 22, 3175-3196).

Stations under one cell of a model all rain together, and correcting each to its gauge inflates the
basin's totals. So each model day takes the observed day whose basin rain has the same rank in that
calendar month. Each station's own values are then put in the order of its gauge on those days.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from biasflow.evaluation.results import Results
from biasflow.series.dates import Integers
from biasflow.series.record import Floats, Record

FORMAT = 1
# Values stay within a block of at most so many years, and within every period, so a change is kept.
LONGEST_BLOCK = 15
# An observed day serves if it has this share of the stations that the fullest day has.
LEAST_SHARE = 0.7
FEWEST_DAYS = 100  # of every calendar month


def basin_mean(results: Results, read: Callable[[Results], Record]) -> tuple[Record, Floats]:
    """The plain mean of the stations, and their number on each date."""
    total, count = np.zeros(1), np.zeros(1)
    for record in map(read, results.slices()):
        total = total + np.nansum(record.values, axis=0)
        count = count + (~np.isnan(record.values)).sum(axis=0)
    values = (total / np.where(count > 0, count, np.nan))[None]
    return Record(values, record.dates, ("",), record.members), count[0]


def observed_days(results: Results, model: str) -> Record | None:
    """The basin's rain on the calibration days that can serve; None if they are too few."""
    gauges, count = basin_mean(results, lambda part: part.observed)
    plan = results.plan(model)
    gauges = plan.cut(gauges.during(count >= max(LEAST_SHARE * count.max(), 2)), plan.calibration)
    days = np.unique(gauges.dates.month, return_counts=True)[1]
    return gauges if days.size and days.min() >= FEWEST_DAYS else None


def analogues(results: Results, model: str, method: str) -> Iterator[tuple[str, Floats]]:
    """For each run, by member and date: its block, and the observed day's date and basin rain."""
    gauges, plan = observed_days(results, model), results.plan(model)
    assert gauges is not None
    spans = [plan.calibration, plan.baseline, *results.study["periods"].values()]
    edges = sorted({year for span in spans for year in (span[0], span[-1] + 1)})
    for run in results.runs(model):
        basin = basin_mean(results, partial(Results.series, model=model, method=method, run=run))[0]
        rain, dates = np.nan_to_num(basin.values[0]).round(9), basin.dates
        blocks = 100 * year_blocks(dates.season_year(plan.first_month), edges) + dates.month
        # Among equal days, as dry ones are, those beside a wet day count as the wetter.
        beside = np.roll(rain, 1, axis=1) + np.roll(rain, -1, axis=1)
        chance = np.random.default_rng(results.study["seed"]).random(rain.shape)
        found = np.full((3, *rain.shape), np.nan)
        for block in np.unique(blocks[np.isin(dates.month, gauges.dates.month)]):
            days, seen = blocks == block, gauges.in_months([block % 100])
            ranks = np.lexsort([each[:, days] for each in (chance, beside, rain)]).argsort()
            places = ((ranks + 0.5) * len(seen.dates) / days.sum()).astype(int)
            chosen = seen.values[0, 0].round(9).argsort(kind="stable")[places]
            found[:, :, days] = (
                block + 0 * chosen,
                seen.dates.key[chosen],
                seen.values[0, 0, chosen],
            )
        yield f"{model}/{run}", found


def year_blocks(years: Integers, edges: list[int]) -> Integers:
    distinct, place = np.unique(years, return_inverse=True)
    spans = np.split(distinct, np.searchsorted(distinct, edges))
    pieces = [
        p
        for span in spans
        if len(span)
        for p in np.array_split(span, -(-len(span) // LONGEST_BLOCK))
    ]
    return np.concatenate([np.full(len(piece), piece[0]) for piece in pieces])[place]


def reordered(series: Record, gauges: Record, found: Floats) -> Record:
    """Where a gauge lacks the observed day, the basin's rain stands in. Gaps stay in place."""
    blocks, keys, basin = found
    values = series.values.copy()
    for block in np.unique(blocks[~np.isnan(blocks)]):
        days = blocks[0] == block
        own = series.values[..., days]
        like = gauges.values[:, 0, np.searchsorted(gauges.dates.key, keys[:, days])]
        like = np.where(np.isnan(own), np.inf, np.where(np.isnan(like), basin[:, days], like))
        values[..., days] = np.take_along_axis(np.sort(own), np.lexsort([own, like]).argsort(), 2)
    return series.with_values(np.where(gauges.usable[..., None], values, series.values))
