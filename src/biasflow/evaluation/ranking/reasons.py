"""Why a method was chosen, in one or two plain sentences."""

from biasflow.errors import in_words
from biasflow.evaluation.metrics import metric_of
from biasflow.evaluation.ranking.choice import Choice
from biasflow.evaluation.ranking.evidence import Evidence
from biasflow.evaluation.results import Results
from biasflow.study.names import in_sentence, run_label

ASPECTS = {
    "distribution": "the distribution",
    "seasons": "the seasons",
    "extremes": "the extremes",
    "spells": "the spells",
    "variability": "the spread between years",
    "timing": "the timing",
    "skill": "the skill",
}


def reason(results: Results, evidence: Evidence, choice: Choice, *, best: bool = False) -> str:
    """With `best`, the choice's model has beaten other forecasts."""
    if "raw" not in choice.scores or len(choice.scores) == 1:
        shared = " Forecasts are scored only on the dates that all the models share."
        lacking = "No method has a held-out score, so no correction can be recommended."
        return lacking + shared * (results.kind.daily_forecast and len(results.models) > 1)
    first = f"{choice.models[0]} scores best of the models, and " * best + merit(results, choice)
    second = caveat(results, evidence, choice)
    return f"On held-out years, {first}." + f" {second}." * bool(second)


def merit(results: Results, choice: Choice) -> str:
    method, metric = choice.method, metric_of(results.study)
    units = metric.units(results.study)
    ours, raw = (f"{choice.scores[m].value[0]:#.3g} {units}".strip() for m in (method, "raw"))
    if method == "raw":
        sound = not any(choice.spoils.values())
        return "no method clearly improves the raw model" + " without doing harm" * (not sound)
    figures = f"its {metric.title} is {ours}, against {raw} for the raw model"
    words = ASPECTS | ({"distribution": "the bias"} if results.kind.by_season else {})
    if mends := [words[aspect] for aspect in choice.mends[method]]:
        return f"{in_sentence(method)} clearly improves {in_words(mends, 6)}; {figures}"
    return f"{in_sentence(method)} is the best choice; {figures}"


def caveat(results: Results, evidence: Evidence, choice: Choice) -> str:
    """What the reader would ask next: what is wrong with it, or why not another."""
    method, sign = choice.method, metric_of(results.study).sign
    if choice.spoils[method]:
        flaw = fault(results, evidence, choice, method)
        return f"No method is free of faults: this one {flaw}"
    order = sorted(choice.scores, key=lambda name: sign * choice.scores[name].value[0])
    ahead = order[: order.index(method)]
    altered = [name for name in order if any("change" in each for each in choice.spoils[name])]
    for name in dict.fromkeys([*altered, *ahead, *(order if method == "raw" else ())]):
        if choice.spoils[name]:
            return f"Do not use {in_sentence(name)}: it {fault(results, evidence, choice, name)}"
        if name in ahead and results.declares(choice.models[0], name, "replays_observed"):
            return f"The score of {in_sentence(name)} is better, but it only replays observed days"
    others = in_words(
        [in_sentence(name) for name in order if name in set(choice.equals) - {method}]
    )
    if others and not choice.enough:
        return f"There is too little evidence to tell it from {others}"
    if not others or method == "raw":
        return ""
    for name in filter(choice.equals.__contains__, order):
        if lost := [ASPECTS[a] for a in choice.equals[name] if a not in choice.equals[method]]:
            worse = f"{in_sentence(name)} is worse in {in_words(lost)}"
            return f"This score cannot tell it from {others}, but {worse}"
    return (
        f"These years cannot tell it from {others}, so the simplest with the best score was taken"
    )


def fault(results: Results, evidence: Evidence, choice: Choice, method: str) -> str:
    first, *_ = spoils = choice.spoils[method]
    if first == "weather":
        return "does not follow the model's weather"
    if first == "flat":
        return "flattens the seasons"
    if first == "bias":
        return "leaves a bias in"
    if first in ASPECTS:
        return f"makes {in_words([ASPECTS[each] for each in spoils if each in ASPECTS], 6)} worse"
    changes = {m: found for m in choice.models if (found := evidence.alterations.get((m, method)))}
    model, change = max(changes.items(), key=lambda each: each[1].size / each[1].allowed)
    before, after = map(results.variable.change_text, (change.raw, change.corrected))
    place = f"{model} ({run_label(change.run)}, {change.years[0]}–{change.years[1]})"
    return f"turns the projected change of {place} from {before} into {after}"
