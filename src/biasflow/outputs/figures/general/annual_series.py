"""Annual values of each run, before and after correction."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from biasflow.evaluation.projected_change import annual_values
from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import (
    COLOURS,
    Plate,
    annual_label,
    label,
    legend_below,
    line,
    numbered_figures,
    panels_for,
    run_look,
    whole_years,
)
from biasflow.study.names import run_label


def figures(results: Results) -> Iterator[Plate]:
    # A paper on projections draws these series in its own way.
    if not results.kind.forecast and (results.kind.paired or not numbered_figures(results.study)):
        yield from (annual_series(results, model) for model in results.models)


def annual_series(results: Results, model: str) -> Plate:
    runs, every = results.runs(model), results.methods(model)[1:]
    replayed = [method for method in every if results.declares(model, method, "replays_observed")]
    methods = [method for method in every if method not in replayed]
    figure, axes = panels_for(len(runs), columns=2, row_height=2.1, sharey=True)
    for run, panel in zip(runs, axes, strict=True):
        years = pd.DataFrame({m: station_mean(results, model, m, run) for m in ("raw", *methods)})
        panel.plot(years.pop("raw"), lw=1.1, ls="--", zorder=3, **line(results, "raw"))
        if methods:
            style = run_look(run, runs)
            if run == "historical":  # whose grey would pass for the raw model's
                style = {"color": COLOURS[0]}
            style["label"] = "Corrected" + f", {run_label(run)}" * (run != "historical")
            panel.fill_between(
                years.index, years.min(axis=1), years.max(axis=1), alpha=0.4, lw=0.8, **style
            )
        if run in ("historical", results.study["validation"]["run"]):
            observed = annual_values(results, lambda part: part.observed).mean(axis=1)
            panel.plot(observed, **line(results, "observed"))
        panel.set_title(f"{model}, {run_label(run)}")
        whole_years(panel)
    for panel in axes[::2]:
        panel.set_ylabel(annual_label(results))
    legend_below(figure)
    caption = (
        f"{model} year by year, as the mean of the stations that have a complete year. The band "
        "runs from the lowest to the highest of the corrections."
    )
    for method in replayed:
        caption += f" {label(method)} is not in it, because it keeps the observed dates."
    return Plate(f"annual_{model}", caption, figure)


def station_mean(results: Results, model: str, method: str, run: str) -> pd.Series:
    read = partial(Results.series, model=model, method=method, run=run)
    return annual_values(results, read).mean(axis=1)
