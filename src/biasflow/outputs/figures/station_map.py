"""Maps of a value at the stations: as dots, or spread into a surface."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from biasflow.evaluation.projected_change import annual_values
from biasflow.evaluation.results import Results
from biasflow.outputs.figures.geography import shape_of
from biasflow.outputs.figures.maps import (
    MOST_NAMES,
    extent_of,
    finish,
    key_axes,
    map_panels,
    outline,
    placed,
)
from biasflow.outputs.figures.style import annual_label
from biasflow.series.record import Floats
from biasflow.space.interpolation import distance_km, inverse_distance, weighted

# No surface is drawn further from a station, nor for fewer or more stations than these.
REACH_KM, FEWEST, MOST = 150, 3, 300


def observed_normals(results: Results) -> pd.Series:
    """By station id, the mean annual value."""
    years = annual_values(results, lambda part: part.observed)
    return years.mean().set_axis(results.stations["id"])


def station_map(results: Results, least_margin: float = 0.3) -> Figure:
    """Stations that have a position, coloured by their mean annual value."""
    normals = observed_normals(results)
    figure, (axes,) = map_panels(extent_of(results, least_margin))
    scale = colour_scale(results, normals.to_numpy())
    dots(axes, results, normals, scale)
    finish(axes, results)
    if normals.nunique() > 1:
        colour_bar(key_axes(figure), scale, annual_label(results))
    return figure


def surface_words(results: Results) -> str:
    """For the caption of a map that calls `surface`."""
    if not outline(results):
        return "With `basin: {outline: ...}` the values are spread over the basin."
    return (
        "Inside the basin's outline the values are spread by inverse squared distance, at most "
        f"{REACH_KM} km from a station."
    )


def colour_scale(results: Results, values: Floats, change: bool = False) -> ScalarMappable:
    """Steps of colour. Of a change, drier is brown and wetter green; warmer is red."""
    known = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    low, high = known.min(), known.max()
    if change:
        low, high = min(low, 0), max(high, 0)
    levels = np.array(MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low, max(high, low + 0.1)))
    middles = (levels[1:] + levels[:-1]) / 2
    if change:
        colours = colormaps[results.variable.colours[1]]
        shares = 0.5 + 0.42 * middles / np.abs(levels).max()
    else:
        colours = colormaps[results.variable.colours[0]]
        shares = np.linspace(0.05, 0.8, len(middles))
    return ScalarMappable(BoundaryNorm(levels, len(middles)), ListedColormap(colours(shares)))


def colour_bar(axes: Axes, scale: ScalarMappable, key: str) -> None:
    axes.figure.colorbar(scale, cax=axes, orientation="horizontal", label=key, format="{x:g}")
    axes.tick_params(labelsize=7)


def dots(axes: Axes, results: Results, values: pd.Series, scale: ScalarMappable) -> None:
    """A station without a value is left empty."""
    stations = placed(results.stations)
    colours = scale.to_rgba(np.ma.masked_invalid(values.reindex(stations["id"]).to_numpy(float)))
    size = (44 if axes.bbox.width > 3 * axes.figure.dpi else 30) / (
        1 if len(stations) <= MOST_NAMES else 3
    )
    edge = 0.6 * (len(stations) <= MOST)
    axes.scatter(stations["lon"], stations["lat"], size, colours, ec="black", lw=edge, zorder=4)


def surface(axes: Axes, results: Results, values: pd.Series, scale: ScalarMappable) -> None:
    """See `surface_words`. Any edge but the basin's own would pass for it."""
    stations = placed(results.stations)
    stations = stations.assign(value=stations["id"].map(values)).dropna(subset="value")
    if not (rings := outline(results)) or not FEWEST <= len(stations) <= MOST:
        return
    points = stations[["lon", "lat"]].to_numpy()
    lon, lat = np.meshgrid(np.linspace(*axes.get_xlim(), 90), np.linspace(*axes.get_ylim(), 90))
    distance = distance_km(lon[..., None], lat[..., None], *points.T)
    field = weighted(stations["value"].to_numpy(float), inverse_distance(distance, 2))
    levels = scale.norm.boundaries  # type: ignore[attr-defined]
    field = np.ma.masked_where(distance.min(axis=-1) > REACH_KM, field.clip(levels[0], levels[-1]))
    shading = axes.contourf(
        lon, lat, field, levels, cmap=scale.cmap, norm=scale.norm, alpha=0.9, zorder=1
    )
    shading.set_clip_path(shape_of(rings), axes.transData)
