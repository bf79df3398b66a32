"""Whether a score differs between two series, by a paired bootstrap over years."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from biasflow.scores.comparisons import RISK, standard_errors
from biasflow.scores.distributions import variance
from biasflow.series.record import Floats

Formula = Callable[[Floats], dict[str, Floats]]
FEWEST_YEARS = 3


class Change(NamedTuple):
    """A metric by station in two series, with the 95% interval of after - before."""

    metric: str
    before: Floats
    after: Floats
    low: Floats
    high: Floats


def changes(before: Floats, after: Floats, formula: Formula, counts: Floats) -> Iterator[Change]:
    """From sums by (term, station, year), and `bootstrap.year_counts`, which both series share.

    The interval is Student's, with the spread of the resampled changes as the standard error:
    their percentiles would find changes too often in a record of few years.
    """
    years = before.any(axis=0).sum(axis=-1)
    freedom = np.where(years >= FEWEST_YEARS, years - 1, np.nan)
    factor = standard_errors(RISK, freedom)
    first, second = (formula(sums.sum(axis=-1)) for sums in (before, after))
    first_drawn, second_drawn = (formula(sums @ counts) for sums in (before, after))
    for metric in first:
        change = second[metric] - first[metric]
        reach = factor * np.sqrt(variance(second_drawn[metric] - first_drawn[metric]))
        yield Change(metric, first[metric], second[metric], change - reach, change + reach)
