"""Paired days summed by year, which is all that a bootstrap over years needs of them."""

from collections.abc import Callable, Iterator

import numpy as np

from biasflow.evaluation.case import Case
from biasflow.scores.bootstrap import yearly_sums
from biasflow.series.record import Floats, Record

Terms = Callable[[Floats, Floats], Floats]
STATIONS_AT_ONCE = 16
RAIN_EVENT = 0.1  # mm, unless the study gives thresholds


def summed(terms: Terms, case: Case, series: Record | None = None) -> Floats:
    """`terms(simulated, observed)` by (term, station, year), as the mean over `delivered`.

    `series`, on the case's days, stands in for the case's own.
    """
    observed, members = case.days[0].values[:, 0], delivered(case, series or case.days[1])
    blocks = [slice(at, at + STATIONS_AT_ONCE) for at in range(0, len(observed), STATIONS_AT_ONCE)]
    sums = [
        np.concatenate([yearly_sums(terms(one[b], observed[b]), case.years) for b in blocks], 1)
        for one in members.swapaxes(0, 1)
    ]
    return np.mean(sums, axis=0)


def delivered(case: Case, series: Record) -> Floats:
    """What a user would take: a forecast's ensemble mean, but otherwise any one of the members.

    The mean of a weather generator's members is far smoother than any series that it writes.
    """
    return (series.ensemble_mean() if case.kind.forecast else series).values


def events(case: Case) -> Iterator[tuple[str, float]]:
    """The ending of each event's metric names, and its threshold."""
    default = [RAIN_EVENT] if case.rain and not case.monthly else []
    for place, threshold in enumerate(case.study["scores"].get("thresholds", default)):
        yield (f"_{threshold:g}" if place else ""), threshold
