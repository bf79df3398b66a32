"""The paper's two figures."""

from collections.abc import Iterator

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.maps import extent_of, finish, map_panels, placed
from biasflow.outputs.figures.station_map import station_map
from biasflow.outputs.figures.style import Plate
from biasflow.outputs.figures.taylor import KEY, taylor_figure, taylor_points
from biasflow.papers import on_example
from biasflow.papers.iran_era5.tables import UNCLASSED, station_table

# From dry to wet, in ColorBrewer's brown to green.
CLIMATES = {
    "extra-arid": ("#8c510a", "v"),
    "arid": ("#d8b365", "s"),
    "semi-arid": ("#f6e8c3", "D"),
    "Mediterranean": ("#5ab4ac", "o"),
    "very humid": ("#01665e", "^"),
    UNCLASSED: ("white", "o"),
}
MOST_PANELS = 12


def figures(results: Results) -> Iterator[Plate]:
    yield from climate_map(results)
    yield from diagrams(results)


def climate_map(results: Results) -> Iterator[Plate]:
    stations = placed(station_table(results))
    if stations.empty:
        return
    if on_example(results):
        yield Plate("fig01_map", "Fig. 1. The stations.", station_map(results))
        return
    figure, (axes,) = map_panels(extent_of(results))
    for climate, (colour, marker) in CLIMATES.items():
        if len(own := stations[stations["climate"] == climate]):
            axes.scatter(
                own["lon"], own["lat"], s=40, fc=colour, ec="black", lw=0.5, marker=marker,
                zorder=4, label=climate.capitalize(),
            )  # fmt: skip
    finish(axes, results)
    figure.legend(loc="lower center", bbox_to_anchor=(0.53, 0.04), ncols=3)
    caption = (
        "Fig. 1. The synoptic stations, by the De Martonne climate that the paper gives them. Its "
        "own map shades the climate zones of all Iran, which we do not have."
    )
    yield Plate("fig01_map", caption, figure)


def diagrams(results: Results) -> Iterator[Plate]:
    points = taylor_points(results, results.models[0], "in_sample")
    scored = results.stations[results.stations["id"].isin(points["station"])]
    if scored.empty:
        return
    shown = scored.head(MOST_PANELS)
    by_name = {row.name: points[points["station"] == row.id] for row in shown.itertuples()}
    figure = taylor_figure(results, results.models[0], by_name, points)
    which = "each station" if len(shown) == len(scored) else f"the first {len(shown)} stations"
    caption = f"Fig. 2. Taylor diagrams of daily rain at {which}, on the calibration years. {KEY}"
    yield Plate("fig02_taylor", caption, figure)
