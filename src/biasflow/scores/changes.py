"""Whether a score differs between two series, by a paired bootstrap over years."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from biasflow.scores.bootstrap import Formula, resampled
from biasflow.scores.comparisons import RISK, standard_errors
from biasflow.scores.distributions import variance
from biasflow.series.record import Floats

FEWEST_YEARS = 3


class Change(NamedTuple):
    """A metric by station in two series, with the 95% interval of after - before."""

    metric: str
    before: Floats
    after: Floats
    low: Floats
    high: Floats


def changes(
    before: Floats, after: Floats, formula: Formula, resamples: int, seed: int
) -> Iterator[Change]:
    """From sums by (term, station, year). Both series get the same draws.

    The interval is Student's, with the spread of the resampled changes as the standard error:
    their percentiles would find changes too often in a record of few years.
    """
    years = before.any(axis=0).sum(axis=-1)
    freedom = np.where(years >= FEWEST_YEARS, years - 1, np.nan)
    factor = standard_errors(RISK, freedom)
    first, second = (resampled(sums, formula, resamples, seed) for sums in (before, after))
    for metric, (old, old_draws) in first.items():
        new, new_draws = second[metric]
        reach = factor * np.sqrt(variance(new_draws - old_draws))
        yield Change(metric, old, new, new - old - reach, new - old + reach)
