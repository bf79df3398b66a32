"""The held-out series beside the gauges: annual cycle and quantiles."""

from collections.abc import Iterator

import numpy as np

from biasflow.engine.chain import joined
from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import Plate, legend_below, look, panels, value_label
from biasflow.scores.distributions import annual_cycle, percentile, sorted_samples
from biasflow.series.aggregate import at_common_step
from biasflow.series.dates import MONTH_NAMES
from biasflow.series.record import Floats, Record, mean

PERCENTS = (1, 5, 10, 25, 50, 60, 70, 80, 90, 95, 97, 98, 99, 99.5, 99.8)


def figures(results: Results) -> Iterator[Plate]:
    if results.study["kind"] in ("projection", "reanalysis"):
        yield from (held_out_climate(results, model) for model in results.models)


def held_out_climate(results: Results, model: str) -> Plate:
    plan = results.plan(model)
    observed, raw = at_common_step(plan.cut(results.observed, plan.tested), results.series(model))
    months = np.intersect1d(observed.dates.month, raw.dates.month)
    months = months[np.argsort((months - abs(plan.first_month)) % 12)]
    gauged = observed.usable
    figure, (cycle, quantiles) = panels(1, 2, height=3.6)
    wanted = mean_quantiles(observed.in_months(months))
    quantiles.axline((wanted[0], wanted[0]), slope=1, color="black", lw=0.8)
    for method in [*results.methods(model, "held_out"), "observed"]:
        series = observed if method == "observed" else joined(results.held_out(model, method))
        if observed.dates.monthly:
            series = at_common_step(series, observed)[0]
        series, style = series.in_months(months).where(gauged), look(results, method)
        cycle.plot(mean(annual_cycle(series.values, series.dates), axis=0)[months - 1], **style)
        if method != "observed":
            quantiles.plot(wanted, mean_quantiles(series), lw=0.8, **style)
    cycle.set_xticks(range(len(months)), [MONTH_NAMES[month - 1][:3] for month in months], size=7)
    cycle.set(title="(a) Annual cycle", ylabel=value_label(results))
    units = results.variable.shown_units
    quantiles.set(title="(b) Quantiles", xlabel=f"Observed ({units})", ylabel=f"Model ({units})")
    legend_below(figure)
    caption = (
        f"{model} against the gauges in held-out years, as the mean of the stations: monthly "
        f"means, and percentiles from {PERCENTS[0]} to {PERCENTS[-1]}. The folds are pooled here, "
        "which flatters a method that reuses observations; the scores are made fold by fold."
    )
    return Plate(f"climate_{model}", caption, figure)


def mean_quantiles(record: Record) -> Floats:
    samples = sorted_samples(record.values)
    return mean(np.array([[percentile(sample, p) for p in PERCENTS] for sample in samples]), axis=0)
