"""tables/ranking.csv."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from biasflow.evaluation.ranking.evidence import gather
from biasflow.evaluation.ranking.order import ordered
from biasflow.evaluation.ranking.resampled import Resampled, overall
from biasflow.evaluation.results import Results
from biasflow.study.metrics import Metric, metric_of

COLUMNS = [
    "model", "method", "station", "subset", "metric", "value", "low", "high", "rank",
    "tied_with_best", "beats_raw", "beats_baseline", "in_sample_rank", "wins_only_in_sample",
    "scope", "stations", "rank_across_models", "tied_across_models",
]  # fmt: skip
COUNTS = ("rank", "in_sample_rank", "stations", "rank_across_models")
# The scores of one subset, by model and method.
Scores = Mapping[str, Mapping[str, Resampled]]


def ranking_table(results: Results, subsets: Mapping[str, Scores] | None = None) -> pd.DataFrame:
    """The overall rows of every subset and model, then those of each station."""
    metric = metric_of(results.study)
    subsets = subsets or gather(results, aspects=False).ranked
    rows = []
    for subset, scores in subsets.items():
        across = across_models(results, scores, metric)
        for model, methods in scores.items():
            fitted = results.score(metric.name, "in_sample", model=model, subset=subset)
            labels = {"model": model, "subset": subset, "metric": metric.name}
            for row in rows_of(methods, metric, fitted, results.observed.stations):
                more = across.get((model, row["method"]), {}) if row["scope"] == "overall" else {}
                rows.append(labels | row | more)
    table = pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(COUNTS, "Int64"))
    return table.sort_values("scope", kind="stable", ignore_index=True)


def rows_of(
    methods: Mapping[str, Resampled], metric: Metric, fitted: pd.DataFrame, ids: tuple[str, ...]
) -> Iterator[dict[str, Any]]:
    """One model's rows. `fitted` holds its in-sample rows of scores.csv."""
    in_sample = fitted.pivot(index="station", columns="method", values="value").reindex(ids)
    in_sample = in_sample if metric.skill else in_sample.abs()
    means, shared = overall(methods)
    if means:
        labels = {"station": "all", "scope": "overall", "stations": shared.size}
        fit = in_sample.iloc[shared].mean().dropna().to_dict()
        yield from (labels | {"method": m} | r for m, r in ordered(means, metric, fit).items())
    for place, (station, values) in enumerate(in_sample.to_dict("index").items()):
        here = {
            method: score.at(slice(place, place + 1))
            for method, score in methods.items()
            if np.isfinite(score.value[place])
        }
        known = {method: value for method, value in values.items() if np.isfinite(value)}
        labels = {"station": station, "scope": "station", "stations": 1}
        if here:
            yield from (labels | {"method": m} | r for m, r in ordered(here, metric, known).items())


def across_models(results: Results, scores: Scores, metric: Metric) -> dict[tuple, dict[str, Any]]:
    """All models' methods in one order, if there are several and they face the same folds."""
    series = {
        (model, method): score
        for model, methods in scores.items()
        for method, score in methods.items()
        if method != metric.baseline
    }
    if len(scores) < 2 or len({results.plan(model) for model in scores}) > 1 or not series:
        return {}
    if not (means := overall(series)[0]):
        return {}
    return {
        key: {"rank_across_models": row["rank"], "tied_across_models": row.get("tied_with_best")}
        for key, row in ordered(means, metric, {}).items()
    }
