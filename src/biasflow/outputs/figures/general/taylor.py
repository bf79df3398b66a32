"""A Taylor diagram of a reanalysis and its corrections."""

from collections.abc import Iterator

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import Plate
from biasflow.outputs.figures.taylor import KEY, taylor_figure, taylor_points


def figures(results: Results) -> Iterator[Plate]:
    for model in results.models if results.kind.observed_weather else ():
        points = taylor_points(results, model, "held_out")
        if len(points):
            means = points.groupby("method", as_index=False)[["sd_ratio", "correlation"]].mean()
            figure = taylor_figure(results, model, {"Mean of the stations": means}, points)
            caption = f"Taylor diagram of {model} and its corrections, on held-out years. {KEY}"
            yield Plate(f"taylor_{model}", caption, figure)
