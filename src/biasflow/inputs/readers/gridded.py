"""CF-NetCDF files of grids or points."""

import logging
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from biasflow.errors import InputError, listed, unknown
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.axes import at_level, chosen_field, grid_of, wanted_names
from biasflow.inputs.readers.cells import Stencils, read_cells
from biasflow.inputs.readers.classic import is_cut_short
from biasflow.inputs.readers.forecasts import Fields, forecast_days
from biasflow.inputs.readers.joining import check_alike, joined
from biasflow.inputs.readers.matching import match_stations
from biasflow.inputs.readers.spans import DAY, HOUR, minutes_of, time_of
from biasflow.inputs.readers.subdaily import to_days
from biasflow.series.dates import Dates

LEADING = ("time", "step", "member", "expver")
MINUTES = {"sec": 1 / 60, "min": 1, "hou": HOUR, "h": HOUR, "day": DAY, "nan": 1 / 60e9}


def is_gridded(file: str) -> bool:
    with Path(file).open("rb") as stream:
        return stream.read(4).startswith((b"CDF", b"\x89HDF")) or file.endswith(".nc")


def read_gridded(request: Request) -> xr.DataArray:
    """The daily or monthly values of NetCDF files. Files of other variables are passed over."""
    parts, others = {}, {}
    for file in request.spec["files"]:
        with opened(file) as dataset:
            if name := next((name for name in wanted_names(request) if name in dataset), None):
                parts[file] = read_variable(dataset, name, request, file)
            else:
                others[file] = list(dataset.data_vars)
    if not parts:
        wrong = unknown("variable", wanted_names(request)[0], set().union(*others.values()))
        raise InputError(f"{request.place}: {wrong} Name the one to read with `variable`.")
    if others:
        logging.getLogger(__name__).info(f"Passed over, for other variables: {listed(others)}.")
    layouts = ["forecasts" if "step" in part.dims else "series" for part in parts.values()]
    check_alike(list(parts), "layouts", layouts)
    if layouts[0] == "forecasts":
        return forecast_days({file: fields_of(part, file) for file, part in parts.items()}, request)
    return to_days(joined(parts), request)


def opened(file: str) -> xr.Dataset:
    try:
        with warnings.catch_warnings(action="ignore", category=xr.SerializationWarning):
            dataset = xr.open_dataset(
                file, engine="netcdf4", cache=False, decode_times=False, decode_timedelta=False
            )
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{file} cannot be read as NetCDF ({error}). Fetch it again.") from error
    if not dataset.variables or is_cut_short(file):
        dataset.close()
        raise InputError(f"{file} is cut short. Fetch it again.")
    return dataset


def read_variable(dataset: xr.Dataset, name: str, request: Request, file: str) -> xr.DataArray:
    field = chosen_field(dataset, name, file)
    if "level" in request.spec:
        field = at_level(field, request.spec["level"], file)
    time, attrs = stamps_of(field["time"], dataset, file)
    if (period := request.spec.get("period")) and "time" in field.dims and "step" not in field.dims:
        year = Dates.from_time(time).year  # a year to spare, for seasons over New Year
        near = np.flatnonzero((year >= period[0] - 1) & (year <= period[1] + 1))
        span = slice(near.min(), near.max() + 1) if near.size else slice(0)
        field, time = field.isel(time=span), time[span]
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
    history = str(dataset.attrs.get("history", "")).partition("\n")[0]
    attrs["era5"] = "expver" in field.coords and field["expver"].ndim > 0
    attrs["era5"] |= "grib_to_netcdf" in history and "scale_factor" in field.encoding
    if name in ("mx2t", "mn2t"):  # the extreme of the hour before
        attrs["stamps"] = "end"
    if "units" in field.attrs:
        attrs["units"] = str(field.attrs["units"])
    return array.assign_coords(time=time).assign_attrs(attrs)


def stamps_of(time: xr.DataArray, dataset: xr.Dataset, file: str) -> tuple[Any, dict[str, Any]]:
    """The time stamps, moved into their spans where the file's bounds put them at the end."""
    stamps = decoded(np.atleast_1d(time.values), time.attrs, file)
    bounds = dataset.variables.get(time.attrs.get("bounds", ""))
    if bounds is None or bounds.shape != (len(stamps), 2) or not np.isfinite(bounds.values).all():
        return stamps, {}
    minutes, calendar = minutes_of(stamps)
    begin, end = (minutes_of(decoded(side, time.attrs, file))[0] for side in bounds.values.T)
    steps = np.diff(minutes)
    if steps.size and 0 < steps.min() < DAY:
        fits = (end - begin == steps.min()).all()
        return (time_of(end, calendar), {"stamps": "end"}) if fits else (stamps, {})
    late = (minutes == end) & (end % DAY == 0) & (begin < end)
    return time_of(np.where(late, (begin + end) // 2, minutes), calendar), {}


def decoded(numbers: np.ndarray, attrs: dict[Any, Any], file: str) -> Any:
    units, calendar = str(attrs.get("units", "")), str(attrs.get("calendar", "standard"))
    try:
        if not numbers.size or " since " not in units or not np.isfinite(numbers).all():
            raise ValueError("it is empty, has gaps or counts from no date")
        if units.startswith("month"):  # whole months, whatever their length
            origin = decoded(
                np.zeros(1), attrs | {"units": f"days{units[units.find(' ') :]}"}, file
            )
            first = Dates.from_time(origin)
            year, month = np.divmod(first.year * 12 + first.month - 1 + numbers.astype(int), 12)
            return Dates(year, month + 1, np.ones_like(year), first.calendar).to_time()
        calendar = {"360": "360_day", "365": "noleap"}.get(calendar, calendar.lower())
        raw = xr.Dataset({"stamps": ("n", numbers, {"units": units, "calendar": calendar})})
        with warnings.catch_warnings(action="ignore"):
            stamps = xr.decode_cf(raw)["stamps"].values
        Dates.from_time(stamps[:1])  # refuses a calendar that biasflow lacks
        return stamps
    except (ValueError, OverflowError, TypeError) as error:
        raise InputError(
            f"{file}: its time axis (units '{units}', calendar {calendar}) holds no dates. Give "
            "it CF units such as 'days since 1950-01-01', and a standard, 365-day or 360-day "
            "calendar."
        ) from error


def at_stations(
    field: xr.DataArray, dataset: xr.Dataset, leading: list[str], request: Request, file: str
) -> np.ndarray:
    """Values of (*leading, station)."""
    if (found := grid_of(field, dataset)) is None:
        return at_points(field, leading, request, file)
    grid, dims = found
    others = [name for name in field.dims if name not in (*leading, *dims)]
    if varying := [name for name in others if field.sizes[name] > 1]:
        raise InputError(
            f"{file}: {field.name} varies along {listed(varying)}. Choose a pressure with `level`, "
            "or cut the file to one."
        )
    field = field.squeeze(others, drop=True).transpose(*leading, *dims)
    if leading:
        return Stencils(grid, request, file).interpolate(partial(read_cells, field))
    return Stencils(grid, request, file).interpolate(field.values.take)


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
    labels = [
        [text_of(label) for label in coord.values.tolist()]
        for coord in field.coords.values()
        if coord.dims == (others[0],) and coord.dtype.kind in "OSUiu"
    ]
    lon, lat = (
        np.atleast_1d(field[name].values) if name in field.coords else None
        for name in ("lon", "lat")
    )
    found = match_stations(request.stations, file, labels, lon, lat, count=field.sizes[others[0]])
    points, places = np.unique(np.maximum(found, 0), return_inverse=True)
    values = field.isel({others[0]: points}).transpose(*leading, ...).values[..., places]
    return np.where(found >= 0, values.astype(float), np.nan)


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
