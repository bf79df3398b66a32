"""The skill and calibration of daily ensemble forecasts, and the weights of combined ones."""

from collections.abc import Iterator

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.ensembles import (
    by_model,
    crps_label,
    histograms,
    mean_weights,
    weights_figure,
)
from biasflow.outputs.figures.style import (
    Plate,
    label,
    legend_below,
    named_rows,
    numbered_figures,
    panels,
)

MOST_GROUPS = 10


def figures(results: Results) -> Iterator[Plate]:
    if not results.kind.daily_forecast:
        return
    yield skill(results)
    if numbered_figures(results.study):  # those have histograms and weights
        return
    for model, rows in results.table("histograms").groupby("model", sort=False):
        series = [(model, method) for method in rows["method"].unique()]
        caption = (
            f"Where the held-out observations fall in the forecasts of {model}, at all stations: "
            "their rank among the members, or their PIT. A calibrated forecast follows the dashed "
            "line. A U means too little spread, and a slope means a bias."
        )
        yield Plate(f"calibration_{model}", caption, histograms(results, series, 3))
    for model, settings in results.study["models"].items():
        for method, entry in settings["methods"].items():
            if entry["method"] == "bma" and entry["options"].get("weights") != "equal":
                yield from weights(results, model, method)


def skill(results: Results) -> Plate:
    shown = {"crps": f"{crps_label(results)}; lower is better"}
    if len(results.score("bss")):
        shown["bss"] = "Brier skill score; higher is better"
    figure, axes = panels(1, len(shown), height=1.5 + 0.5 * len(results.models), sharey=True)
    for (metric, title), panel in zip(shown.items(), axes, strict=True):
        by_model(panel, results, metric)
        panel.set_xlabel(title)
    named_rows(axes, results.models)
    legend_below(figure)
    caption = "Held-out scores on the days that all forecasts have, as means of the stations."
    if "bss" in shown:
        caption += (
            " Brier skill is measured against one frequency for the whole year. Monthly "
            "climatology knows the season, so it has a little skill too."
        )
    return Plate("forecast_skill", caption, figure)


def weights(results: Results, model: str, method: str) -> Iterator[Plate]:
    table = mean_weights(results, model, method)
    if 1 < len(table.columns) <= MOST_GROUPS:
        caption = f"The weights that {label(method)} gives the parts of {model}, over all days."
        yield Plate(f"weights_{model}_{method}", caption, weights_figure(results, table))
