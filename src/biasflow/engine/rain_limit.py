"""Keeping corrected rain possible where a fitted tail runs away."""

import numpy as np

from biasflow.contract.context import Context
from biasflow.series.dates import MONTH_NAMES
from biasflow.series.record import Floats, Record

# A day gets at most so many times the gauge's wettest, or so many times the model's if more.
# Six leaves R's answers on the reference cases as they are. A forecast for days ahead needs less.
TIMES_THE_RECORD, FOR_A_SLIDING_FORECAST, TIMES_THE_MODEL = 6.0, 3.0, 3.0
# Fewer values than this do not show what a gauge can read.
SHORTEST_RECORD = 100


def bounded(
    corrected: Record, simulated: Record, observed: Record, context: Context, *, sliding: bool
) -> Record:
    """Cut rain down to its limit, and list where that was done."""
    if not corrected.values.size or not observed.values.size:
        return corrected
    record = record_so_far(corrected, observed, context) if sliding else record_of(observed)
    times = FOR_A_SLIDING_FORECAST if sliding else TIMES_THE_RECORD
    limit = times * record
    peaks = np.fmax.reduce(corrected.values, axis=1) if corrected.members[1:] else None
    if not ((corrected.values[:, 0] if peaks is None else peaks) > limit).any():
        return corrected
    raw = simulated.on(corrected.dates).values
    if sliding or raw.shape != corrected.values.shape:
        raw = np.fmax.reduce(raw, axis=1, keepdims=True)
    most = np.fmax(limit[:, None], TIMES_THE_MODEL * raw)
    cut = corrected.values > most
    rows, days = np.nonzero(cut.any(axis=1))
    done = f"cut to {times:g} times the gauge's record or {TIMES_THE_MODEL:g} times the model's"
    for row, month in sorted(set(zip(rows, corrected.dates.month[days], strict=True))):
        context.note(corrected.stations[row], MONTH_NAMES[month - 1], "impossible amounts", done)
    return corrected.with_values(np.where(cut, most, corrected.values))


def record_of(observed: Record) -> Floats:
    """By station, as a column; endless where the gauge has too few values."""
    values = observed.values[:, 0]
    enough = (~np.isnan(values)).sum(axis=1, keepdims=True) >= SHORTEST_RECORD
    return np.where(enough, np.fmax.reduce(values, axis=1, keepdims=True), np.inf)


def record_so_far(forecasts: Record, observed: Record, context: Context) -> Floats:
    """By station and date, the wettest day that was known when the forecast was issued."""
    known = np.searchsorted(
        observed.dates.ordinal, forecasts.dates.ordinal - context.lead_days, side="right"
    )
    so_far = np.pad(observed.values[:, 0], ((0, 0), (1, 0)), constant_values=np.nan)
    return np.nan_to_num(np.fmax.accumulate(so_far, axis=1)[:, known], nan=np.inf)
