"""Whether a method keeps the change that the raw model projects."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from biasflow.evaluation.change_signal import before_and_after, change_of, periods_of
from biasflow.evaluation.results import Results
from biasflow.scores.distributions import annual_cycle, variance
from biasflow.series.aggregate import annual
from biasflow.series.record import Floats, Record, mean
from biasflow.series.variables import Variable

# A change is spoiled if it moves by more than both of these: the variable's margin, and a
# share of the raw model's change. It must also exceed the luck of a few wet or warm years.
POINTS, SHARE_OF_A_RATIO, SHARE_OF_A_DIFFERENCE = 10.0, 1 / 3, 1 / 5
SHORTEST_PART = 9  # years
Span = tuple[str, int, int]  # a run, and the first and last year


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


def means_of(results: Results, model: str, method: str) -> Iterator[tuple[Span, Floats]]:
    """By station: the mean in the calibration years and in a span: raw, corrected, `reweighted`.
    Last comes the standard error of the corrected mean in the span.

    The spans are the study's periods, and up to three parts of each run, which show a lost trend.
    """
    if results.kind.paired or method == "raw":
        return
    for run in results.runs(model):
        first_month = results.plan(model).first_month
        years = np.unique(results.series(model, run=run).dates.season_year(first_month))
        count = min(len(years) // SHORTEST_PART, 3)
        parts = np.array_split(years, count) if count > 1 else []
        spans = periods_of(results, model, run)
        spans |= {f"part {place}": tuple(part.tolist()) for place, part in enumerate(parts)}
        both = (before_and_after(results, model, name, run, spans) for name in ("raw", method))
        for (period, *raw), (_, *ours) in zip(*both, strict=True) if spans else ():
            means = [mean(each.values, axis=(1, 2)) for each in (*raw, *ours)]
            monthly = [annual_cycle(each.values, each.dates) for each in (*raw, ours[0])]
            means += reweighted(*np.nan_to_num(monthly))
            means.append(standard_error(ours[1]))
            yield (run, spans[period][0], spans[period][-1]), np.column_stack(means)


def standard_error(record: Record) -> Floats:
    years = mean(annual(record, total=False)[1], axis=1)
    return np.nan_to_num(np.sqrt(variance(years) / max(years.shape[1], 1)))


def reweighted(past: Floats, future: Floats, corrected: Floats) -> tuple[Floats, Floats]:
    """By station: the corrected rain of the past, as it is and with each month's raw change.

    The arguments are means by station and month. A method that moves rain to the right season
    changes the year's total from the one to the other, although it keeps the change of every month.
    """
    ratios = np.divide(future, past, out=np.ones_like(past), where=past > 0)
    return corrected.sum(axis=1), (corrected * ratios).sum(axis=1)


def largest_alteration(spans: Mapping[Span, Floats], variable: Variable) -> Alteration | None:
    ratio, least = variable.ratio, variable.margins.get("change_alteration", POINTS)
    share = SHARE_OF_A_RATIO if ratio else SHARE_OF_A_DIFFERENCE
    found = []
    for (run, first, last), by_station in spans.items():
        means, error = np.split(mean(by_station[np.isfinite(by_station).all(axis=1)], axis=0), [6])
        luck = 2 * float(change_of(means[2:3], means[2:3] + error, ratio=ratio)[0])
        before, after, by_month = change_of(means[::2], means[1::2], ratio=ratio).tolist()
        if np.isfinite(before + after):
            size = float(np.fmin(abs(after - before), abs(after - by_month) if ratio else np.nan))
            allowed = max(least, share * abs(before), luck)
            found.append(Alteration(run, (first, last), before, after, size, allowed))
    return max(found, key=lambda each: each.size / each.allowed, default=None)
