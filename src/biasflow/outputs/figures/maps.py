"""Maps, drawn offline.

outlines.npz holds the coasts, lakes and borders of Natural Earth (1:50 million, public domain) as
rows of lon and lat in hundredths of a degree, with a row of -32768 after each line.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.ticker import FuncFormatter, MaxNLocator

from biasflow.series.record import Floats
from biasflow.space.interpolation import distance_km, inverse_distance, weighted

Extent = tuple[float, float, float, float]  # west, east, south, north
MOST_NAMES = 30
SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))
WATER, SHORE = "#d3e5f2", "#5b8db5"


@cache
def outlines(kind: str) -> list[Floats]:
    with np.load(Path(__file__).with_name("outlines.npz")) as file:
        points = file[kind]
    ends = np.flatnonzero(points[:, 0] == -32768)
    return [line[:-1] / 100 for line in np.split(points, ends[:-1] + 1)]


def longitudes(stations: pd.DataFrame) -> Floats:
    return (stations["lon"].to_numpy() + 180) % 360 - 180


def extent_around(stations: pd.DataFrame, least_margin: float = 0.3) -> Extent:
    lon, lat = longitudes(stations), stations["lat"].to_numpy()
    margin = max(least_margin, 0.2 * max(np.ptp(lon), np.ptp(lat)))
    return (
        lon.min() - margin,
        lon.max() + margin,
        max(lat.min() - margin, -90),
        min(lat.max() + margin, 90),
    )


def base_map(axes: Axes, extent: Extent) -> None:
    """Coasts, lakes and borders, on axes of degrees that are true to scale at mid-latitude."""
    west, east, south, north = extent

    def in_view(kind: str) -> list[Floats]:
        return [
            line
            for line in outlines(kind)
            if (line.max(axis=0) > (west, south)).all() and (line.min(axis=0) < (east, north)).all()
        ]

    axes.add_collection(PolyCollection(in_view("lakes"), fc=WATER, ec=SHORE, lw=0.5, zorder=1.5))
    axes.add_collection(LineCollection(in_view("coasts"), colors=SHORE, lw=0.7, zorder=1.5))
    axes.add_collection(LineCollection(in_view("borders"), colors="#555555", lw=0.6, zorder=1.5))
    axes.set(
        xlim=(west, east), ylim=(south, north), aspect=1 / np.cos(np.radians((south + north) / 2))
    )
    axes.spines[:].set_visible(True)
    for axis, sides in ((axes.xaxis, "EW"), (axes.yaxis, "NS")):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda x, _, s=sides: f"{abs(x):g}°{s[int(x < 0)]}"))


def name_stations(axes: Axes, stations: pd.DataFrame, size: float = 7) -> None:
    """Write each name at the nearest free place; one that has to stand off gets a line."""
    if len(stations) > MOST_NAMES:
        return
    points = np.column_stack([longitudes(stations), stations["lat"]])
    axes.apply_aspect()
    room = np.array(axes.bbox.size) * 72 / axes.figure.dpi
    spots = axes.transLimits.transform(points) * room  # in printer's points, as all below
    taken = [(spot, np.array([3.0, 3.0])) for spot in spots]
    places = [(np.array(side), gap) for gap in (4, 13, 24) for side in SIDES]
    for name, spot, point in zip(stations["name"], spots, points, strict=True):
        half = np.array([0.3 * len(name), 0.55]) * size
        centres = [spot + side * (half + gap) for side, gap in places]
        clashes = [
            sum((np.abs(centre - other) < half + reach).all() for other, reach in taken)
            + 2 * (np.abs(centre - room / 2) + half > room / 2).any()
            for centre in centres
        ]
        best = int(np.argmin(clashes))
        side, gap = places[best]
        taken.append((centres[best], half))
        leader = {"arrowstyle": "-", "lw": 0.4, "shrinkA": 0, "relpos": (1 - side) / 2}
        axes.annotate(
            name, tuple(point), tuple(side * gap), textcoords="offset points",
            ha=("center", "left", "right")[side[0]], va=("center", "bottom", "top")[side[1]],
            fontsize=size, zorder=4, arrowprops=leader if gap > 4 else None,
        )  # fmt: skip


def surface(
    stations: pd.DataFrame, values: Floats, extent: Extent
) -> tuple[Floats, Floats, Floats]:
    """Station values spread over a map by inverse squared distance: lon, lat and the field."""
    lon, lat = np.meshgrid(np.linspace(*extent[:2], 80), np.linspace(*extent[2:], 80))
    distance = distance_km(
        lon[..., None], lat[..., None], stations["lon"].values, stations["lat"].values
    )
    return lon, lat, weighted(values, inverse_distance(distance, 2))
