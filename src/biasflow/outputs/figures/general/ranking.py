"""The ranking: each method's held-out score, and how it fares from station to station."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes

from biasflow.evaluation.metrics import metric_of
from biasflow.evaluation.ranking.order import TOO_LITTLE
from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import Plate, label, legend_below, look, panels

MOST_MODELS = 6


def figures(results: Results) -> Iterator[Plate]:
    ranking = results.table("ranking").query("subset == 'all'")
    means = ranking[ranking["scope"] == "overall"]
    if means.empty:
        return
    metric = metric_of(results.study)
    models = means.sort_values("rank_across_models", kind="stable")["model"].unique()
    shown = [means[means["model"] == model] for model in models[:MOST_MODELS]]
    heights = [len(rows) for rows in shown]
    several = bool(means["stations"].max() > 1)
    columns = 2 if several else 1
    figure, axes = panels(
        len(shown),
        columns,
        height=0.95 + 0.2 * sum(heights) + 0.3 * len(shown),
        sharex="col",
        sharey="row",
        height_ratios=heights,
        width_ratios=(2, 1)[:columns],
    )
    for rows, panel in zip(shown, axes[::columns], strict=True):
        draw_means(results, panel, rows)
    axes[-columns].set_xlabel(
        f"{metric.label(results.study)}; {'higher' if metric.skill else 'lower'} is better"
    )
    if several:
        for rows, panel in zip(shown, axes[1::2], strict=True):
            draw_shares(panel, rows, ranking[ranking["scope"] == "station"])
        axes[-1].set(xlabel="Share of the stations (%)", xlim=(0, 100))
    if means["tied_with_best"].notna().any():
        tied = (
            "Too little evidence"
            if TOO_LITTLE in set(means["tied_with_best"])
            else "Tied with the best"
        )
        for name, fill in ((tied, "black"), ("Clearly worse", "white")):
            axes[0].plot([], [], "o", color="black", mfc=fill, ms=5, label=name)
    if several or means["tied_with_best"].notna().any():
        legend_below(figure)
    caption = (
        f"Held-out {metric.title}{', as the mean of the stations,' * several} with 95% intervals."
    )
    caption += " On the right, each station is ranked on its own." * several
    if len(models) > 1:
        caption += " Methods are compared within each model."
    if len(models) > MOST_MODELS:
        caption += f" The first {MOST_MODELS} of {len(models)} models are shown."
    yield Plate("ranking", caption, figure)


def draw_means(results: Results, panel: Axes, rows: pd.DataFrame) -> None:
    for place, row in enumerate(rows.itertuples()):
        colour = look(results, row.method)["color"]
        panel.plot([row.low, row.high], [place, place], color=colour)
        if pd.isna(row.rank):  # having no model
            panel.axvline(row.value, color=colour, lw=0.8, ls=":")
            panel.plot(row.value, place, "|", color=colour, ms=8, mew=1.5)
        else:
            fill = "white" if row.tied_with_best == "no" else colour
            panel.plot(row.value, place, "o", color=colour, mfc=fill, ms=5.5)
    model = rows["model"].iloc[0]
    own = {"raw": "Members pooled"} if "components" in results.study["models"][model] else {}
    panel.set_yticks(range(len(rows)), [own.get(m, label(m)) for m in rows["method"]])
    panel.set(ylim=(len(rows) - 0.5, -0.5), title=model)
    panel.grid()


def draw_shares(panel: Axes, rows: pd.DataFrame, stations: pd.DataFrame) -> None:
    stations = stations[stations["model"] == rows["model"].iloc[0]]
    first = stations["rank"] == 1
    tied = stations["rank"].notna() & (stations["tied_with_best"] != "no")
    for name, colour, which in (
        (
            "Not clearly worse",
            "#c6cdd4",
            tied,
        ),
        ("Best", "#46525e", first),
    ):
        share = which.groupby(stations["method"]).mean().reindex(rows["method"])
        panel.barh(range(len(rows)), 100 * share, 0.6, color=colour, label=name)
    panel.grid(axis="x")
