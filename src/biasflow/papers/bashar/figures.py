"""The paper's figures of results (its first two are diagrams), and the centres' weights."""

from collections.abc import Iterator

import numpy as np
from matplotlib.collections import LineCollection

from biasflow.evaluation.basin import gauged_stations
from biasflow.evaluation.families.ensemble import RAIN_EVENT
from biasflow.evaluation.results import Results
from biasflow.outputs.figures.ensembles import (
    by_station,
    crps_label,
    histograms,
    mean_weights,
    station_axis,
    weights_figure,
)
from biasflow.outputs.figures.station_map import station_map
from biasflow.outputs.figures.style import Plate, legend_below, look, panels, panels_for, spare_look
from biasflow.papers.bashar import STAGES, centres, grand

from biasflow.series.record import Floats
from biasflow.space.thiessen import cells

COMBINATIONS = ("equal_weights", "bma_equal", "bma")


def figures(results: Results) -> Iterator[Plate]:
    yield basin_map(results)
    for name, metric, axis, words in (
        ("fig04_correlation", "correlation", "Correlation", "Fig. 4. Correlation"),
        ("fig05_mae", "mae", "MAE (mm/day)", "Fig. 5. Mean absolute error"),
    ):
        figure, (axes,) = panels()
        looks = {(centre, "raw"): spare_look(results, centre) for centre in centres(results)}
        by_station(axes, results, metric, looks)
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
            "histogram of BMA, at all gauges. A calibrated forecast follows the dashed line. When "
            "the gauge and several members are dry, the day is shared evenly among their ranks."
        )
        yield Plate("fig07_histograms", caption, histograms(results, series, len(STAGES)))
    yield combinations(results)
    caption = "The weight of each centre in the grand BMA, as the mean over all dates."
    yield Plate(
        "weights", caption, weights_figure(results, mean_weights(results, grand(results), "bma"))
    )


def basin_map(results: Results) -> Plate:
    figure, basin = station_map(results, 0.1), results.study["basin"]
    polygons = cells(gauged_stations(results), basin)
    rings = [np.vstack([ring, ring[0]]) for cell in polygons for ring in cell.rings]
    if "outline" in basin:
        edge = "inside the basin's outline"
    else:  # without the made-up outer edge, which would pass for the basin's
        rings, edge = inner_edges(rings), "drawn around the gauges; we have no outline of the basin"
    lines = LineCollection(rings, colors="#6b5f3f", lw=0.6, linestyles="--", zorder=2.5)
    figure.axes[0].add_collection(lines, autolim=False)
    caption = f"Fig. 3. The gauges and their Thiessen polygons (dashed), {edge}."
    return Plate("fig03_map", caption, figure)


def inner_edges(rings: list[Floats]) -> list[Floats]:
    """The edges that two polygons share."""
    edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    middles = edges.mean(axis=1)
    return list(edges[(np.abs(middles[:, None] - middles).sum(axis=2) < 1e-7).sum(axis=1) > 1])


def crps_stages(results: Results) -> Plate:
    figure, axes = panels_for(len(centres(results)), columns=2, sharex=True, sharey=True)
    for centre, panel in zip(centres(results), axes, strict=True):
        by_station(panel, results, "crps", {(centre, s): look(results, s) for s in STAGES})
        panel.set_title(centre)
    for panel in axes[-2:]:
        station_axis(panel, results)
    for panel in axes[::2]:
        panel.set_ylabel(crps_label(results))
    legend_below(figure)
    caption = (
        "Fig. 6. Held-out CRPS of each centre: raw, after quantile mapping (EQM), and after "
        "quantile mapping and BMA. Lower is better."
    )
    return Plate("fig06_crps", caption, figure)


def combinations(results: Results) -> Plate:
    figure, (axes,) = panels()
    model = grand(results)
    looks = {(model, m): look(results, m) for m in COMBINATIONS if m in results.methods(model)}
    by_station(axes, results, "bss", looks)
    axes.axhline(0, color="black", lw=0.8)
    axes.set_ylabel("Brier skill score")
    station_axis(axes, results)
    legend_below(figure)
    threshold = results.study["scores"].get("thresholds", [RAIN_EVENT])[0]
    caption = (
        f"Fig. 8. Held-out Brier skill of the grand ensemble for {threshold:g} mm or more, against "
        "how often that fell in the other years. The paper compares equal weights with BMA. We add "
        "BMA with equal weights: it is calibrated like BMA, but does not weight the centres."
    )
    return Plate("fig08_brier_skill", caption, figure)
