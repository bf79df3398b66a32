"""The paper's five figures, and one for the RPSS that it computes but does not print."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from matplotlib.figure import Figure

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.maps import MOST_NAMES
from biasflow.outputs.figures.station_map import station_map
from biasflow.outputs.figures.style import Plate, dodges, legend_below, look, named_rows, panels
from biasflow.papers import on_example
from biasflow.papers.gorganrud.cells import by_cell, leads

PLATES = {
    "bias": ("fig02_bias", "Fig. 2. Bias of the ensemble mean", "Bias (mm/day)"),
    "correlation": ("fig03_correlation", "Fig. 3. Correlation of the ensemble mean", "Correlation"),
    "rocss_below": ("fig04_rocss_below", "Fig. 4. ROCSS for below-normal rain", "ROCSS"),
    "rocss_above": ("fig05_rocss_above", "Fig. 5. ROCSS for above-normal rain", "ROCSS"),
    "rpss": ("rpss", "RPSS against climatology", "RPSS"),
}
# The methods lie close together in these, so a second figure parts them.
CLOSER = {
    "bias": ("The bias of the corrected forecasts alone.", "Bias (mm/day)"),
    "correlation": ("Each method's correlation less the raw forecast's.", "Change in correlation"),
}


def figures(results: Results) -> Iterator[Plate]:
    if results.stations[["lon", "lat"]].notna().all(axis=1).any():
        caption = "Fig. 1. The rain gauges." + (
            " The paper prints no positions; those that come with biasflow are rough and unsourced."
        ) * (not on_example(results))
        yield Plate("fig01_map", caption, station_map(results))
    for metric, (name, title, axis) in PLATES.items():
        caption = f"{title}, on seasonal means and leaving one year out, by lead and season."
        yield Plate(name, caption, leads_by_seasons(results, metric, axis))
        if metric in CLOSER:
            caption, axis = CLOSER[metric]
            figure = leads_by_seasons(results, metric, axis, closer=True)
            yield Plate(f"{name}_methods", f"{title.split('. ')[0]}, closer. {caption}", figure)


def leads_by_seasons(results: Results, metric: str, axis: str, closer: bool = False) -> Figure:
    scores, stations, seasons = by_cell(results, metric), results.stations, results.study["seasons"]
    if closer:
        scores = scores.sub(scores.pop("raw") * (metric != "bias"), axis=0)
    rows, named = len(results.models), len(stations) <= MOST_NAMES
    height = 0.7 + rows * (0.3 + 0.23 * min(len(stations), 15))
    figure, axes = panels(rows, len(seasons), height=height, sharex=True)
    for (lead, season), panel in zip(product(leads(results).values(), seasons), axes, strict=True):
        cells = scores.reindex([(lead, season, station) for station in stations["id"]])
        panel.axvline(0, color="black", lw=0.6)
        for (method, values), offset in zip(cells.items(), dodges(cells.shape[1]), strict=True):
            places = np.arange(len(stations)) + offset
            style = look(results, method)
            if method == "raw":  # a bar behind the methods' dots
                panel.barh(places - offset, values, 0.8, color="#c4c4c4", label=style["label"])
            else:
                panel.plot(values.to_numpy(), places, ls="", ms=2.8, **style)
        panel.set(title=f"{season}, lead {lead}", yticks=[], ylim=(len(stations) - 0.5, -0.5))
        panel.grid(axis="x")
    for first in range(0, len(axes), len(seasons)):
        if named:
            named_rows(axes[first : first + len(seasons)], list(stations["name"]))
        else:
            axes[first].set_ylabel("Stations, in the order of their table")
    for panel in axes[-len(seasons) :]:
        panel.set_xlabel(axis)
    legend_below(figure, 6)
    return figure
