"""The main scores of each method, in sample and held out."""

from collections.abc import Iterator

import numpy as np

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import Plate, label, legend_below, look, named_rows, panels

TITLES = {
    "wasserstein": "Wasserstein distance, all days ({})",
    "bias": "Size of the bias ({})",
    "p99_bias": "Error of the 99th percentile ({})",
    "rmse": "RMSE ({})",
}
SHOWN = {
    "projection": ("wasserstein", "bias", "p99_bias"),
    "reanalysis": ("wasserstein", "rmse", "p99_bias"),
}


def figures(results: Results) -> Iterator[Plate]:
    if results.study["kind"] in SHOWN:
        yield from (both_protocols(results, model) for model in results.models)


def both_protocols(results: Results, model: str) -> Plate:
    methods = [*results.methods(model), "baseline"]
    figure, axes = panels(1, 3, height=1.2 + 0.26 * len(methods), sharey=True)
    rows = np.arange(len(methods))
    colours = [look(results, method)["color"] for method in methods]
    for metric, panel in zip(SHOWN[results.study["kind"]], axes, strict=True):
        for protocol, fill in (("in_sample", "white"), ("held_out", colours)):
            scores = results.score(metric, protocol, model=model)
            sizes = scores["value"].abs().groupby(scores["method"]).mean().reindex(methods)
            panel.scatter(sizes, rows, s=30, fc=fill, ec=colours, zorder=3, clip_on=False)
        title = TITLES[metric].format(results.variable.shown_units)
        panel.set(xlabel=title.replace(" (", "\n("), xlim=(0, None))
        panel.grid(axis="x")
    named_rows(axes, [label(method) for method in methods])
    for name, fill in (("In sample", "white"), ("Held out", "black")):
        axes[0].scatter([], [], s=30, fc=fill, ec="black", label=name)
    legend_below(figure)
    caption = (
        f"Errors of {model} on the years of the fit (in sample) and on years that it never saw "
        "(held out), as means of the stations. Lower is better."
    )
    return Plate(f"scores_{model}", caption, figure)
