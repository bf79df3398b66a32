"""Errors on paired days, or for a seasonal hindcast on seasonal means."""

from collections.abc import Iterator

from biasflow.evaluation.case import Case, Score
from biasflow.evaluation.yearly import summed
from biasflow.scores.errors import from_sums, terms
from biasflow.series.record import mean


def scores(case: Case) -> Iterator[Score]:
    if not case.has_days or not len(case.years):
        return
    if case.kind.by_season:
        _, observed, members = case.season_means
        sums = terms(mean(members, axis=1), observed)
    else:
        sums = summed(terms, case)
    if not sums.size:
        return
    # The bias of a free-running model is a score of its distribution, and PBIAS needs a true zero.
    left_out = {"bias", "pbias"} if not case.kind.paired else set()
    left_out |= set() if case.variable.ratio else {"pbias"}
    yield from (
        score for score in case.bootstrapped(sums, from_sums) if score.metric not in left_out
    )
