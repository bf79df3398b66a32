"""For a study of a grid: maps of the observed climate, and of bias, skill and change."""

from collections.abc import Iterator, Mapping
from typing import cast

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.ticker import MaxNLocator

from biasflow.evaluation.metrics import metric_of
from biasflow.evaluation.projected_change import names_of
from biasflow.evaluation.results import Results
from biasflow.outputs.figures import geography, maps
from biasflow.outputs.figures.geography import Extent
from biasflow.outputs.figures.station_map import observed_normals
from biasflow.outputs.figures.style import Plate, annual_label, label
from biasflow.runtime import layout
from biasflow.series.record import Floats
from biasflow.space.interpolation import Axis
from biasflow.study.contents import has_future
from biasflow.study.names import in_sentence, run_label

MOST_MODELS = 6
# The colour scale leaves out this many per cent of the cells at each end.
OUTLYING = 2
# The models agree where this share of them has the median's sign, as in the IPCC's maps.
AGREEMENT = 0.8


def figures(results: Results) -> Iterator[Plate]:
    if "grid" not in results.study:
        return
    yield observed_map(results)
    ranking = results.table("ranking", scope="station", subset="all")
    for model in results.models[:MOST_MODELS]:
        yield from bias_maps(results, model)
        yield from skill_map(results, model, ranking[ranking["model"] == model])
    if has_future(results.study):
        yield from change_map(results)


def observed_map(results: Results) -> Plate:
    values = {"Observed": observed_normals(results)}
    colours = results.variable.colours[0]
    figure = cell_maps(results, values, annual_label(results), colours, signed=False)
    return Plate("grid_observed", "The cells of the study, with their observed means.", figure)


def bias_maps(results: Results, model: str) -> Iterator[Plate]:
    """A projection's held-out bias is a size, so the raw model's sign needs a map of its own."""
    projection = not results.kind.paired

    def biases(protocol: str) -> dict[str, pd.Series]:
        rows = results.score("bias", protocol, model=model).set_index("station")
        methods = [*results.methods(model), *["baseline"] * projection]
        found = {m: rows.loc[rows["method"] == m, "value"] for m in methods}
        return {method: values for method, values in found.items() if len(values)}

    units, fitted, held_out = results.variable.shown_units, biases("in_sample"), biases("held_out")
    if "raw" in fitted:
        values = {f"{model}, uncorrected": fitted["raw"]}
        figure = cell_maps(results, values, f"Bias ({units})", diverging(results), signed=True)
        caption = f"The mean of {model} less the observed mean, in the calibration years."
        yield Plate(f"grid_raw_{model}", caption, figure)
    if held_out:
        values = {label(method): each.abs() for method, each in held_out.items()}
        figure = cell_maps(results, values, f"Size of the bias ({units})", "YlOrBr", signed=False)
        caption = f"The bias of {model} in years that the fit never saw. Lighter is better."
        if projection:
            caption += (
                " It is the mean size of each fold's bias. The model's years are not the observed "
                "ones, so chance leaves some bias even in the observations of the other years, "
                "which the last map shows."
            )
        yield Plate(f"grid_bias_{model}", caption, figure)


def skill_map(results: Results, model: str, rows: pd.DataFrame) -> Iterator[Plate]:
    metric = metric_of(results.study)
    scores = rows.dropna(subset="rank").pivot(index="station", columns="method", values="value")
    methods = [method for method in results.methods(model)[1:] if method in scores]
    if "raw" not in scores or not methods:
        return
    gain = scores[methods].sub(scores["raw"], axis=0) * -metric.sign
    key = f"Rise of the {metric.title}"
    if not metric.skill:
        gain = 100 * gain.div(scores["raw"].where(scores["raw"] > 0), axis=0)
        key = "Error removed (%)"
    clear = rows[rows["beats_raw"] == "yes"]["method"].value_counts() / len(scores)
    values = {label(method): gain[method] for method in methods}
    shares = ", ".join(f"{clear.get(m, 0):.0%} for {in_sentence(m)}" for m in methods)
    caption = (
        f"Held-out {metric.title} of each method against that of raw {model}. Green is better "
        f"and purple worse. Cells that are clearly better: {shares}."
    )
    yield Plate(
        f"grid_skill_{model}", caption, cell_maps(results, values, key, "PRGn", signed=True)
    )


def change_map(results: Results) -> Iterator[Plate]:
    rows = results.table("projected_change", model=names_of(results).ensemble, subset="all")
    rows = rows[rows["station"] != names_of(results).basin].set_index("station")
    cases = {}
    for (run, period), part in rows.groupby(["run", "period"], sort=False):
        title = f"{run_label(str(run))}, {part['first_year'].min()}–{part['last_year'].max()}"
        cases[f"{title} ({period})" if title in cases else title] = part
    if not cases:
        return
    values = {title: part["change"] for title, part in cases.items()}
    key = f"Change ({results.variable.shown_change_units})"
    figure = cell_maps(results, values, key, diverging(results), signed=True)
    caption = f"Change of {results.variable.label.lower()} in the recommended series"
    if rows["models"].max() > 1:
        caption += (
            f": the models' median. A dot marks where fewer than {AGREEMENT:.0%} of the models "
            "share its sign"
        )
        cells = maps.placed(results.stations).set_index("id")
        for part, panel in zip(cases.values(), figure.axes, strict=False):
            split = cells.loc[part.index[part["agreeing"] < AGREEMENT * part["models"]]]
            size = min(2, 2000 / len(cells))
            panel.scatter(split["lon"], split["lat"], size, "k", lw=0, zorder=3, rasterized=True)
    yield Plate("projected_map", f"{caption}.", figure)


def diverging(results: Results) -> str:
    return results.variable.colours[1]


def cell_maps(
    results: Results, values: Mapping[str, pd.Series], key: str, colours: str, *, signed: bool
) -> Figure:
    """A map for each title in `values`, whose series are indexed by cell, on one scale."""
    places = xr.load_dataarray(results.path(layout.PLACES), engine="netcdf4")
    columns = 2 if len(values) in (2, 4) else 3
    figure, axes = maps.map_panels(extent_of(results), len(values), columns)
    scale, ends = colour_scale([s.to_numpy(float) for s in values.values()], colours, signed=signed)
    for (title, series), panel in zip(values.items(), axes, strict=True):
        by_row = np.append(series.reindex(results.stations["id"]).to_numpy(float), np.nan)
        paint(panel, places.copy(data=by_row[places.values]), scale)
        panel.set_title(title)
    bar = maps.key_axes(figure, width=0.7)
    figure.colorbar(scale, bar, orientation="horizontal", label=key, format="{x:g}", extend=ends)
    bar.tick_params(labelsize=7)
    return figure


def extent_of(results: Results) -> Extent:
    """Close around the cells, since no names need room."""
    points = maps.placed(results.stations)[["lon", "lat"]].to_numpy()
    margin = max(0.06 * np.ptp(points, axis=0).max(), 0.3)
    (west, south), (east, north) = points.min(axis=0) - margin, points.max(axis=0) + margin
    extent = max(west, -180), min(east, 180), max(south, -90), min(north, 90)
    return extent if 0.4 < maps.tallness(extent) < 1.3 else maps.extent_of(results)


def colour_scale(panels: list[Floats], colours: str, *, signed: bool) -> tuple[ScalarMappable, str]:
    """Steps of colour that span most of every panel, and the ends that some cells pass."""
    known = [each[np.isfinite(each)] for each in panels if np.isfinite(each).any()] or [np.zeros(1)]
    spans = np.array([np.percentile(each, (OUTLYING, 100 - OUTLYING)) for each in known])
    low, high = spans.min(), max(spans.max(), spans.min() + 0.1)
    if signed:
        low, high = -max(-low, high), max(-low, high)
    levels = np.array(MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(low, high))
    every = np.concatenate(known)
    passed = int(every.min() < levels[0]) + 2 * int(every.max() > levels[-1])
    norm = BoundaryNorm(levels, 256, extend="both")
    return ScalarMappable(norm, colormaps[colours]), ("neither", "min", "max", "both")[passed]


def paint(panel: Axes, field: xr.DataArray, scale: ScalarMappable) -> None:
    """Over the water too, so that no cell is hidden, and with the coast drawn again above."""
    if "lon" in field.dims:  # from west to east, also where a file goes from 0 to 360
        field = field.isel(lon=Axis.of_longitudes(field["lon"].values).index).sortby("lat")
    lat, lon = (field[name].broadcast_like(field).transpose(*field.dims) for name in ("lat", "lon"))
    east = np.unwrap(np.unwrap(lon.values, period=360), period=360, axis=0)
    if min(field.shape) < 2 or not np.isfinite(east + lat.values).all():  # cells without edges
        there = field.notnull().values
        colours = scale.to_rgba(field.values[there])
        east = (lon.values[there] + 180) % 360 - 180
        panel.scatter(east, lat.values[there], 16, colours, marker="s", lw=0, zorder=2.15)
        return
    for turn in (-360, 0, 360):
        if east.min() + turn <= panel.get_xlim()[1] and east.max() + turn >= panel.get_xlim()[0]:
            panel.pcolormesh(
                east + turn, lat.values, field.values,
                cmap=scale.cmap, norm=cast(BoundaryNorm, scale.norm),
                shading="nearest", zorder=2.15, rasterized=True,
            )  # fmt: skip
    coast = geography.water((*panel.get_xlim(), *panel.get_ylim()))
    panel.add_artist(PathPatch(coast, fill=False, ec=maps.BORDER, lw=0.5, zorder=2.2))
