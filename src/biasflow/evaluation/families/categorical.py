"""Whether the series has an event on the days that the gauge has one."""

from collections.abc import Iterator
from functools import partial

from biasflow.evaluation.case import Case, Score
from biasflow.evaluation.yearly import events, summed
from biasflow.scores.categorical import CELLS, from_sums, terms


def scores(case: Case) -> Iterator[Score]:
    if not case.kind.day_by_day or not case.has_days:
        return
    for ending, threshold in events(case) if len(case.years) else ():
        sums = summed(partial(terms, threshold=threshold), case)
        for score in case.bootstrapped(sums, from_sums):
            yield score._replace(metric=score.metric + ending)
        table = sums.sum(axis=-1)
        table[:, ~table.any(axis=0)] = float("nan")  # a station with no paired day gets no row
        yield from (Score(cell + ending, days) for cell, days in zip(CELLS, table, strict=True))
