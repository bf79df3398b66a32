"""Estimates for a gauge's gaps, by regression on the models and on that day's neighbours."""

import numpy as np

from biasflow.series.dates import Dates, Mask
from biasflow.series.record import Floats, mean

NEIGHBOURS = 6
# A regression needs so many dates for each of its terms.
DATES_A_TERM = 8


def estimates(gauges: Floats, models: Floats, dates: Dates, *, rain: bool) -> tuple[Floats, Mask]:
    """`gauges` are by station and date, and `models` by station, model and date.

    Gives a value in each gap that can have one, and whether a neighbour had a part in it. A month
    that a gauge never has stays empty, since nothing tells what it is like there.
    """
    angles = 2 * np.pi * dates.day_of_year / 365 * np.array([[1], [2]])
    seasons = np.vstack([np.ones(len(dates)), np.sin(angles), np.cos(angles)])
    seasons = seasons[: 0 if rain else 1 if len(np.unique(dates.month)) < 6 else None]
    values, modelled = (np.sqrt(each.clip(0)) if rain else each for each in (gauges, models))
    alike = likeness(values, dates)
    found, helped = np.full_like(gauges, np.nan), np.zeros(gauges.shape, bool)
    for row, own in enumerate(values):
        seen = ~np.isnan(own)
        left = ~seen & np.isin(dates.month, dates.month[seen])
        others = np.argsort(-alike[row], kind="stable")
        others = others[alike[row, others] > 0]
        others = others[~np.isnan(values[others][:, left]).all(axis=1)][:NEIGHBOURS]
        terms, count = np.vstack([modelled[row], values[others]]), models.shape[1]
        there, gaps = ~np.isnan(terms), np.flatnonzero(left)
        patterns, which = np.unique(there[:, gaps].T, axis=0, return_inverse=True)
        for number, pattern in enumerate(patterns):
            used, days = list[int](), seen
            for term in np.flatnonzero(pattern):
                if (days & there[term]).sum() >= DATES_A_TERM * (len(seasons) + len(used) + 1):
                    used, days = [*used, int(term)], days & there[term]
            if used:
                design, target = np.vstack([seasons, terms[used]]), gaps[which.ravel() == number]
                fit = amounts if rain else levels
                found[row, target] = fit(design[:, days].T, gauges[row, days], design[:, target].T)
                helped[row, target] = used[-1] >= count
    return found, helped


def likeness(values: Floats, dates: Dates) -> Floats:
    """The correlation of each two gauges' departures from their monthly means; 0 with itself."""
    departures = values.copy()
    for month in np.unique(dates.month):
        days = dates.month == month
        departures[:, days] -= mean(values[:, days])[:, None]
    there, departures = 1.0 * ~np.isnan(values), np.nan_to_num(departures)
    squares = departures**2 @ there.T
    alike = departures @ departures.T / np.sqrt(squares * squares.T + 1e-300)
    return alike * (there @ there.T >= 2 * DATES_A_TERM) * (1 - np.eye(len(values)))


def levels(known: Floats, observed: Floats, wanted: Floats) -> Floats:
    return wanted @ np.linalg.lstsq(known, observed, rcond=1e-9)[0]


def amounts(known: Floats, observed: Floats, wanted: Floats) -> Floats:
    """A regression drizzles and has no storms, so it only ranks the day among the gauge's own."""
    from scipy.optimize import nnls

    weights = nnls(known, np.sqrt(observed))[0]
    fitted, index = np.sort(known @ weights), wanted @ weights
    rank = (fitted.searchsorted(index, "left") + fitted.searchsorted(index, "right")) // 2
    return np.sort(observed)[rank.clip(0, len(fitted) - 1)]
