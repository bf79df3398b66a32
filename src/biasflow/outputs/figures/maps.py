"""Maps, drawn offline: relief, water and borders, with a scale bar and a locator.

Their panels are placed by hand and not by a layout engine, so that the size of each is known when
the stations' names are placed.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.ticker import MaxNLocator

from biasflow.evaluation.results import Results
from biasflow.outputs.figures import geography
from biasflow.outputs.figures.geography import Extent
from biasflow.outputs.figures.map_labels import Box, name_points
from biasflow.outputs.figures.style import PAGE_WIDTH
from biasflow.series.record import Floats
from biasflow.space.outline import read_outline, rings_of
from biasflow.space.thiessen import KM_PER_DEGREE

MOST_NAMES = 30
WATER, SHORE, BORDER, LOCATED = "#cfe3f1", "#5b8db5", "#555555", "#b2182b"
LAND = LinearSegmentedColormap.from_list("land", ["#aaa597", "#fdfcf7"])
# In inches: beside the first column, between panels, over each row, and under the last.
LEFT, GAP, TITLE, FOOT = 0.55, 0.1, 0.26, 0.95
TALLEST = 4.6
FEWEST_PIXELS = 60  # of relief across a map; fewer would be a smear


def placed(stations: pd.DataFrame) -> pd.DataFrame:
    """The stations that have a position, with longitudes from -180 to 180."""
    known = stations.dropna(subset=["lon", "lat"])
    return known.assign(lon=(known["lon"] + 180) % 360 - 180)


def outline(results: Results) -> list[Floats]:
    """The rings of the study's basin, if it gives one."""
    file = results.study.get("basin", {}).get("outline")
    rings = rings_of(read_outline(file)) if file else []
    return [np.column_stack([(ring[:, 0] + 180) % 360 - 180, ring[:, 1]]) for ring in rings]


def extent_of(results: Results, least_margin: float = 0.3) -> Extent:
    """Around the stations and the basin, and neither very tall nor very flat."""
    points = np.vstack([placed(results.stations)[["lon", "lat"]], *outline(results)])
    middle, span = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0)
    shrink = max(np.cos(np.radians(middle[1])), 0.1)
    across, up = span * (shrink, 1) / 2 + max(least_margin, 0.2 * (span * (shrink, 1)).max())
    across, up = max(across, 0.9 * up) / shrink, max(up, 0.55 * across)
    return (
        max(middle[0] - across, -180),
        min(middle[0] + across, 180),
        max(middle[1] - up, -90),
        min(middle[1] + up, 90),
    )


def tallness(extent: Extent) -> float:
    """Height over width, where the map is true to scale at its middle latitude."""
    west, east, south, north = extent
    return (north - south) / (east - west) / max(np.cos(np.radians((south + north) / 2)), 0.1)


def map_panels(extent: Extent, count: int = 1, columns: int = 3) -> tuple[Figure, list[Axes]]:
    """Base maps, row by row, with room for a key below them."""
    columns = min(columns, count)
    rows = -(-count // columns)
    wide = min((PAGE_WIDTH - LEFT) / columns - GAP, TALLEST / tallness(extent))
    tall = wide * tallness(extent)
    size = np.array([LEFT + columns * (wide + GAP), FOOT + rows * (tall + TITLE)])
    figure = Figure(figsize=tuple(size))
    for place in range(count):
        row, column = divmod(place, columns)
        corner = LEFT + column * (wide + GAP), FOOT + (rows - 1 - row) * (tall + TITLE)
        axes = figure.add_axes((*corner / size, *(wide, tall) / size))
        base_map(axes, extent)
        axes.tick_params(labelleft=column == 0, labelbottom=place + columns >= count, labelsize=7)
    figure.text(0.99, 0.04 / size[1], geography.CREDIT, ha="right", size=6, color=BORDER)
    return figure, list(figure.axes)


def key_axes(figure: Figure, centre: float = 0.5, width: float = 0.5) -> Axes:
    """The place of a colour bar under the maps; both arguments are shares of their width."""
    wide, tall = figure.get_size_inches()
    room = wide - LEFT - GAP
    left = LEFT + (centre - width / 2) * room
    return figure.add_axes((left / wide, 0.54 / tall, width * room / wide, 0.1 / tall))


def base_map(axes: Axes, extent: Extent) -> None:
    """A surface belongs at zorder 1, between the relief and the water."""
    pixels, edges = geography.relief(extent)
    if pixels.shape[1] < FEWEST_PIXELS:
        axes.set_facecolor(LAND(0.9))
    else:
        axes.imshow(
            pixels, LAND, vmin=100, vmax=228, extent=edges, aspect="auto", interpolation="bicubic",
            interpolation_stage="rgba",
        )  # fmt: skip
    rivers = [line for _, line in geography.lines("rivers", extent)]
    axes.add_collection(LineCollection(rivers, colors=SHORE, lw=0.45, zorder=2), autolim=False)
    water_and_borders(axes, extent, 0.6)
    for axis, (low, high), sides in (
        (axes.xaxis, extent[:2], "EW"),
        (axes.yaxis, extent[2:], "NS"),
    ):
        ticks = MaxNLocator(
            5 if axes.bbox.width < 3 * axes.figure.dpi else 7, steps=[1, 2, 5, 10]
        ).tick_values(low, high)
        inner = [round(x, 6) for x in ticks if abs(2 * x - low - high) < 0.86 * (high - low)]
        axis.set_ticks(inner, [f"{abs(x):g}°{sides[int(x < 0)]}" for x in inner])


def water_and_borders(axes: Axes, extent: Extent, width: float) -> None:
    axes.add_artist(PathPatch(geography.water(extent), fc=WATER, ec=SHORE, lw=width, zorder=2.1))
    borders = [line for _, line in geography.lines("countries", extent)]
    axes.add_collection(LineCollection(borders, colors=BORDER, lw=width, zorder=2.2), autolim=False)
    axes.set(xlim=extent[:2], ylim=extent[2:])
    axes.spines[:].set_visible(True)


def finish(
    axes: Axes, results: Results, names: Sequence[str] | None = None, *, guides: bool = True
) -> None:
    """Add the basin's outline, the stations' names and, as `guides`, a scale bar and a locator."""
    stations, rings = placed(results.stations), outline(results)
    points = stations[["lon", "lat"]].to_numpy()
    if rings:
        axes.add_artist(PathPatch(geography.shape_of(rings), fill=False, lw=1.1, zorder=3))
    covered = []
    if guides:
        spots = axes.transLimits.transform(np.vstack([points, *rings]))
        corners = sorted(
            ((0, 0), (1, 0), (0, 1), (1, 1)), key=lambda c: -np.abs(spots - c).max(axis=1).min()
        )
        covered = [locator(axes, corners[0]), scale_bar(axes, corners[1])]
    if len(stations) <= MOST_NAMES:
        size = 7.5 if axes.bbox.width > 3 * axes.figure.dpi else 6.5
        name_points(axes, points, list(stations["name"] if names is None else names), size, covered)


def in_corner(corner: tuple[int, int], width: float, height: float) -> Box:
    return 0.015 + corner[0] * (0.97 - width), 0.015 + corner[1] * (0.97 - height), width, height


def scale_bar(axes: Axes, corner: tuple[int, int]) -> Box:
    """A round length, true at the map's middle latitude."""
    extent = (*axes.get_xlim(), *axes.get_ylim())
    across = (extent[3] - extent[2]) * KM_PER_DEGREE / tallness(extent)
    power = 10 ** np.floor(np.log10(across / 4))
    km = max(step * power for step in (1, 2, 5) if step * power <= across / 4)
    inch = axes.figure.dpi / np.array(axes.bbox.size)
    box = in_corner(corner, max(km / across, 0.4 * inch[0]) + 0.04, 0.24 * inch[1])
    middle, level = box[0] + box[2] / 2, box[1] + 0.2 * box[3]
    ends = middle + np.array([-0.5, 0.5]) * km / across
    above: dict[str, Any] = {"transform": axes.transAxes, "zorder": 5}
    axes.add_artist(Rectangle(box[:2], box[2], box[3], fc="white", alpha=0.7, lw=0, **above))
    axes.plot(ends, [level] * 2, color="black", lw=2, solid_capstyle="butt", **above)
    axes.text(middle, level + 0.04 * inch[1], f"{km:g} km", ha="center", size=7, **above)
    return box


def locator(axes: Axes, corner: tuple[int, int]) -> Box:
    """The map's place in its part of the world."""
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    reach = min(max(14, 1.6 * (north - south), 1.2 * (east - west)), 70)
    lon = np.clip((west + east) / 2, 1.4 * reach - 180, 180 - 1.4 * reach)
    lat = np.clip((south + north) / 2, reach - 85, 85 - reach)
    extent = lon - 1.4 * reach, lon + 1.4 * reach, lat - reach, lat + reach
    height = 0.24 * min(tallness(extent), 1.2) * axes.bbox.width / axes.bbox.height
    box = in_corner(corner, 0.24, min(height, 0.4))
    inset = axes.inset_axes(box, xticks=[], yticks=[], facecolor="#f4f1e8", zorder=5)
    water_and_borders(inset, extent, 0.25)
    frame = Rectangle((west, south), east - west, north - south, fill=False, ec=LOCATED, zorder=3)
    inset.add_artist(frame)
    return box
