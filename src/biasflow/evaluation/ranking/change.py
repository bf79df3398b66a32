"""Whether a method keeps the change that the raw model projects."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from biasflow.evaluation.change_signal import before_and_after, change_of, periods_of
from biasflow.evaluation.results import Results
from biasflow.scores.distributions import variance
from biasflow.series.aggregate import annual
from biasflow.series.record import Floats, Record, mean
from biasflow.series.variables import Variable

# A change is spoiled if it moves by more than both of these: the variable's margin, and a
# share of the raw model's change. It must also exceed the luck of a few wet or warm years.
POINTS, SHARE_OF_A_RATIO, SHARE_OF_A_DIFFERENCE = 10.0, 1 / 3, 1 / 5
SHORTEST_PART = 9  # years
Span = tuple[str, int, int, bool]  # a run, the first and last year, and whether it is a period


class Alteration(NamedTuple):
    """The change in the mean of all stations, from the baseline to a span of a run.

    `size` is how far the stations' own changes are moved, on average.
    """

    run: str
    years: tuple[int, int]
    raw: float
    corrected: float
    size: float
    allowed: float

    @property
    def spoils(self) -> bool:
        return self.size > self.allowed


def least_that_matters(variable: Variable) -> float:
    return variable.margins.get("change_alteration", POINTS)


def means_of(results: Results, model: str, method: str) -> Iterator[tuple[Span, Floats]]:
    """By station: the raw means in the baseline and in a span, the corrected ones, and the
    standard error of the last.

    The spans are the study's periods, and up to three parts of each run, which show a lost trend.
    """
    if results.kind.paired or method == "raw":
        return
    for run in results.runs(model):
        first_month = results.plan(model).first_month
        years = np.unique(results.series(model, run=run).dates.season_year(first_month))
        count = min(len(years) // SHORTEST_PART, 3)
        parts = np.array_split(years, count) if count > 1 else []
        periods = periods_of(results, model, run)
        spans = periods | {f"part {at}": tuple(part.tolist()) for at, part in enumerate(parts)}
        both = (before_and_after(results, model, name, run, spans) for name in ("raw", method))
        for (period, *raw), (_, *ours) in zip(*both, strict=True) if spans else ():
            means = [mean(each.values, axis=(1, 2)) for each in (*raw, *ours)]
            span = run, spans[period][0], spans[period][-1], period in periods
            yield span, np.column_stack([*means, standard_error(ours[1])])


def standard_error(record: Record) -> Floats:
    years = mean(annual(record, total=False)[1], axis=1)
    return np.nan_to_num(np.sqrt(variance(years) / max(years.shape[1], 1)))


def largest_alteration(spans: Mapping[Span, Floats], variable: Variable) -> Alteration | None:
    """Among the periods, which the answer speaks of, unless a part of a run is spoiled."""
    ratio, found = variable.ratio, []
    share = SHARE_OF_A_RATIO if ratio else SHARE_OF_A_DIFFERENCE
    for (run, first, last, is_period), by_station in spans.items():
        known = np.isfinite(by_station).all(axis=1) & (
            (by_station[:, :3:2] > 0).all(1) | (not ratio)
        )
        if not known.any():
            continue
        stations, basin = by_station[known].T, by_station[known].mean(axis=0)
        raw, ours = change_of(stations[:4:2], stations[1::2], ratio=ratio)
        size = float(np.average(abs(ours - raw), weights=stations[2] if ratio else None))
        before, after = change_of(basin[:4:2], basin[1::2], ratio=ratio).tolist()
        luck = 2 * float(change_of(basin[2], basin[2] + basin[4], ratio=ratio))
        allowed = max(least_that_matters(variable), share * abs(before), luck)
        change = Alteration(run, (first, last), before, after, size, allowed)
        found.append((change.spoils, is_period, size, change))
    return max(found)[-1] if found else None
