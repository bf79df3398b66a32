"""The rule that picks a method. docs/ranking.md states it in words.

1. Set aside a method that ignores the model, or that clearly spoils an aspect.
2. Of the rest, keep those that the ranking's score cannot tell from the best.
3. Take the one that the others clearly beat in the fewest aspects, and then the simplest.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from biasflow.evaluation.metrics import METRICS, metric_of
from biasflow.evaluation.ranking.evidence import Evidence
from biasflow.evaluation.ranking.order import ENOUGH_FREEDOM, beaten
from biasflow.evaluation.ranking.resampled import Resampled
from biasflow.evaluation.ranking.scorecard import Pairs, compare, over_models
from biasflow.evaluation.results import Results
from biasflow.study.methods import chain_of, declares, method_of

# A forecast is not run through an impact model day after day, so fewer aspects set it aside.
DECIDING = {"rpss": ("distribution", "seasons", "skill"), "crps": ("skill",)}
# If every method is set aside, one that mends the distribution and spoils only these comes back.
MINOR = {"extremes", "spells", "variability", "one model's change"}
OF_A_RULE = 3  # its complexity


@dataclass
class Choice:
    models: Sequence[str]
    method: str = "raw"
    # The ranking's score of each series, as the mean of the stations and models.
    scores: dict[str, Resampled] = field(default_factory=dict)
    # The aspects that each method clearly spoils or mends, against the raw model.
    spoils: dict[str, list[str]] = field(default_factory=dict)
    mends: dict[str, list[str]] = field(default_factory=dict)
    # The series that were as good by the score, and the aspects in which each lost to another.
    equals: dict[str, list[str]] = field(default_factory=dict)
    enough: bool = True


def choose(results: Results, evidence: Evidence, models: Sequence[str]) -> Choice:
    """One method for these models, which have the same methods."""
    metric = metric_of(results.study)
    scores = over_models([evidence.decisive(metric.name, model) for model in models])
    scores.pop(metric.baseline, None)
    choice = Choice(models, scores=scores)
    if "raw" not in scores:
        return choice
    wins = wins_by_aspect(evidence, models)
    deciding = [aspect for aspect in wins if aspect in DECIDING.get(results.kind.skill, wins)]
    for method in scores:
        choice.spoils[method] = lost_signal(evidence, models, method)
        choice.spoils[method] += [aspect for aspect in deciding if ("raw", method) in wins[aspect]]
        mended = [aspect for aspect in deciding if (method, "raw") in wins[aspect]]
        choice.mends[method] = [aspect for aspect in mended if aspect not in choice.spoils[method]]
    allowed = candidates(results, choice)
    if results.kind.by_season:  # RPSS cannot see a bias, so it is ruled out first
        biased = {loser for a, loser in compare(evidence, "bias", models)[2] if a in allowed}
        for method in biased:
            choice.spoils[method].append("bias")
        allowed = [method for method in allowed if method not in biased]

    beats = beaten({method: scores[method] for method in allowed}, metric.sign)
    equals = [method for place, method in enumerate(allowed) if not beats[:, place].any()]
    choice.equals = {
        method: [aspect for aspect in wins if any((e, method) in wins[aspect] for e in equals)]
        for method in equals
    }
    choice.enough = bool(scores["raw"].freedom[0] >= ENOUGH_FREEDOM)
    choice.method = min(
        equals,
        key=lambda method: (
            len(choice.equals[method]),
            complexity(results, models[0], method) * choice.enough,
            metric.sign * scores[method].value[0],
        ),
    )
    return choice


def wins_by_aspect(evidence: Evidence, models: Sequence[str]) -> dict[str, Pairs]:
    wins: dict[str, Pairs] = {}
    for metric in filter(evidence.checked.__contains__, METRICS):
        marked = compare(evidence, metric, models)[2]
        wins.setdefault(METRICS[metric].aspect, set()).update(marked)
    return wins


def lost_signal(evidence: Evidence, models: Sequence[str], method: str) -> list[str]:
    """What a method throws away of the models: their weather, their seasons, or their change."""
    if any((model, method) in evidence.ignores_the_model for model in models):
        return ["weather"]
    if any((model, method) in evidence.flattens for model in models):
        return ["flat"]
    changes = [evidence.alterations.get((model, method)) for model in models]
    excess = [change.size / change.allowed for change in changes if change and change.spoils]
    slight = 2 * len(excess) < len(models) and max(excess, default=0) < 2
    return [] if not excess else ["one model's change" if slight else "change"]


def candidates(results: Results, choice: Choice) -> list[str]:
    """The raw model, and the first of these groups that holds a method which mends anything.

    Replayed observations come last: their score says nothing about the model.
    """
    methods = [method for method in choice.scores if method != "raw"]
    replays = [m for m in methods if results.declares(choice.models[0], m, "replays_observed")]
    if results.study["piece"].variable and replays != methods:
        methods = [m for m in methods if m not in replays]  # the variables must share their days
    # A joint method reorders the days, so it must serve all the variables or none.
    apart = [m for m in methods if not is_joint(results, choice.models[0], m)]
    methods = apart or methods
    sound = [method for method in methods if not choice.spoils[method]]
    flawed = [
        method
        for method in methods
        if set(choice.spoils[method]) <= MINOR and "distribution" in choice.mends[method]
    ]
    first = [method for method in sound if method not in replays]
    for group in (first, [method for method in flawed if method not in replays], sound):
        if any(choice.mends[method] for method in group):
            return list(dict.fromkeys(["raw", *first, *group]))
    return ["raw", *(first or sound)]


def is_joint(results: Results, model: str, method: str) -> bool:
    return declares(chain_of(results.study, model, method)[0], "joint")


def complexity(results: Results, model: str, method: str) -> int:
    steps = [] if method == "raw" else chain_of(results.study, model, method)
    return sum(OF_A_RULE if step["rule"] else method_of(step).complexity for step in steps)
