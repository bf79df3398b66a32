"""The large-scale predictors of one source, from NetCDF files, SDSM's `.dat` files or tables."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np
import xarray as xr

from biasflow.errors import InputError, unknown
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_series, station_coordinates
from biasflow.inputs.readers.opening import is_gridded, opened
from biasflow.inputs.readers.sdsm import read_dat
from biasflow.series.dates import Dates, first_month_of_year
from biasflow.series.record import Record
from biasflow.study import Input

# SDSM's archives put the source before a predictor's code and a region after it, as in
# ncepmslpgl and ceshp1_fgl, or only the source and an underscore before it, as in ncep_mslp.
ARCHIVE_NAME = re.compile(r"[a-z0-9]{4}(?:_(\w+)|([a-z]\w{3})[a-z]{2})")


def read_predictors(request: Request) -> xr.DataArray:
    """Dimensions are time, station and predictor. Values keep their own units."""
    records = {
        name: read_one(replace(request, spec=spec, variable="predictor"))
        for name, spec in sorted(entries(request).items())
    }
    first = next(iter(records))
    for name, record in records.items():
        if np.isnan(record.values).all() and not request.among:
            raise InputError(f"{request.place}: the predictor {name} has no value. Check its file.")
        if step_of(record) != step_of(records[first]):
            raise InputError(
                f"{request.place}: the predictor {first} is {step_of(records[first])}, and {name} "
                f"is {step_of(record)}. Give the predictors of one source the same dates."
            )
    keys = np.unique(np.concatenate([record.dates.key for record in records.values()]))
    dates = Dates.from_keys(keys, records[first].dates.calendar)
    values = np.concatenate([record.on(dates).values for record in records.values()], axis=1)
    coords = {"time": dates.to_time(), "predictor": list(records)}
    return xr.DataArray(
        values.transpose(2, 0, 1),
        coords | station_coordinates(request.stations),
        ("time", "station", "predictor"),
        name="predictors",
        attrs={"long_name": "Large-scale predictors, each in the units of its file"},
    )


def step_of(record: Record) -> str:
    return f"{'monthly' if record.dates.monthly else 'daily'} ({record.dates.calendar} calendar)"


def entries(request: Request) -> dict[str, Input]:
    """For each predictor, the input that reads it alone."""
    spec = request.spec
    files: dict[str, list[str]] = {}
    for file in spec["files"]:
        for name in names_in(file):
            files.setdefault(name, []).append(file)
    if not files:
        raise InputError(f"{request.place} holds no variable that has dates. Check the file.")
    wanted = spec.get("variables") or ([spec["variable"]] if "variable" in spec else list(files))
    found = {}
    for name in wanted:
        own = wanted[name] if isinstance(wanted, dict) else {}
        own = {"variable": name} | ({"variable": own} if isinstance(own, str) else own)
        if own["variable"] not in files:
            raise InputError(f"{request.place}: {unknown('predictor', own['variable'], files)}")
        entry: dict[str, Any] = dict(spec) | own | {"files": files[own["variable"]]}
        if any(map(is_dat, spec["files"])) and is_gridded(entry["files"][0]):
            entry = {key: entry[key] for key in entry if key not in ("start", "calendar")}
        found[name] = cast(Input, entry)
    return found


def names_in(file: str) -> list[str]:
    """The variables of a NetCDF file that have dates. Any other file is named for its predictor."""
    if not is_gridded(file):
        stem = Path(file).stem
        archived = is_dat(file) and ARCHIVE_NAME.fullmatch(stem.lower())
        return [archived[1] or archived[2] if archived else stem]
    with opened(file) as dataset:
        bounds = {each.attrs.get("bounds") for each in dataset.variables.values()}
        return [
            str(name)
            for name, field in dataset.data_vars.items()
            if any("time" in str(axis).lower() for axis in field.dims)
            and field.dtype.kind in "fiu"
            and name not in bounds
            and not str(name).endswith(("_bnds", "_bounds"))
        ]


def is_dat(file: str) -> bool:
    return file.lower().endswith(".dat")


def read_one(request: Request) -> Record:
    spec, stations = request.spec, tuple(request.stations["id"])
    if not is_dat(spec["files"][0]):
        if not is_gridded(spec["files"][0]):  # read like a temperature: signed, and never summed
            columns = spec.copy()
            columns.pop("variable", None)
            request = replace(request, spec=columns, variable="tas")
        record = Record.of(read_series(request))
        if len(record.members) > 1:
            raise InputError(f"{request.place} is an ensemble. Choose one member with `members`.")
        return record
    file, *others = spec["files"]
    if others:
        raise InputError(
            f"{file} and {others[0]} both hold the predictor {spec['variable']}. Name the files "
            "of one source and run only."
        )
    dates, values = read_dat(file, spec.get("start"), spec.get("calendar", "standard"))
    if np.isinf(values).any():
        raise InputError(f"{file}, row {np.isinf(values).argmax() + 1} is infinite. Write -999.")
    # An archive's box is large enough to serve every station.
    record = Record(np.broadcast_to(values, (len(stations), 1, len(dates))), dates, stations)
    if period := spec.get("period"):
        record = record.in_years(range(period[0], period[1] + 1), first_month_of_year(dates.month))
    if not len(record.dates):
        raise InputError(f"{file} has no value to read. Check it, its `start` and its `period`.")
    return record
