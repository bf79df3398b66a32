"""tables/changes.csv: which scores each method moves by more than the luck of the years."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from biasflow.evaluation.case import Case
from biasflow.evaluation.cases import cases
from biasflow.evaluation.results import Results
from biasflow.evaluation.yearly import events, summed
from biasflow.scores import categorical, errors, taylor
from biasflow.scores.changes import Change, changes
from biasflow.scores.comparisons import NEGLIGIBLE
from biasflow.series.record import Floats

LABELS = ["model", "method", "protocol", "station", "subset", "metric"]
NUMBERS = ["raw", "corrected", "low", "high"]


def change_table(results: Results) -> pd.DataFrame:
    """`verdict` is rise, fall or none, and is empty where there are too few years to tell."""
    raw, rows = {}, []
    for case in cases(results):
        if case.method == "raw":  # it comes first in each model and protocol
            raw[case.subset] = case
        elif case.method in results.methods(case.model) and case.has_days and len(case.years):
            rows += [
                (case.model, case.method, case.protocol, station, case.subset, metric, *numbers)
                for metric, *columns in from_raw(raw[case.subset], case)
                for station, *numbers in zip(results.observed.stations, *columns, strict=True)
                if np.isfinite(numbers[:2]).all()
            ]
    table = pd.DataFrame(rows, columns=LABELS + NUMBERS).astype(dict.fromkeys(NUMBERS, float))
    table.insert(len(LABELS) + 2, "change", table["corrected"] - table["raw"])
    found = [table["low"] > NEGLIGIBLE, table["high"] < -NEGLIGIBLE, table["low"].notna()]
    return table.assign(verdict=np.select(found, ["rise", "fall", "none"], ""))


def from_raw(raw: Case, case: Case) -> Iterator[Change]:
    """The day-by-day scores, on the days that both the raw and the corrected series have."""
    before = raw.days[1].on(case.days[0].dates).where(case.days[1].present)
    after = case.days[1].where(before.present)
    draws = case.study["scores"]["resamples"], case.study["seed"]
    families = [("", errors.terms, continuous)] + [
        (ending, partial(categorical.terms, threshold=threshold), categorical.from_sums)
        for ending, threshold in events(case)
    ]
    for ending, terms, formula in families:
        first, second = (summed(terms, case, series) for series in (before, after))
        for change in changes(first, second, formula, *draws):
            yield change._replace(metric=change.metric + ending)


def continuous(sums: Floats) -> dict[str, Floats]:
    scores = errors.from_sums(sums) | taylor.from_sums(sums)
    del scores["pbias"]  # it changes just when the bias does
    return scores
