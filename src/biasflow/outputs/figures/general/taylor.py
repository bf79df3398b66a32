"""A Taylor diagram of a reanalysis and its corrections."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import Plate, legend_below, panels
from biasflow.outputs.figures.taylor import KEY, taylor_diagram, taylor_points

PROTOCOLS = {"in_sample": "In sample", "held_out": "Held out"}


def figures(results: Results) -> Iterator[Plate]:
    for model in results.models if results.study["kind"] == "reanalysis" else ():
        means = {protocol: station_means(results, model, protocol) for protocol in PROTOCOLS}
        means = {protocol: points for protocol, points in means.items() if len(points)}
        if not means:
            continue
        figure, axes = panels(len(means), 2, height=0.7 + 3 * len(means))
        for (protocol, points), panel, detail in zip(
            means.items(), axes[::2], axes[1::2], strict=True
        ):
            taylor_diagram(panel, detail, results, model, points)
            panel.set_title(PROTOCOLS[protocol])
        legend_below(figure)
        caption = f"Taylor diagrams of {model} and its corrections, as means of the stations. {KEY}"
        yield Plate(f"taylor_{model}", caption, figure)


def station_means(results: Results, model: str, protocol: str) -> pd.DataFrame:
    points = taylor_points(results, model, protocol)
    return points.groupby("method", as_index=False)[["sd_ratio", "correlation"]].mean()
