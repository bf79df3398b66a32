"""ROC curves and reliability diagrams of a seasonal hindcast's held-out tercile forecasts."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from matplotlib.axes import Axes

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import Plate, legend_below, look, panels
from biasflow.scores.terciles import CATEGORY_LABELS, reliability, roc_curve
from biasflow.series.dates import Mask
from biasflow.series.record import Floats

FEWEST_IN_A_BIN = 4
OTHERS = {"color": "#c9d3dc", "marker": "", "label": "The other methods", "zorder": 1}


def figures(results: Results) -> Iterator[Plate]:
    if not results.kind.by_season:
        return
    models = list(results.table("tercile_hindcast").groupby("model", sort=False))
    if not models:
        return
    skill = results.score("rpss").groupby("method")["value"].mean().drop("raw", errors="ignore")
    marked = ["raw", *skill.nlargest(1).index]
    figure, axes = panels(len(models), 4, height=0.9 + 1.7 * len(models))
    views = list(product((draw_roc, draw_reliability), ("below", "above")))
    for ((model, forecasts), (draw, category)), panel in zip(
        product(models, views), axes, strict=True
    ):
        panel.plot([0, 1], [0, 1], color="black", lw=0.6, ls=":")
        for method, rows in forecasts.groupby("method", sort=False):
            chance, happened = rows[f"chance_{category}"], rows["observed"] == category
            if happened.nunique() == 2:
                style = look(results, method) if method in marked else OTHERS
                draw(panel, chance.to_numpy(), happened.to_numpy(), style)
        panel.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03), xticks=(0, 1), yticks=(0, 1))
        panel.set_title(f"{model}, {CATEGORY_LABELS[category].lower()}", size=8)
        panel.xaxis.labelpad = panel.yaxis.labelpad = -6
    if any(panel.get_legend_handles_labels()[0] for panel in axes):
        legend_below(figure)
    caption = (
        "The held-out tercile forecasts, for all stations and seasons together. The method with "
        "the highest RPSS is in colour. Left: ROC curves; a useful forecast lies above the "
        "diagonal. Right: reliability; a reliable forecast follows the diagonal, and a flatter "
        f"line is too confident. Bins with under {FEWEST_IN_A_BIN} forecasts are left out."
    )
    yield Plate("tercile_curves", caption, figure)


def draw_roc(panel: Axes, chance: Floats, happened: Mask, style: dict[str, Any]) -> None:
    panel.plot(*roc_curve(chance, happened), lw=1, ms=2.5, markevery=3, **style)
    panel.set(xlabel="False-alarm rate", ylabel="Hit rate")


def draw_reliability(panel: Axes, chance: Floats, happened: Mask, style: dict[str, Any]) -> None:
    said, came, count = reliability(chance, happened)
    kept = count >= FEWEST_IN_A_BIN
    panel.plot(said[kept], came[kept], lw=1, ms=3, **style)
    panel.set(xlabel="Forecast chance", ylabel="Observed share")
