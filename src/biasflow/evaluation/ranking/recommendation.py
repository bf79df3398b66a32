"""tables/recommendation.csv: the method to use, and why."""

import pandas as pd

from biasflow.evaluation.metrics import metric_of
from biasflow.evaluation.ranking.choice import Choice, choose
from biasflow.evaluation.ranking.evidence import Evidence
from biasflow.evaluation.ranking.reasons import reason
from biasflow.evaluation.ranking.resampled import overall
from biasflow.evaluation.results import Results
from biasflow.study import kind_of
from biasflow.study.leads import rivals

COLUMNS = ["variable", "method", "reason", "model"]


def recommendation_tables(
    results: Results, evidence: Evidence
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The study's one row, and a row for each model, whose method fills `recommended/`.

    Each forecast gets its own method, and the best of one lead is named. Other models are all
    of use, and share one method.
    """
    study = results.study
    forecast = kind_of(study).forecast
    shared = (
        [] if forecast else [m for m in results.models if "components" not in study["models"][m]]
    )
    groups = [shared] * bool(shared) + [[model] for model in results.models if model not in shared]
    choices = [choose(results, evidence, models) for models in groups]
    competing = [each for each in choices if forecast and each.models[0] in rivals(study)]
    best = best_forecast(results, evidence, competing) if competing[1:] else None
    rows = [
        (study["variable"], each.method, reason(results, evidence, each, best=model == best), model)
        for each in choices
        for model in each.models
    ]
    by_model = pd.DataFrame(rows, columns=COLUMNS)
    row = by_model[by_model["model"] == (best or (competing or choices)[0].models[0])]
    return row if forecast else row.drop(columns="model"), by_model


def best_forecast(results: Results, evidence: Evidence, choices: list[Choice]) -> str:
    metric = metric_of(results.study)
    scores = {
        choice.models[0]: evidence.decisive(metric.name, choice.models[0])[choice.method]
        for choice in choices
        if choice.method in choice.scores
    }
    means, sign = overall(scores)[0] if scores else {}, metric.sign
    return min(means, key=lambda model: sign * means[model].value[0], default=results.models[0])
