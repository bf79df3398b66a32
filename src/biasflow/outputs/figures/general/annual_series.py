"""Annual values of each run, before and after correction."""

from collections.abc import Iterator

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import (
    Plate,
    annual_label,
    legend_below,
    line,
    panels_for,
    whole_years,
)
from biasflow.series.aggregate import annual
from biasflow.series.dates import Integers
from biasflow.series.record import Floats, Record, mean


def figures(results: Results) -> Iterator[Plate]:
    if results.study["kind"] in ("projection", "reanalysis"):
        yield from (annual_series(results, model) for model in results.models)


def annual_series(results: Results, model: str) -> Plate:
    runs = results.runs(model)
    figure, axes = panels_for(len(runs), columns=2, row_height=2.4, sharey=True)
    methods = [
        m for m in results.methods(model) if not results.declares(model, m, "replays_observed")
    ]
    for run, panel in zip(runs, axes, strict=True):
        for method in methods:
            series = station_mean(results, results.series(model, method, run))
            panel.plot(*series, lw=0.9, **line(results, method))
        if run in ("historical", results.study["validation"]["run"]):
            panel.plot(*station_mean(results, results.observed), **line(results, "observed"))
        panel.set(title=run, xlabel="Year")
        whole_years(panel)
    for panel in axes[::2]:
        panel.set_ylabel(annual_label(results))
    legend_below(figure)
    caption = f"{model} year by year, as the mean of the stations that have a complete year."
    return Plate(f"annual_{model}", caption, figure)


def station_mean(results: Results, record: Record) -> tuple[Integers, Floats]:
    gauged = results.observed.usable
    years, values = annual(record.ensemble_mean().where(gauged), total=results.rain)
    return years, mean(values, axis=(0, 1))
