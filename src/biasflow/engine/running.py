"""Moving windows of years, for the methods that take statistics of the run itself.

Taken whole, a long run would be ranked against a mixture of its early and late climates, and
its warming would be moved from within the run to its start.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from biasflow.series.record import Record

# A run is short if a group holds fewer dates than this, and under a quarter of the training's.
FEWEST_DATES = 100


def is_short(run_dates: int, training_dates: int) -> bool:
    return run_dates < min(FEWEST_DATES, training_dates / 4)


def in_windows(run: Record, width: int | str, correct: Callable[[Record], Record]) -> Record:
    """Correct each third of `width` years as a part of the window that is centred on it."""
    years, place = np.unique(run.dates.year, return_inverse=True)
    if isinstance(width, str) or len(years) <= width:
        return correct(run)
    step = max(width // 3, 1)
    firsts = np.clip(place // step * step - (width - step) // 2, 0, len(years) - width)
    values = np.empty_like(run.values)
    for first in np.unique(firsts):
        inside = (place >= first) & (place < first + width)
        corrected = correct(run.during(inside))
        values[:, :, firsts == first] = corrected.values[:, :, firsts[inside] == first]
    return replace(run, values=values)
