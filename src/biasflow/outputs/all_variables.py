"""The series of a study of several variables, joined from those of each."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.runtime.slices import join_files, scratch
from biasflow.runtime.storage import sliced, whole
from biasflow.scores.evapotranspiration import formula_for, pet_of
from biasflow.series.dates import Dates
from biasflow.series.record import Record

# Attributes of a file that say something of its one variable.
OF_A_VARIABLE = ("recommended_method", "reason")
PLACE = ("lat", "elevation")


def join_series(paths: Sequence[str], target: str, slices: int = 1, *, pet: bool = False) -> None:
    """One file with every variable, on the dates and stations that any of them has."""
    formula = formula_of(paths) if pet else None
    if slices == 1:
        return join_slice(paths, target, 0, 1, formula)
    with scratch(target) as folder:
        files = [str(folder / f"{number}.nc") for number in range(slices)]
        for number, file in enumerate(files):
            join_slice(paths, file, number, slices, formula)
        return join_files(files, target)


def join_slice(
    paths: Sequence[str], target: str, number: int, slices: int, formula: str | None
) -> None:
    parts = [slice_of(path, number, slices) for path in paths]
    dates = [Dates.from_time(part["time"].values) for part in parts]
    if len({(each.calendar, each.monthly) for each in dates}) > 1:
        raise InputError(
            f"{listed(paths)} differ in calendar or time step, so they cannot share a file. Give "
            "every variable the same `calendar`, and make all of them daily or all monthly."
        )
    for part in parts:
        for array in part.data_vars.values():
            array.attrs |= {key: part.attrs[key] for key in OF_A_VARIABLE if key in part.attrs}
    stations = xr.concat([stations_of(part) for part in parts], "station").drop_duplicates(
        "station"
    )
    on_stations = (
        part.drop_vars(set(stations.coords) - {"station"}).reindex(station=stations["station"])
        for part in parts
    )
    joined = xr.merge(on_stations, join="outer", compat="override").assign_coords(stations.coords)
    names = listed(joined.data_vars)
    joined.attrs = {key: text for key, text in parts[0].attrs.items() if key not in OF_A_VARIABLE}
    joined.attrs |= {"title": f"{names} at stations", "history": f"biasflow: {names} joined"}
    joined = with_pet(joined, formula) if formula else joined
    with whole(target) as partial:
        try:
            joined.to_netcdf(partial, engine="netcdf4")
        except RuntimeError as error:  # how the NetCDF library reports a full disk
            raise OSError(None, str(error), target) from error


def formula_of(paths: Sequence[str]) -> str | None:
    """That of evapotranspiration, for all slices."""
    variables, places = set[str](), []
    for path in paths:
        with xr.open_dataset(path, engine="netcdf4", decode_times=False) as part:
            variables |= set(map(str, part.data_vars))
            places.append([part[name].values for name in PLACE])
    return formula_for(variables, *np.hstack(places))


def with_pet(joined: xr.Dataset, formula: str) -> xr.Dataset:
    place = [joined[name].values for name in PLACE]
    weather = {str(name): Record.of(array) for name, array in joined.data_vars.items()}
    pet = pet_of(formula, weather, *place).to_array(joined["tasmax"])
    pet.attrs = {"long_name": "Reference evapotranspiration", "units": "mm/day", "method": formula}
    return joined.assign(pet=pet)


def slice_of(path: str, number: int, slices: int) -> xr.Dataset:
    with xr.open_dataset(path, engine="netcdf4") as dataset:
        return sliced(dataset, (number, slices)).load().drop_encoding()


def stations_of(part: xr.Dataset) -> xr.Dataset:
    return part.drop_dims(set(part.dims) - {"station"})
