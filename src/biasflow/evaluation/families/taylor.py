"""What a Taylor diagram needs beside the correlation."""

from collections.abc import Iterator

from biasflow.evaluation.case import Case, Score
from biasflow.evaluation.yearly import summed
from biasflow.scores.errors import terms
from biasflow.scores.taylor import from_sums


def scores(case: Case) -> Iterator[Score]:
    if case.kind.observed_weather and case.has_days and len(case.years):
        yield from case.bootstrapped(summed(terms, case), from_sums)
