"""The rule that picks a method. docs/ranking.md states it in words."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from biasflow.evaluation.metrics import METRICS, metric_of
from biasflow.evaluation.ranking.change import least_that_matters
from biasflow.evaluation.ranking.evidence import Evidence
from biasflow.evaluation.ranking.order import ENOUGH_FREEDOM, beaten
from biasflow.evaluation.ranking.resampled import Resampled
from biasflow.evaluation.ranking.scorecard import Pairs, compare, long_term, over_models
from biasflow.evaluation.results import Results
from biasflow.study.methods import chain_of, declares

# The raw model is biased if one of these errors matters.
OF_A_BIAS = ("bias", "total_bias", "annual_cycle_shape_error", "yearly_p99_bias", "wet_day_bias")
# Two methods keep the change equally well if they differ by less than this share of its margin.
ALIKE = 1 / 5


@dataclass
class Choice:
    models: Sequence[str]
    # The ranking's score of each series, as the mean of the stations and models.
    scores: dict[str, Resampled]
    method: str = "raw"
    # Why a method was set aside: "weather", "flat", "bias" or "change".
    faults: dict[str, str] = field(default_factory=dict)
    # By aspect, the pairs in which the first is clearly better, by enough to matter.
    wins: dict[str, Pairs] = field(default_factory=dict)
    # The series that the score cannot tell from the best, and the default if one was in the race.
    equals: list[str] = field(default_factory=list)
    default: str | None = None

    @property
    def enough(self) -> bool:
        return bool(self.scores["raw"].freedom[0] >= ENOUGH_FREEDOM)

    def aspects(self, winner: str, loser: str) -> list[str]:
        return [aspect for aspect, pairs in self.wins.items() if (winner, loser) in pairs]


def choose(results: Results, evidence: Evidence, models: Sequence[str]) -> Choice:
    """One method for these models, which have the same methods."""
    metric = metric_of(results.study)
    choice = Choice(models, over_models([evidence.ranked["all"][model] for model in models]))
    choice.scores.pop(metric.baseline, None)
    if "raw" not in choice.scores:
        return choice
    for name in filter(evidence.checked.__contains__, METRICS):
        if name != "monthly_wasserstein":  # it is no proper score
            pairs = choice.wins.setdefault(METRICS[name].aspect, set())
            pairs.update(compare(evidence, name, models)[2])
    changes = {method: alteration(evidence, models, method) for method in choice.scores}
    names = ["raw", *candidates(results, evidence, choice, changes)]
    if results.kind.by_season:  # RPSS cannot see a bias
        biased = {
            loser for winner, loser in compare(evidence, "bias", models)[2] if winner in names
        }
        choice.faults |= dict.fromkeys(biased, "bias")
        names = [name for name in names if name not in biased]
    beats = beaten({name: choice.scores[name] for name in names}, metric.sign)
    choice.equals = [name for place, name in enumerate(names) if not beats[:, place].any()]
    allowance = ALIKE * least_that_matters(results.variable)
    if (default := results.study.get("default_method")) in names:
        choice.default, losses = default, beats[:, names.index(default)]
        best = [
            name
            for name, wins in zip(names, losses, strict=True)
            # The noise of short folds can give a better score, but no better climate.
            if wins and set(choice.aspects(name, default)) - {"distribution"}
            if not choice.aspects(default, name)
            if changes[name] <= changes[default] + allowance
        ] or [default]
    else:
        raw_may_tie = choice.equals == ["raw"] or not is_biased(evidence, models)
        best = [name for name in choice.equals if name != "raw" or raw_may_tie]
        least = min(changes[name] for name in best)
        best = [name for name in best if changes[name] <= least + allowance]
    choice.method = min(best, key=lambda name: metric.sign * choice.scores[name].value[0])
    return choice


def alteration(evidence: Evidence, models: Sequence[str], method: str) -> float:
    found = (evidence.alterations.get((model, method)) for model in models)
    return float(np.mean([change.size if change else 0 for change in found]))


def is_biased(evidence: Evidence, models: Sequence[str]) -> bool:
    sizes = (long_term(evidence, metric, models, "raw") for metric in OF_A_BIAS)
    return any(size > margin for size, margin in sizes)


def candidates(
    results: Results, evidence: Evidence, choice: Choice, changes: dict[str, float]
) -> list[str]:
    """The methods that keep the model's weather, seasons and change.

    Without any, one that alters the change will do, if by less than the raw model is off.
    """
    models, methods = choice.models, [method for method in choice.scores if method != "raw"]
    spoiled = {key for key, change in evidence.alterations.items() if change.spoils}
    lost = {"change": spoiled, "flat": evidence.flattens, "weather": evidence.ignores_the_model}
    for fault, keys in lost.items():
        choice.faults |= {method: fault for model, method in keys if model in models}
    size, margin = long_term(evidence, "total_bias", models, "raw")
    off = 5 * size / margin if results.variable.ratio and margin > 0 else size  # the margin is 5%
    altering = [m for m in methods if choice.faults.get(m) == "change" and changes[m] < off]
    sound = [method for method in methods if method not in choice.faults] or altering
    # Replayed observations say nothing of the model, and a joint method reorders the days, so that
    # it must serve all variables or none.
    firsts = {method: chain_of(results.study, models[0], method)[0] for method in sound}
    replays = [m for m in sound if results.declares(models[0], m, "replays_observed")]
    plain = [m for m in sound if m not in replays and not declares(firsts[m], "joint")]
    return plain or [method for method in sound if method not in replays] or sound
