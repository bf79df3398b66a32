"""The paper's figures of results (its first two are diagrams), and the centres' weights."""

from collections.abc import Iterator

from matplotlib.collections import PolyCollection

from biasflow.evaluation.basin import gauged_stations
from biasflow.evaluation.families.ensemble import RAIN_EVENT
from biasflow.evaluation.results import Results
from biasflow.outputs.figures.ensembles import (
    by_station,
    crps_label,
    histograms,
    mean_weights,
    model_look,
    station_axis,
    weights_figure,
)
from biasflow.outputs.figures.station_map import station_map
from biasflow.outputs.figures.style import Plate, legend_below, look, panels
from biasflow.papers.bashar import STAGES
from biasflow.papers.bashar.tables import centres, grand
from biasflow.space.thiessen import cells

COMBINATIONS = {
    "bma": "BMA",
    "bma_equal": "BMA components, equal weights",
    "equal_weights": "Corrected ensembles, equal weights",
}


def figures(results: Results) -> Iterator[Plate]:
    yield basin_map(results)
    for name, metric, axis, words in (
        ("fig04_correlation", "correlation", "Correlation", "Fig. 4. Correlation"),
        ("fig05_mae", "mae", "MAE (mm/day)", "Fig. 5. Mean absolute error"),
    ):
        figure, (axes,) = panels()
        for centre in centres(results):
            by_station(axes, results, metric, centre, "raw", model_look(results, centre))
        station_axis(axes, results)
        axes.set_ylabel(axis)
        legend_below(figure)
        yield Plate(name, f"{words} of each centre's raw ensemble mean, day by day.", figure)
    yield crps_stages(results)
    counted = set(results.table("histograms")[["model", "method"]].itertuples(index=False))
    if series := [
        (c, stage) for c in centres(results) for stage in STAGES if (c, stage) in counted
    ]:
        caption = (
            "Fig. 7. Rank histograms of the raw and the quantile-mapped ensembles, and the PIT "
            "histogram of BMA, over all gauges. A dry day that ties with dry members is spread "
            "evenly over their ranks, and its PIT is drawn from 0 to the chance of no rain. A "
            "calibrated forecast follows the dashed line."
        )
        yield Plate("fig07_histograms", caption, histograms(results, series, len(STAGES)))
    yield combinations(results)
    caption = "The weight of each centre in the grand BMA, as the mean over all dates."
    yield Plate(
        "weights", caption, weights_figure(results, mean_weights(results, grand(results), "bma"))
    )


def basin_map(results: Results) -> Plate:
    figure, basin = station_map(results, 0.1), results.study["basin"]
    rings = [ring for cell in cells(gauged_stations(results), basin) for ring in cell.rings]
    polygons = PolyCollection(rings, fc="none", ec="#7a6f52", lw=0.5, ls=":", zorder=2.5)
    figure.axes[0].add_collection(polygons, autolim=False)
    edge = "the basin's outline" if "outline" in basin else "their buffered hull"
    caption = f"Fig. 3. The gauges of the Bashar basin, and their Thiessen polygons within {edge}."
    return Plate("fig03_map", caption, figure)


def crps_stages(results: Results) -> Plate:
    figure, axes = panels(2, 2, height=5.2, sharex=True, sharey=True)
    for centre, panel in zip(centres(results), axes, strict=True):
        for stage in STAGES:
            by_station(panel, results, "crps", centre, stage, look(results, stage))
        panel.set_title(centre)
    for panel in axes[2:]:
        station_axis(panel, results)
    for panel in axes[::2]:
        panel.set_ylabel(crps_label(results))
    legend_below(figure)
    caption = (
        "Fig. 6. Held-out CRPS of each centre: raw, after quantile mapping (eqm), and after "
        "quantile mapping and BMA. Lower is better."
    )
    return Plate("fig06_crps", caption, figure)


def combinations(results: Results) -> Plate:
    figure, (axes,) = panels()
    for method, name in COMBINATIONS.items():
        if method in results.methods(grand(results)):
            by_station(
                axes,
                results,
                "bss",
                grand(results),
                method,
                look(results, method) | {"label": name},
            )
    axes.axhline(0, color="black", lw=0.8)
    axes.set_ylabel("Brier skill score")
    station_axis(axes, results)
    legend_below(figure)
    threshold = results.study["scores"].get("thresholds", [RAIN_EVENT])[0]
    caption = (
        f"Fig. 8. Held-out Brier skill of the grand ensemble for {threshold:g} mm or more, against "
        "the event's frequency in the other years. The step from the corrected ensembles to BMA's "
        "components is the effect of calibration, and the step from those to BMA that of weighting."
    )
    return Plate("fig08_brier_skill", caption, figure)
