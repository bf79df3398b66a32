"""tables/scorecard.csv: each method against the raw model, aspect by aspect."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from biasflow.evaluation.metrics import METRICS
from biasflow.evaluation.ranking.evidence import Evidence
from biasflow.evaluation.ranking.order import beaten
from biasflow.evaluation.ranking.resampled import Resampled, overall
from biasflow.evaluation.results import Results
from biasflow.series.record import mean

COLUMNS = ["variable", "model", "method", "aspect", "metric", "value", "raw", "verdict"]
Pairs = set[tuple[str, str]]


def scorecard_table(results: Results, evidence: Evidence) -> pd.DataFrame:
    rows = [
        (results.study["variable"], model, method, METRICS[metric].aspect, metric, *found)
        for model in results.models
        for metric, method, *found in rows_of(results, evidence, model)
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def rows_of(results: Results, evidence: Evidence, model: str) -> Iterator[tuple]:
    for metric in filter(evidence.checked.__contains__, METRICS):
        means, clear, marked = compare(evidence, metric, [model])
        for method in means if "raw" in means else ():
            if method != "raw":
                verdict = "worse" if ("raw", method) in marked else "unclear"
                verdict = "better" if (method, "raw") in clear else verdict
                yield metric, method, means[method].value[0], means["raw"].value[0], verdict
    together = {m: each for (own, m), each in evidence.together.items() if own == model}
    for metric, margin in together["raw"].margins.items() if "raw" in together else ():
        errors = {method: each.errors[metric] for method, each in together.items()}
        yield from ((metric, *found) for found in verdicts(errors, margin))
    for method in results.methods(model):
        if change := evidence.alterations.get((model, method)):
            verdict = "worse" if change.spoils else "unclear"
            yield "change_alteration", method, change.size, 0.0, verdict


def over_models(scores: Sequence[dict[str, Resampled]]) -> dict[str, Resampled]:
    """The mean over stations and then models, of the methods that every model has."""
    means = [found for each in scores if each and (found := overall(each)[0])]
    return {
        method: Resampled.average([each[method] for each in means])
        for method in (means[0] if means else ())
        if all(method in each for each in means)
    }


def compare(
    evidence: Evidence, metric: str, models: Sequence[str]
) -> tuple[dict[str, Resampled], Pairs, Pairs]:
    """The methods' scores; the (winner, loser) pairs that are clear; and those that matter too."""
    means = over_models([evidence.checked[metric][model] for model in models])
    names = list(means)
    clear = {(names[i], names[j]) for i, j in np.argwhere(beaten(means, METRICS[metric].sign))}
    sizes = {name: long_term(evidence, metric, models, name) for name in names}
    sign = METRICS[metric].sign
    marked = {(a, b) for a, b in clear if sign * (sizes[b][0] - sizes[a][0]) > sizes[a][1]}
    return means, clear, marked


def long_term(
    evidence: Evidence, metric: str, models: Sequence[str], method: str
) -> tuple[float, float]:
    """A series' score over all held-out years together, and the least loss that matters."""
    sizes = [evidence.sizes.get((metric, model, method), np.nan) for model in models]
    margins = [evidence.margins.get((metric, model), np.nan) for model in models]
    return float(mean(np.hstack(sizes))), float(mean(np.hstack(margins)))


def verdicts(scores: dict[str, Resampled], margin: float) -> Iterator[tuple]:
    """For each method after `raw`, which comes first: its score, the raw one, and the verdict."""
    means = overall(scores)[0] if "raw" in scores else {}
    beats = beaten(means)
    for place, method in list(enumerate(means))[1:]:
        value, raw = means[method].value[0], means["raw"].value[0]
        verdict = "worse" if beats[0, place] and value - raw > margin else "unclear"
        yield method, value, raw, "better" if beats[place, 0] else verdict
