"""tables/tercile_hindcast.csv and tables/tercile_skill.csv."""

import logging
from collections.abc import Iterator

import numpy as np
import pandas as pd

from biasflow.evaluation.case import Case
from biasflow.evaluation.cases import cases
from biasflow.evaluation.results import Results
from biasflow.evaluation.seasonal.hindcast import (
    FEWEST_YEARS,
    Station,
    estimates,
    gains,
    stations_of,
)
from biasflow.scores.terciles import CATEGORIES, UNDEFINED, Estimate, no_skill_error, probabilities

CHANCES = [f"chance_{name}" for name in CATEGORIES]
HINDCAST_COLUMNS = ["model", "method", "station", "subset", "year", *CHANCES, "observed"]
SKILL_COLUMNS = [
    "model", "method", "protocol", "station", "subset", "metric", "years",
    "value", "standard_error", "p", "gain", "gain_standard_error", "gain_p",
]  # fmt: skip


def tercile_tables(results: Results) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each year's held-out forecast, and the skill scores with their tests.

    `p` tests a score against climatology, and `gain_p` against the raw model. Both are one-sided.
    """
    names = results.observed.stations
    forecasts: list[tuple] = []
    skills: list[tuple] = []
    raw: dict[tuple[str, int], Station | None] = {}
    for case in cases(results):
        if case.subset == "all":
            continue
        stations = list(stations_of(case))
        if case.method == "raw":  # it comes before its model's methods
            raw |= dict.fromkeys((case.subset, row) for row in range(len(names)))
            raw |= {(case.subset, station.row): station for station in stations}
            if not stations and case.protocol == "held_out":
                warn_of_no_years(case)
        for station in stations:
            where = names[station.row], case.subset
            rival = raw[case.subset, station.row] if case.method != "raw" else None
            skills += [
                (case.model, case.method, case.protocol, *where, *row)
                for row in tested(case, station, rival)
            ]
            if case.protocol == "held_out":
                forecasts += [(case.model, case.method, *where, *row) for row in by_year(station)]
    return (
        pd.DataFrame(forecasts, columns=HINDCAST_COLUMNS),
        pd.DataFrame(skills, columns=SKILL_COLUMNS),
    )


def by_year(station: Station) -> Iterator[tuple]:
    came = [CATEGORIES[place] for place in station.terciles.observed]
    chances = probabilities(station.terciles.counts).T.tolist()
    return zip(station.years.tolist(), *chances, came, strict=True)


def tested(case: Case, station: Station, raw: Station | None) -> Iterator[tuple]:
    """ROCSS is tested with the error that it has without skill, since DeLong's shrinks to 0."""
    years, risen = len(station.years), gains(station, raw) if raw else {}
    events = np.bincount(station.terciles.observed, minlength=3)
    errors = {
        f"rocss_{name}": no_skill_error(count, years - count)
        for name, count in zip(CATEGORIES, events, strict=True)
    }
    for metric, score in estimates(case, station.terciles).items():
        if not metric.endswith("rps") and np.isfinite(score.value):
            test = Estimate(score.value, errors.get(metric, score.error))
            gain = risen.get(metric, UNDEFINED)
            yield metric, years, *score, test.p, *gain, gain.p


def warn_of_no_years(case: Case) -> None:
    logging.getLogger(__name__).warning(
        f"{case.study['name']}, {case.model}: season {case.subset} gets no tercile scores. They "
        f"need {FEWEST_YEARS} held-out years in which a gauge and the model have all its months."
    )
