"""ranking.csv and scores.csv, arranged for reading."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from biasflow.errors import listed
from biasflow.evaluation.metrics import metric_of
from biasflow.evaluation.projected_change import own_models
from biasflow.evaluation.results import Results
from biasflow.outputs.report.findings import overall
from biasflow.outputs.report.sheets import Sheet, cell, column, sheet
from biasflow.study.names import label

FILE = "tables/ranking.csv"
NO_MODEL = {"baseline": "baseline: observations reused", "climatology": "baseline: climatology"}
HEADINGS = {
    "tied_with_best": "tied with the best",
    "beats_raw": "beats raw",
    "beats_baseline": "beats baseline",
}


def overall_sheets(results: Results, ranking: pd.DataFrame) -> Iterator[Sheet]:
    """Each model's own order. Forecasts compete, so they are first ranked together."""
    rows = overall(ranking)
    across = rows.dropna(subset="rank_across_models").sort_values("rank_across_models")
    if len(across) and results.kind.forecast:
        across = across.assign(
            rank=across["rank_across_models"], tied_with_best=across["tied_across_models"]
        )
        table = arranged(results, across, "model").drop(columns=["beats raw", "in-sample rank"])
        table = table.rename(columns={HEADINGS["tied_with_best"]: "tied with the best of all"})
        yield sheet(table, "All models together.", FILE, most=12)
    elif not results.kind.forecast and rows["model"].nunique() > 1:
        yield mean_of_models(results, rows)
    for model, part in rows.groupby("model", sort=False):
        count = part["stations"].iloc[0]
        caption = (
            f"{model}, as the mean of {count:,} {results.points}." if count > 1 else f"{model}."
        )
        if "components" in (settings := results.study["models"][model]):
            after = f" after {settings['after']}" if settings["after"] else ""
            caption += f" Its raw row pools the members of {listed(settings['components'])}{after}."
        yield sheet(arranged(results, part), caption, FILE)


def mean_of_models(results: Results, rows: pd.DataFrame) -> Sheet:
    """The scores that the recommendation quotes, where the models share one method."""
    metric = metric_of(results.study)
    own = own_models(results)
    scores = rows[rows["model"].isin(own)].pivot(index="method", columns="model", values="value")
    means = scores.dropna().mean(axis=1).sort_values(ascending=not metric.skill)
    table = means.rename(metric.label(results.study)).rename(NO_MODEL).reset_index()
    return sheet(table, f"The mean of the {scores.shape[1]} models.", FILE)


def detail_sheets(
    results: Results, ranking: pd.DataFrame, names: dict[str, str]
) -> Iterator[Sheet]:
    """The order in each season, and the best method at each station."""
    seasons = ranking[(ranking["scope"] == "overall") & (ranking["subset"] != "all")]
    for (model, season), rows in seasons.groupby(["model", "subset"], sort=False):
        yield sheet(arranged(results, rows), f"{model} in {season}.", FILE)
    if "grid" in results.study:  # it has maps
        return
    stations = ranking[(ranking["scope"] == "station") & (ranking["subset"] == "all")]
    for model, rows in stations.dropna(subset="rank").groupby("model", sort=False):
        first = ~rows["station"].duplicated()
        tied = rows[~first & (rows["tied_with_best"] == "yes")].groupby("station")["method"]
        table = arranged(results, rows[first], "station")
        table = table.drop(columns=["rank", "in-sample rank", HEADINGS["tied_with_best"]])
        table["tied with it"] = table["station"].map(
            tied.agg(lambda names: ", ".join(map(label, names)))
        )
        yield sheet(table, f"{model}: the best method at each station.", FILE, names)


def arranged(results: Results, rows: pd.DataFrame, *labels: str) -> pd.DataFrame:
    table = rows[["rank", *labels, "method"]].replace({"method": NO_MODEL})
    texts = column(pd.concat([rows["value"], rows["low"], rows["high"]]))  # with the same decimals
    values, lows, highs = np.reshape(texts, (3, -1)).tolist()
    table[metric_of(results.study).label(results.study)] = values
    table["95% interval"] = [
        None if low == high else f"{low}\xa0to\xa0{high}"
        for low, high in zip(lows, highs, strict=True)
    ]
    table[list(HEADINGS.values())] = rows[list(HEADINGS)]
    table["in-sample rank"] = rows["in_sample_rank"]
    return table


def score_sheets(results: Results) -> Iterator[Sheet]:
    scores = results.table("scores", protocol="held_out", subset="all")
    for model, rows in scores.groupby("model", sort=False):
        means = rows.pivot_table("value", "metric", "method", sort=False).map(cell).reset_index()
        caption = (
            f"{model}: held-out scores, as the mean of the stations that have them. Errors are in "
            f"{results.variable.shown_units}; those of the distribution are sizes, with no sign."
        )
        yield sheet(means, caption, "tables/scores.csv", most=80)
