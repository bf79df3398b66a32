"""RPS, RPSS and ROCSS of a seasonal hindcast, with normal intervals from their standard errors."""

from collections.abc import Iterator

import numpy as np

from biasflow.evaluation.case import Case, Score
from biasflow.evaluation.seasonal.hindcast import estimates, stations_of
from biasflow.series.record import Floats

BOUNDS = {"rps": (0, 2), "rpss": (-np.inf, 1), "rocss": (-1, 1)}


def scores(case: Case) -> Iterator[Score]:
    found: dict[str, Floats] = {}
    for station in stations_of(case):
        for metric, estimate in estimates(case, station.terciles).items():
            if metric not in found:
                found[metric] = np.full((3, len(case.days[0].stations)), np.nan)
            found[metric][:, station.row] = estimate.value, *estimate.interval
    for metric, (value, *ends) in found.items():
        yield Score(
            metric, value, *np.clip(ends, *BOUNDS[metric.removeprefix("fair_").split("_")[0]])
        )
