"""Where the sites lie among the gauges."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.maps import (
    LOCATED,
    MOST_NAMES,
    extent_of,
    finish,
    key_axes,
    map_panels,
    placed,
)
from biasflow.outputs.figures.style import Plate


def figures(results: Results) -> Iterator[Plate]:
    if "sites" not in results.study:
        return
    sites, gauges = placed(results.table("sites")), placed(results.stations[results.gauged])
    view = Results(results.study)
    view.stations = pd.concat([sites, gauges])
    figure, (axes,) = map_panels(extent_of(view))
    size, warned = 40 if len(sites) <= MOST_NAMES else 10, sites["caution"].notna()
    for label, rows, marker, area, colour in (
        ("gauge", gauges, "o", 16, "black"),
        ("site", sites[~warned], "^", size, "white"),
        ("site with a warning", sites[warned], "v", size, LOCATED),
    ):
        if len(rows):
            style: dict = {"marker": marker, "ec": "black", "lw": 0.5, "zorder": 4, "label": label}
            axes.scatter(rows["lon"], rows["lat"], area, colour, **style)
    if len(sites) <= MOST_NAMES < len(view.stations):
        view.stations = sites
    finish(axes, view)
    key = key_axes(figure)
    key.legend(*axes.get_legend_handles_labels(), loc="center", ncols=3, frameon=False)
    key.set_axis_off()
    yield Plate("sites", "The sites, and the gauges that their series are made from.", figure)
