"""Whether a method keeps the change that the raw model projects."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from biasflow.evaluation.change_signal import before_and_after, change_of, periods_of
from biasflow.evaluation.results import Results
from biasflow.scores.distributions import annual_cycle
from biasflow.series.record import Floats, mean

# A change is spoiled if it moves by more than both of these: percentage points or degC, and a
# share of the raw model's change.
ALLOWED = {"rain": (10.0, 1 / 3), "temperature": (0.5, 1 / 5)}
SHORTEST_PART = 15  # years


class Alteration(NamedTuple):
    """The change in the mean of all stations, from the calibration years to a span of a run."""

    run: str
    years: tuple[int, int]
    raw: float
    corrected: float
    size: float
    allowed: float

    @property
    def spoils(self) -> bool:
        return self.size > self.allowed


def largest_alteration(results: Results, model: str, method: str) -> Alteration | None:
    if results.study["kind"] != "projection" or method == "raw":
        return None
    found = [
        each for run in results.runs(model) for each in alterations(results, model, method, run)
    ]
    return max(found, key=lambda each: each.size / each.allowed, default=None)


def alterations(results: Results, model: str, method: str, run: str) -> Iterator[Alteration]:
    """In the study's periods, and in up to three parts of the run, which show a lost trend."""
    first_month = results.plan(model).first_month
    years = np.unique(results.series(model, run=run).dates.season_year(first_month))
    count = min(len(years) // SHORTEST_PART, 3)
    parts = np.array_split(years, count) if count > 1 else []
    spans = periods_of(results, model, run)
    spans |= {f"part {place}": tuple(part.tolist()) for place, part in enumerate(parts)}
    least, share = ALLOWED["rain" if results.rain else "temperature"]
    both = (before_and_after(results, model, name, run, spans) for name in ("raw", method))
    for (period, *raw), (_, *ours) in zip(*both, strict=True) if spans else ():
        monthly = np.array([annual_cycle(each.values, each.dates) for each in (*raw, *ours)])
        means = np.array([mean(each.values, axis=(1, 2)) for each in (*raw, *ours)])
        whole = np.isfinite(means).all(axis=0)
        means = mean(means[:, whole])
        before, after = change_of(means[::2], means[1::2], rain=results.rain).tolist()
        if np.isfinite(before + after):
            size = abs(after - before)
            if results.rain:
                size = float(np.fmin(size, abs(after - reweighted_change(monthly[:3, whole]))))
            span = spans[period][0], spans[period][-1]
            yield Alteration(run, span, before, after, size, max(least, share * abs(before)))


def reweighted_change(monthly: Floats) -> float:
    """The raw model's change of each month, in per cent, weighed by the corrected rain.

    `monthly` holds the means by station and month: raw in the past, raw in the future, and
    corrected in the past. A method that moves rain to the right season changes the year's total
    by this much, although it keeps the change of every month.
    """
    past, future, corrected = np.nan_to_num(monthly)
    ratios = np.divide(future, past, out=np.ones_like(past), where=past > 0)
    return float(100 * ((corrected * ratios).sum() / corrected.sum() - 1))
