"""The paper's five figures, and two for the scores that it computes but does not print."""

from collections.abc import Iterator
from itertools import product

from matplotlib.figure import Figure

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.maps import MOST_NAMES
from biasflow.outputs.figures.station_map import station_map
from biasflow.outputs.figures.style import Plate, legend_below, look, panels
from biasflow.papers.gorganrud.cells import by_cell, leads

PLATES = {
    "bias": ("fig02_bias", "Fig. 2. Bias of the ensemble mean", "Bias (mm/day)"),
    "correlation": ("fig03_correlation", "Fig. 3. Correlation of the ensemble mean", "Correlation"),
    "rocss_below": ("fig04_rocss_below", "Fig. 4. ROCSS for below-normal rain", "ROCSS"),
    "rocss_above": ("fig05_rocss_above", "Fig. 5. ROCSS for above-normal rain", "ROCSS"),
    "rocss_normal": ("rocss_normal", "ROCSS for near-normal rain", "ROCSS"),
    "rpss": ("rpss", "RPSS against climatology", "RPSS"),
}


def figures(results: Results) -> Iterator[Plate]:
    if results.stations[["lon", "lat"]].notna().all(axis=1).any():
        caption = (
            "Fig. 1. The rain gauges. The paper prints no positions; those that come with "
            "biasflow are rough and unsourced."
        )
        yield Plate("fig01_map", caption, station_map(results))
    for metric, (name, title, axis) in PLATES.items():
        caption = f"{title}, on seasonal means and leaving one year out, by lead and season."
        yield Plate(name, caption, leads_by_seasons(results, metric, axis))


def leads_by_seasons(results: Results, metric: str, axis: str) -> Figure:
    scores, stations, seasons = by_cell(results, metric), results.stations, results.study["seasons"]
    figure, axes = panels(len(results.models), len(seasons), height=6.6, sharey=True)
    for (lead, season), panel in zip(product(leads(results).values(), seasons), axes, strict=True):
        cells = scores.reindex([(lead, season, station) for station in stations["id"]])
        panel.axhline(0, color="black", lw=0.6)
        for method, values in cells.items():
            panel.plot(values.to_numpy(), lw=0.8, ms=2.8, **look(results, method))
        panel.set_title(f"{season}, lead {lead}", y=1)
        panel.set(xticks=[], xlim=(-0.5, len(stations) - 0.5))
        panel.grid(axis="y")
    for panel in axes[:: len(seasons)]:
        panel.set_ylabel(axis)
    for panel in axes[-len(seasons) :]:
        if len(stations) <= MOST_NAMES:
            panel.set_xticks(range(len(stations)), stations["name"], rotation=90, size=7)
        else:
            panel.set_xlabel("Stations, in the order of their table")
    legend_below(figure, 6)
    return figure
