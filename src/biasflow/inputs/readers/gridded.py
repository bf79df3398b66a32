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
from biasflow.inputs.readers.axes import at_level, chosen_field, grid_of
from biasflow.inputs.readers.cells import Stencils, read_cells
from biasflow.inputs.readers.concatenation import check_alike, joined
from biasflow.inputs.readers.era5 import era5_marks
from biasflow.inputs.readers.forecasts import Fields, forecast_days
from biasflow.inputs.readers.masks import Masker
from biasflow.inputs.readers.matching import match_stations
from biasflow.inputs.readers.opening import opened, variables_in, wanted_names, wanted_path
from biasflow.inputs.readers.spans import DAY, HOUR, minutes_of
from biasflow.inputs.readers.stated_units import check_agreement
from biasflow.inputs.readers.subdaily import to_days
from biasflow.inputs.readers.times import stamps_of, with_time
from biasflow.series.dates import Dates, Integers

LEADING = ("time", "step", "member", "expver")
MINUTES = {"sec": 1 / 60, "min": 1, "hou": HOUR, "h": HOUR, "day": DAY, "nan": 1 / 60e9}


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
    check_agreement(next(iter(parts.values())).attrs.get("units", ""), request, strict=False)
    layouts = ["forecasts" if "step" in part.dims else "series" for part in parts.values()]
    check_alike(list(parts), "layouts", layouts)
    if layouts[0] == "forecasts":
        return forecast_days({file: fields_of(part, file) for file, part in parts.items()}, request)
    return to_days(joined(parts, request), request)


def dated_field(
    dataset: xr.Dataset, name: str, request: Request, file: str
) -> tuple[xr.DataArray, np.ndarray, dict[str, Any]]:
    """A variable near the years of `period`, not yet read; its times; and what they stand for."""
    field = with_time(chosen_field(dataset, name, file), dataset, request, file)
    if "level" in request.spec:
        field = at_level(field, request.spec["level"], file)
    time, attrs = stamps_of(field["time"], dataset, request, file)
    if (period := request.spec.get("period")) and "time" in field.dims and "step" not in field.dims:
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
        if coord.dims == ("member",) or key in ("step", "member")
    }
    array = xr.DataArray(values, coords, (*leading, "station"))
    lone = {"time"} | ({"step", "member"} if "step" in coords else set())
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
    if "units" in field.attrs:
        attrs["units"] = str(field.attrs["units"])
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


def fields_of(array: xr.DataArray, file: str) -> Fields:
    """Forecasts of start, step and member, as one row for each field."""
    array = array.transpose("time", "member", "step", "station")
    units = str(array["step"].attrs.get("units", ""))
    if units[:3].lower() not in MINUTES:
        raise InputError(
            f"{file}: its forecast steps have the units '{units}'. Give them in hours or days."
        )
    starts, calendar = minutes_of(array["time"].values)
    steps = np.round(array["step"].values * MINUTES[units[:3].lower()]).astype(np.int64)
    numbers = array["member"].values
    numbers = numbers.astype(int) if numbers.dtype.kind in "iuf" else np.arange(len(numbers))
    start, member, step = (a.ravel() for a in np.meshgrid(starts, numbers, steps, indexing="ij"))
    values, end = array.values.reshape(len(start), -1), start + step
    return Fields(values, start, member, end, end, array.attrs.get("units", ""), calendar=calendar)
