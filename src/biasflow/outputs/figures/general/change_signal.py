"""How far each method alters the change that the raw model projects."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import Plate, label, legend_below, nth_look, panels
from biasflow.study.contents import has_future

TITLES = {
    "mean": "Mean",
    "p01": "1st percentile",
    "p99": "99th percentile",
    "wet_days": "Share of wet days",
}


def figures(results: Results) -> Iterator[Plate]:
    if has_future(results.study):
        for model, rows in results.table("change_signal").groupby("model", sort=False):
            yield alterations(results, model, rows)


def alterations(results: Results, model: str, rows: pd.DataFrame) -> Plate:
    methods, statistics = results.methods(model)[1:], rows["statistic"].unique()
    runs, periods = list(rows["run"].unique()), list(rows["period"].unique())
    spans = rows.groupby(["run", "period", "first_year", "last_year"], sort=False)
    height = 1.3 + len(methods) * (0.2 + 0.055 * len(spans)) + 0.16 * np.ceil(len(spans) / 3)
    figure, axes = panels(1, len(statistics), height=height, sharey=True)
    for place, ((run, period, first, last), span) in enumerate(spans):
        y = np.arange(len(methods)) + 0.8 * ((place + 0.5) / len(spans) - 0.5)
        raw = span.query("method == 'raw' and statistic == 'mean'")["change"].mean()
        name = f"{run}, {first}-{last} (raw {raw:+.1f}{'%' if results.rain else ' °C'})"
        style = nth_look(runs.index(run), name)
        style["marker"] = nth_look(periods.index(period), name)["marker"]
        for statistic, panel in zip(statistics, axes, strict=True):
            by_method = span[span["statistic"] == statistic].groupby("method")["alteration"]
            low, middle, high = (by_method.quantile(q).reindex(methods) for q in (0.1, 0.5, 0.9))
            panel.hlines(y, low, high, color=style["color"], lw=0.8)
            panel.plot(middle, y, ls="", **style)
    for statistic, panel in zip(statistics, axes, strict=True):
        panel.axvline(0, color="black", lw=0.8, zorder=1)
        panel.set_title(TITLES[statistic])
        units = "percentage points" if results.rain else "°C"
        panel.set_xlabel(f"Alteration ({units})")
        least = 1 if results.rain else 0.1  # so that rounding errors are not magnified
        panel.set_xlim(min(panel.get_xlim()[0], -least), max(panel.get_xlim()[1], least))
        panel.set_yticks(np.arange(len(methods) - 1) + 0.5, minor=True)
        panel.tick_params(axis="y", which="minor", length=0)
        panel.grid(axis="y", which="minor")
    axes[0].set_yticks(range(len(methods)), [label(method) for method in methods])
    axes[0].set_ylim(len(methods) - 0.5, -0.5)
    legend_below(figure, 3)
    caption = (
        f"How far each method alters the change that {model} projects from the calibration years; "
        "the alteration is its change less the raw model's, so at 0 the change is kept. "
        "The legend gives the raw model's change in the mean."
    )
    if rows["station"].nunique() > 1:
        caption += " Marks are the median station, and lines span the middle 80% of the stations."
    return Plate(f"change_signal_{model}", caption, figure)
