"""CF-NetCDF files of grids or points."""

import logging
from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from biasflow.errors import InputError, listed, unknown
from biasflow.inputs.readers import Among, Request
from biasflow.inputs.readers.axes import at_level, grid_of, labelled_field, with_usual_names
from biasflow.inputs.readers.cells import Stencils, read_cells
from biasflow.inputs.readers.concatenation import check_alike, joined
from biasflow.inputs.readers.era5 import era5_marks
from biasflow.inputs.readers.fields import Fields
from biasflow.inputs.readers.forecast_times import clocks_of, timed
from biasflow.inputs.readers.forecasts import forecast_days
from biasflow.inputs.readers.masks import Masker
from biasflow.inputs.readers.matching import match_stations
from biasflow.inputs.readers.opening import opened, variables_in, wanted_names, wanted_path
from biasflow.inputs.readers.settings import check_no_leads
from biasflow.inputs.readers.stated_units import check_agreement
from biasflow.inputs.readers.subdaily import to_days
from biasflow.inputs.readers.times import stamps_of, with_time
from biasflow.series.dates import Dates, Integers

LEADING = ("time", "step", "member", "expver")


def read_gridded(request: Request) -> xr.DataArray:
    """The daily or monthly values of NetCDF files. Files of other variables are passed over."""
    parts, others = {}, {}
    for file in request.spec["files"]:
        paths = variables_in(file)
        group, _, name = (wanted_path(paths, request, file) or "").rpartition("/")
        with opened(file, group) as dataset:
            if name:
                parts[file] = read_variable(dataset, name, request, file)
            else:
                others[file] = list(paths)
    if not parts:
        wrong = unknown("variable", wanted_names(request)[0], set().union(*others.values()))
        raise InputError(f"{request.place}: {wrong} Name the one to read with `variable`.")
    if others:
        logging.getLogger(__name__).info(f"Passed over, for other variables: {listed(others)}.")
    request.check_one_run(parts)
    check_agreement(next(iter(parts.values())).attrs.get("units", ""), request, strict=False)
    layouts = ["forecasts" if "timing" in part.attrs else "series" for part in parts.values()]
    check_alike(list(parts), "layouts", layouts)
    if layouts[0] == "forecasts":
        return forecast_days({file: fields_of(part) for file, part in parts.items()}, request)
    check_no_leads(request)
    return to_days(joined(parts, request), request)


def dated_field(
    dataset: xr.Dataset, name: str, request: Request, file: str
) -> tuple[xr.DataArray, np.ndarray | None, dict[str, Any]]:
    """A variable near the years of `period`, not yet read; its times; and what they stand for.

    A forecast has the attribute `timing` in place of times.
    """
    field = labelled_field(dataset, name)
    if "level" in request.spec:
        field = at_level(field, request.spec["level"], file)
    if clocks := clocks_of(field, dataset, request):
        field, timing = timed(field, clocks, dataset, request, file)
        return with_usual_names(field, file, forecast=True), None, {"timing": timing}
    field = with_time(with_usual_names(field, file, forecast=False), dataset, request, file)
    time, attrs, keep = stamps_of(field["time"], dataset, request, file)
    field = field if keep.all() else field.isel(time=keep)
    if (period := request.spec.get("period")) and "time" in field.dims:
        year = Dates.from_time(time).year  # a year to spare, for seasons over New Year
        near = np.flatnonzero((year >= period[0] - 1) & (year <= period[1] + 1))
        span = slice(near.min(), near.max() + 1) if near.size else slice(0)
        field, time = field.isel(time=span), time[span]
    return field, time, attrs


def read_variable(dataset: xr.Dataset, name: str, request: Request, file: str) -> xr.DataArray:
    field, time, attrs = dated_field(dataset, name, request, file)
    leading = [axis for axis in LEADING if axis in field.dims]
    try:
        values = at_stations(field, dataset, leading, request, file)
    except (OSError, RuntimeError) as error:
        raise InputError(f"{file} is damaged ({error}). Fetch it again.") from error
    coords: dict[Any, Any] = {
        key: (coord.dims, coord.values, coord.attrs)
        for key, coord in field.coords.items()
        if coord.dims == ("member",) or key == "member"
    }
    array = xr.DataArray(values, coords, (*leading, "station"))
    lone = {"time"} | ({"step", "member"} if time is None else set())
    array = array.expand_dims([axis for axis in LEADING if axis in lone - set(leading)])
    if "member" not in array.dims:
        array = array.drop_vars("member", errors="ignore")
    if "expver" in array.dims:  # ERA5's final values, and its preliminary ones where it has none
        final, *others = (array.isel(expver=n) for n in np.argsort(field["expver"].values))
        for other in others:
            final = final.fillna(other)
        array = final
    attrs |= era5_marks(field, dataset)
    if name in ("mx2t", "mn2t"):  # the extreme of the hour before
        attrs["stamps"] = "end"
    attrs |= {key: str(field.attrs[key]) for key in ("units", "cell_methods") if key in field.attrs}
    if field.attrs.get("GRIB_stepType") == "instant":
        attrs.setdefault("cell_methods", "time: point")
    if time is None:
        return array.assign_attrs(attrs)
    array = array.assign_coords(time=time).assign_attrs(attrs)
    exists = Dates.from_time(time).exists if len(time) else True  # Julian 29 February 2100
    return array if np.all(exists) else array.isel(time=exists)


def at_stations(
    field: xr.DataArray, dataset: xr.Dataset, leading: list[str], request: Request, file: str
) -> np.ndarray:
    """Values of (*leading, station)."""
    masked = Masker(request, file, field.attrs, field.encoding)
    if (found := grid_of(field, dataset)) is None:
        return masked(at_points(field, leading, request, file))
    if "station_column" in request.spec:
        raise InputError(f"{file} is a grid, and has no stations. Remove `station_column`.")
    grid, dims = found
    others = [name for name in field.dims if name not in (*leading, *dims)]
    if varying := [name for name in others if field.sizes[name] > 1]:
        raise InputError(
            f"{file}: {field.name} varies along {listed(varying)}. Choose a pressure with `level`, "
            "or cut the file to one."
        )
    field = field.squeeze(others, drop=True).transpose(*leading, *dims)
    if leading:
        return Stencils(grid, request, file).interpolate(partial(read_cells, field), masked)
    return Stencils(grid, request, file).interpolate(field.values.take, masked)


def at_points(field: xr.DataArray, leading: list[str], request: Request, file: str) -> np.ndarray:
    others = [name for name in field.dims if name not in leading]
    if len(others) > 1:
        longer = [name for name in others if field.sizes[name] > 1]
        if len(longer) > 1:
            raise InputError(
                f"{file}: cannot tell which of {listed(others)} holds the stations. If it is a "
                "grid, add the `lon` and `lat` of its cells to the file."
            )
        field, others = field.squeeze([name for name in others if name not in longer]), longer
    if not others:
        field, others = field.expand_dims("point"), ["point"]
    among, key = request.among or Among(request.stations), (file, str(field.name))
    if key not in among.points:
        among.points[key] = points_of(field, others[0], among.stations, request, file)
    found = among.points[key][among.stations.index.get_indexer(request.stations.index)]
    points, places = np.unique(np.where(found < 0, max(found.max(), 0), found), return_inverse=True)
    values = field.isel({others[0]: points}).transpose(*leading, ...).values[..., places]
    return np.where(found >= 0, values.astype(float), np.nan)


def points_of(
    field: xr.DataArray, axis: Hashable, stations: pd.DataFrame, request: Request, file: str
) -> Integers:
    labels = [
        [text_of(label) for label in coord.values.tolist()]
        for name, coord in field.coords.items()
        if coord.dims == (axis,) and coord.dtype.kind in "OSUiu"
        if name == request.spec.get("station_column", name)
    ]
    if "station_column" in request.spec and not labels:
        wrong = unknown("variable", request.spec["station_column"], field.coords)
        raise InputError(f"{file}: {wrong} Change `station_column`.")
    lon, lat = (
        np.atleast_1d(field[name].values) if name in field.coords else None
        for name in ("lon", "lat")
    )
    count, taken = field.sizes[axis], request.taken_for_station
    return match_stations(stations, file, labels, lon, lat, count=count, taken=taken)


def text_of(label: object) -> str:
    text = label.decode("utf-8", "replace") if isinstance(label, bytes) else str(label)
    return text.strip("\0 ")


def fields_of(array: xr.DataArray) -> Fields:
    """Forecasts of start, step and member, as one row for each field."""
    array, timing = array.transpose("time", "step", "member", "station"), array.attrs["timing"]
    numbers, methods = array["member"].values, array.attrs.get("cell_methods", "")
    texts = [each.values for each in array.coords.values() if each.dtype.kind in "OSU"]
    numbers = numbers.astype(int) if numbers.dtype.kind in "iuf" else np.arange(len(numbers))
    start, begin, end = (each.ravel().repeat(len(numbers)) for each in timing[:3])
    return Fields(
        array.values.reshape(len(start), -1),
        start,
        np.resize(numbers, len(start)),
        begin,
        end,
        array.attrs.get("units", ""),
        calendar=timing.calendar,
        doubt=timing.doubt,
        dated=timing.dated,
        means="time: mean" in methods or (timing.dated and "time: point" not in methods),
        names=dict(zip(numbers.tolist(), map(text_of, texts[0]), strict=True)) if texts else {},
    )
