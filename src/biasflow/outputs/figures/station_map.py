"""A map of the stations with their observed climate."""

from matplotlib.figure import Figure

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.maps import (
    MOST_NAMES,
    base_map,
    extent_around,
    longitudes,
    name_stations,
)
from biasflow.outputs.figures.style import annual_label, panels
from biasflow.series.aggregate import annual
from biasflow.series.record import mean


def station_map(results: Results, least_margin: float = 0.3) -> Figure:
    """Stations that have a position, coloured by their mean annual value."""
    normals = mean(annual(results.observed, total=results.rain)[1], axis=(1, 2))
    stations = results.stations.assign(normal=normals).dropna(subset=["lon", "lat"])
    figure, (axes,) = panels(height=4.4, width=5.6)
    base_map(axes, extent_around(stations, least_margin))
    dots = axes.scatter(
        longitudes(stations),
        stations["lat"],
        c=stations["normal"],
        cmap="YlGnBu" if results.rain else "YlOrRd",
        s=36 if len(stations) <= MOST_NAMES else 10,
        edgecolors="black",
        linewidths=0.5,
        zorder=3,
        plotnonfinite=True,
    )
    name_stations(axes, stations)
    if stations["normal"].nunique() > 1:
        figure.colorbar(dots, ax=axes, shrink=0.8, label=annual_label(results))
    return figure
