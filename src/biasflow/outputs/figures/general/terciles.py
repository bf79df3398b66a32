"""ROC curves and reliability diagrams of a seasonal hindcast's held-out tercile forecasts."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import Plate, legend_below, look, panels
from biasflow.scores.terciles import CATEGORY_LABELS, reliability, roc_curve
from biasflow.series.dates import Mask
from biasflow.series.record import Floats

FEWEST_IN_A_BIN = 4
Drawing = Callable[[Axes, Floats, Mask, dict[str, Any]], None]


def figures(results: Results) -> Iterator[Plate]:
    if results.study["kind"] != "seasonal":
        return
    for model, forecasts in results.table("tercile_hindcast").groupby("model", sort=False):
        figure = by_season(results, forecasts, draw_roc, "False-alarm rate", "Hit rate")
        caption = (
            f"ROC curves of {model} in held-out years, all stations together. The further a curve "
            "lies above the diagonal, the better the forecast tells such seasons from the others."
        )
        yield Plate(f"roc_{model}", caption, figure)
        figure = by_season(
            results, forecasts, draw_reliability, "Forecast probability", "Observed frequency"
        )
        caption = (
            f"Reliability of {model} in held-out years, all stations together, in five bins of "
            "probability. A reliable forecast follows the diagonal, and a flatter line is "
            "overconfident. The markers grow with the share of the forecasts in their bin; "
            f"bins with under {FEWEST_IN_A_BIN} are left out."
        )
        yield Plate(f"reliability_{model}", caption, figure)


def by_season(
    results: Results, forecasts: pd.DataFrame, draw: Drawing, across: str, up: str
) -> Figure:
    """A row for each season and a column for each category."""
    seasons = list(forecasts["subset"].unique())
    figure, axes = panels(len(seasons), 3, height=2.15 * len(seasons) + 0.8)
    for row, season in enumerate(seasons):
        methods = list(forecasts[forecasts["subset"] == season].groupby("method", sort=False))
        for column, (category, title) in enumerate(CATEGORY_LABELS.items()):
            panel = axes[3 * row + column]
            panel.plot([0, 1], [0, 1], color="black", lw=0.6, ls=":")
            for method, rows in methods:
                chance, happened = rows[f"chance_{category}"], rows["observed"] == category
                if happened.nunique() == 2:
                    draw(panel, chance.to_numpy(), happened.to_numpy(), look(results, method))
            panel.set(
                xlim=(-0.03, 1.03), ylim=(-0.03, 1.03), xticks=(0, 0.5, 1), yticks=(0, 0.5, 1)
            )
            panel.set_title(f"{season}, {title.lower()}", y=1)
            panel.set(xlabel=across, ylabel=up)
            panel.label_outer()
    if any(panel.get_legend_handles_labels()[0] for panel in axes):
        legend_below(figure, 6)
    return figure


def draw_roc(panel: Axes, chance: Floats, happened: Mask, style: dict[str, Any]) -> None:
    panel.plot(*roc_curve(chance, happened), lw=1, ms=2.5, markevery=3, **style)


def draw_reliability(panel: Axes, chance: Floats, happened: Mask, style: dict[str, Any]) -> None:
    bins = reliability(chance, happened)
    said, came, count = (each[bins[2] >= FEWEST_IN_A_BIN] for each in bins)
    panel.plot(said, came, lw=0.9, markevery=[], **style)
    size = 2 + 70 * count / len(chance)
    panel.scatter(said, came, size, style["color"], marker=style["marker"], alpha=0.8, zorder=3)
