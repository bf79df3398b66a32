"""Finding the wanted variable in a NetCDF file, and what its axes mean."""

import numpy as np
import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.inputs.readers import Request
from biasflow.space.interpolation import Grid, RegularGrid
from biasflow.space.irregular_grids import CurvedGrid, unrotated

ALIASES = {
    "pr": ("pr", "tp", "precip", "precipitation", "prate", "prcp", "rr", "tprate", "mtpr"),
    "tas": ("tas", "t2m", "air", "tg", "tmean"),
    "tasmax": ("tasmax", "tmax", "tx", "mx2t", "mx2t6", "mx2t24"),
    "tasmin": ("tasmin", "tmin", "tn", "mn2t", "mn2t6", "mn2t24"),
}
STARTS = ("forecast_reference_time", "reftime", "init_time", "init", "start")
LEVELS = ("level", "plev", "lev", "pressure_level", "isobaricinhpa", "air_pressure")
# The names, or standard names, of each axis.
AXES = {
    "time": ("time", "valid_time", "t", "date"),
    "member": ("member", "number", "realization", "ens"),
    "step": ("step", "forecast_period", "lead_time", "leadtime", "lead"),
    "lon": ("lon", "longitude", "nav_lon"),
    "lat": ("lat", "latitude", "nav_lat"),
}


def wanted_names(request: Request) -> tuple[str, ...]:
    return (request.spec["variable"],) if "variable" in request.spec else ALIASES[request.variable]


def chosen_field(dataset: xr.Dataset, name: str, file: str) -> xr.DataArray:
    """A variable with its axes under their usual names.

    Only a file of forecasts has a dimension `step`, and its `time` is then the start.
    """
    labels = [
        key
        for key, each in dataset.data_vars.items()
        if key != name and (each.ndim <= 1 or str(key).lower() in AXES["lon"] + AXES["lat"])
    ]
    field = dataset.set_coords(labels)[name]
    step, start = named(field, AXES["step"]), named(field, STARTS)
    forecast = step in field.dims or bool(
        step and start and not field[step].ndim and field[step].values and field[start].ndim < 2
    )
    for axis, spellings in AXES.items():
        found = (start if forecast and axis == "time" else None) or named(field, spellings)
        if found and found != axis and (forecast or axis != "step"):
            field = field.drop_vars(axis, errors="ignore").rename({found: axis})
    for axis in ("time", "step", "member") if forecast else ("time",):
        if axis in field.coords and axis not in field.dims and field[axis].ndim == 1:
            field = field.swap_dims({field[axis].dims[0]: axis})
    if "time" not in field.coords or field["time"].ndim > 1:
        raise InputError(f"{file}: {name} has no time dimension, only {listed(field.dims)}.")
    return field if forecast else field.drop_vars("step", errors="ignore")


def at_level(field: xr.DataArray, level: float, file: str) -> xr.DataArray:
    """The field at a pressure in hPa, which the file may give in Pa."""
    axis = named(field, LEVELS)
    levels = np.atleast_1d(field[axis].values) if axis in field.coords else np.array([])
    if axis and field[axis].attrs.get("units") == "Pa":
        levels = levels / 100
    if not axis or not (found := np.flatnonzero(np.isclose(levels, level))).size:
        raise InputError(
            f"{file}: {field.name} has no level {level:g}; it has "
            f"{listed(f'{each:g}' for each in levels) or 'no levels'}. Change or remove `level`."
        )
    return field.isel({axis: found[0]}, drop=True, missing_dims="ignore")


def named(field: xr.DataArray, spellings: tuple[str, ...]) -> str | None:
    """The dimension, or else the coordinate, with one of these names or standard names."""
    for key in map(str, (*field.dims, *field.coords)):
        standard = field[key].attrs.get("standard_name")
        if key.lower() in spellings or standard in spellings:
            return key
    return None


def grid_of(field: xr.DataArray, dataset: xr.Dataset) -> tuple[Grid, tuple[str, ...]] | None:
    """The field's grid and the dimensions of its rows and columns; None for a file of points."""
    placed = {"lon", "lat"} <= set(field.coords)
    if placed and field["lon"].attrs.get("standard_name") != "grid_longitude":
        lon, lat = field["lon"].astype(float), field["lat"].astype(float)
        dims = tuple(map(str, dict.fromkeys((*lat.dims, *lon.dims))))
        if len(dims) != 2 or "time" in dims:
            return None
        if lon.ndim == lat.ndim == 1:
            return RegularGrid(lon.values, lat.values), dims
        lon, lat = (each.transpose(*dims) for each in xr.broadcast(lon, lat))
        return CurvedGrid(lon.values, lat.values), dims
    poles = [v.attrs for v in dataset.variables.values() if "grid_north_pole_latitude" in v.attrs]
    rows, columns = (named_axis(field, axis) for axis in ("lat", "lon"))
    if not (poles and rows and columns):
        return None
    east, north = np.meshgrid(field[columns].values.astype(float), field[rows].values.astype(float))
    pole = (float(poles[0][f"grid_north_pole_{axis}"]) for axis in ("longitude", "latitude"))
    east = east - float(poles[0].get("north_pole_grid_longitude", 0))
    return CurvedGrid(*unrotated(east, north, *pole)), (rows, columns)


def named_axis(field: xr.DataArray, axis: str) -> str | None:
    """A rotated grid's own axis of "lon" or "lat"."""
    return named(field, (f"r{axis}", f"grid_{AXES[axis][1]}"))
