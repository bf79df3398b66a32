"""The scorecard: what each method mends and spoils, aspect by aspect."""

import textwrap
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from biasflow.evaluation.metrics import METRICS
from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import Plate, label, panels

MOST_MODELS = 6
VERDICTS = {
    "better": ("Clearly better than raw", "#a6cee3"),
    "unclear": ("No clear difference", "#f0f0f0"),
    "worse": ("Clearly worse than raw", "#f4a582"),
}


def figures(results: Results) -> Iterator[Plate]:
    card = results.table("scorecard")
    if card.empty:
        return
    chosen = results.table("recommended_methods").set_index("model")["method"]
    metrics = [metric for metric in METRICS if metric in set(card["metric"])]
    shown = list(card.groupby("model", sort=False))[:MOST_MODELS]
    heights = [rows["method"].nunique() + 1 for _, rows in shown]
    height = 1.05 + 0.2 * sum(heights) + 0.3 * len(shown)
    figure, axes = panels(len(shown), height=height, sharex=True, height_ratios=heights)
    for (model, rows), panel in zip(shown, axes, strict=True):
        draw_model(panel, rows, metrics, chosen[model])
        panel.set_title(str(model))
    headings = [heading(results, metric) for metric in metrics]
    axes[-1].set_xticks(range(len(metrics)), headings, fontsize=min(7, 76 / len(metrics)))
    patches = [Patch(color=colour, label=name) for name, colour in VERDICTS.values()]
    figure.legend(handles=patches, loc="outside lower center", ncols=3)
    skills = [METRICS[metric].title for metric in metrics if METRICS[metric].sign < 0]
    caption = "What each method mends and spoils on held-out years, as the mean of the stations. "
    caption += "The numbers are sizes of errors, so lower is better"
    caption += f"; for {skills[0]}, higher is better." if skills else "."
    caption += " A colour says how sure a difference from raw is, and not how large: a smaller"
    caption += " gain is clear if it is steady from year to year."
    caption += " The recommended method is framed."
    if len(results.models) > MOST_MODELS:
        caption += f" The first {MOST_MODELS} of {len(results.models)} models are shown."
    yield Plate("scorecard", caption, figure)


def draw_model(panel: Axes, rows: pd.DataFrame, metrics: list[str], chosen: str) -> None:
    raw = rows.drop_duplicates("metric").assign(method="raw", verdict=None)
    rows = pd.concat([raw.assign(value=raw["raw"]), rows])
    methods = list(rows["method"].unique())
    shades = np.full((len(methods), len(metrics)), np.nan)
    largest = rows["value"].abs().groupby(rows["metric"]).max()
    for row in rows.itertuples():
        y, x = methods.index(row.method), metrics.index(row.metric)
        decimals = int(np.clip(2 - np.floor(np.log10(largest[row.metric] or 1)), 0, 3))
        panel.text(x, y, f"{row.value:.{decimals}f}", ha="center", va="center", fontsize=7.5)
        shades[y, x] = list(VERDICTS).index(row.verdict) if row.verdict in VERDICTS else np.nan
    colours = ListedColormap([colour for _, colour in VERDICTS.values()])
    cells = np.arange(len(metrics)), np.arange(len(methods)), shades
    panel.pcolormesh(*cells, cmap=colours, vmin=-0.5, vmax=2.5, edgecolors="white", lw=1.5)
    panel.set_yticks(range(len(methods)), map(label, methods))
    panel.set(xlim=(-0.5, len(metrics) - 0.5), ylim=(len(methods) - 0.5, -0.5), frame_on=False)
    panel.tick_params(length=0)
    if chosen in methods:
        panel.get_yticklabels()[methods.index(chosen)].set_bbox(
            {"fill": False, "lw": 0.8, "pad": 2}
        )


def heading(results: Results, metric: str) -> str:
    check = METRICS[metric]
    units, words = check.units(results.study), check.heading or check.title
    title = textwrap.fill(words[0].upper() + words[1:], 9, break_long_words=False)
    return f"{title}\n({units})" if units else title
