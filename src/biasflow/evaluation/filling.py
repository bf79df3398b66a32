"""The gauges with their gaps filled, and how well values are filled that were hidden for a test.

No other step reads these values, so they never enter a fit, a score or a trend.
"""

import numpy as np
import pandas as pd

from biasflow.evaluation.refitting import refitted
from biasflow.evaluation.results import Results
from biasflow.fitting.infilling import estimates
from biasflow.inputs.quality.series import without_holes
from biasflow.series.aggregate import at_common_step
from biasflow.series.dates import Mask
from biasflow.series.record import Floats, Record

FLAGS = ("observed", "filled_from_model", "filled_with_neighbours", "missing")
# The share of a gauge's values to hide, if so many copies of its gaps cover that.
HIDDEN_SHARE, MOST_COPIES = 0.1, 100
WET_MM = 1.0
COLUMNS = ["variable", "method", "scope", "station", "hidden", "mae", "rmse", "bias"]


def gauges_of(results: Results) -> Record:
    return without_holes(results.observed)


def corrected_models(results: Results, gauges: Record) -> Floats:
    """By station, model and date. Monthly values cannot fill a day."""
    values = np.full((len(gauges.stations), len(results.models), len(gauges.dates)), np.nan)
    for place, model in enumerate(results.models):
        raw = results.series(model)
        if gauges.dates.monthly or not raw.dates.monthly:
            series = refitted(results, model, raw, gauges, raw).ensemble_mean()
            values[:, place] = at_common_step(series, gauges)[0].on(gauges.dates).values[:, 0]
    return values


def filled(results: Results, gauges: Record, models: Floats) -> tuple[Record, np.ndarray]:
    """With each value's place in `FLAGS`, by station and date."""
    own = gauges.values[:, 0]
    found, helped = estimates(own, models, gauges.dates, rain=results.rain)
    found = found.clip(*results.variable.bounds)
    flags = np.select([gauges.present, np.isnan(found), helped], [0, 3, 2], 1).astype(np.int8)
    return gauges.with_values(np.where(gauges.present, own, found)[:, None]), flags


def like_the_gaps(present: Mask, seed: int) -> Mask:
    """Values to hide: the real gaps, moved in time.

    All gauges' gaps move together, so those that lack the same days do so here too.
    """
    hidden, rng = np.zeros_like(present), np.random.default_rng(seed)
    room = HIDDEN_SHARE * present.sum(axis=1, keepdims=True)
    for shift in rng.integers(present.shape[1], size=MOST_COPIES):
        rows = (hidden.sum(axis=1) + 1 <= room[:, 0]) & ~present.all(axis=1)
        more = np.roll(~present[rows], shift, axis=1) & present[rows] & ~hidden[rows]
        left = room[rows] - hidden[rows].sum(axis=1, keepdims=True)
        hidden[rows] |= more & (more.cumsum(axis=1) <= left)
    return hidden


def gap_scores(results: Results) -> pd.DataFrame:
    """The correction too is fitted without the hidden values. A gauge without gaps has no row."""
    gauges = gauges_of(results)
    hidden = like_the_gaps(gauges.present, results.study["seed"])
    if not hidden.any():
        return pd.DataFrame(columns=COLUMNS)
    shown = gauges.where(~hidden)
    models = corrected_models(results, shown)
    series = {
        "filled": filled(results, shown, models)[0].values[:, 0],
        "corrected_model": shown.with_values(models).ensemble_mean().values[:, 0],
    }
    hidden &= ~np.isnan(series["filled"])
    truth, rows = gauges.values[:, 0], []
    scopes = {"": slice(None)} | {name: row for row, name in enumerate(gauges.stations)}
    for station, row in scopes.items():
        for method, values in series.items():
            days = hidden[row] & ~np.isnan(values[row])
            if days.any():
                ours, theirs = values[row][days], truth[row][days]
                miss, scope = ours - theirs, "station" if station else "overall"
                scores = days.sum(), abs(miss).mean(), np.sqrt((miss**2).mean()), miss.mean()
                cells = results.study["variable"], method, scope, station, *scores
                rows.append(dict(zip(COLUMNS, cells, strict=True)))
                if results.rain:
                    rows[-1] |= {"observed_mean": theirs.mean()}
                    rows[-1] |= {"wet_share": (ours >= WET_MM).mean()}
                    rows[-1] |= {"observed_wet_share": (theirs >= WET_MM).mean()}
    return pd.DataFrame(rows, columns=None if rows else COLUMNS)
