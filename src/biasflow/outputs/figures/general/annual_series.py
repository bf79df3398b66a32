"""Annual values of each run, before and after correction."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import (
    Plate,
    annual_label,
    label,
    legend_below,
    line,
    numbered_figures,
    panels,
    run_look,
    whole_years,
)
from biasflow.series.aggregate import annual
from biasflow.series.record import Record, mean


def figures(results: Results) -> Iterator[Plate]:
    kind = results.study["kind"]
    # A paper on projections draws these series in its own way.
    if kind == "reanalysis" or (kind == "projection" and not numbered_figures(results.study)):
        yield from (annual_series(results, model) for model in results.models)


def annual_series(results: Results, model: str) -> Plate:
    runs, every = results.runs(model), results.methods(model)[1:]
    replayed = [method for method in every if results.declares(model, method, "replays_observed")]
    methods = [method for method in every if method not in replayed]
    years = {
        run: pd.DataFrame(
            {m: station_mean(results, results.series(model, m, run)) for m in ("raw", *methods)}
        )
        for run in runs
    }
    scenarios = [run for run in runs if run != "historical"] or runs
    figure, axes = panels(
        len(scenarios), height=0.9 + 1.7 * len(scenarios), sharex=True, sharey=True
    )
    for scenario, panel in zip(scenarios, axes, strict=True):
        for run in dict.fromkeys(("historical", scenario)):
            panel.plot(years[run]["raw"], lw=0.8, ls="--", **line(results, "raw"))
            if methods:
                style, corrected = run_look(run, runs), years[run][methods]
                colour = "#0072B2" if len(runs) == 1 else style["color"]
                name = "Corrected" if len(runs) == 1 else f"Corrected, {style['label']}"
                edges = corrected.min(axis=1), corrected.max(axis=1)
                panel.fill_between(corrected.index, *edges, color=colour, alpha=0.55, label=name)
        panel.plot(station_mean(results, results.observed), **line(results, "observed"))
        whole_years(panel)
    axes[0].set_title(model)
    axes[len(axes) // 2].set_ylabel(annual_label(results))
    legend_below(figure, 3)
    caption = (
        f"{model} year by year, as the mean of the stations that have a complete year. The band "
        "runs from the lowest to the highest of the corrections."
    )
    for method in replayed:
        caption += f" {label(method)} is not in it, because it keeps the observed dates."
    return Plate(f"annual_{model}", caption, figure)


def station_mean(results: Results, record: Record) -> pd.Series:
    gauged = results.observed.usable
    years, values = annual(record.ensemble_mean().where(gauged), total=results.rain)
    return pd.Series(mean(values, axis=(0, 1)), years)
