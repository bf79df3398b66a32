"""scenarios/<model>/<run>.nc: the recommended forecast as weather sequences."""

from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from biasflow.engine.temperature_order import LOW_TO_HIGH
from biasflow.evaluation.cases import holds_quantiles
from biasflow.evaluation.results import Results
from biasflow.evaluation.scenarios import Forecasts, forecasts_of
from biasflow.runtime import layout
from biasflow.runtime.storage import whole
from biasflow.series.dates import Dates
from biasflow.series.record import Floats, Record
from biasflow.study import Study
from biasflow.study.leads import leads_with

DIMENSIONS = ("start", "lead", "member", "station")


def write_scenarios(studies: list[Study], model: str, run: str, target: str) -> None:
    """`studies` are the variables of one."""
    parts = []
    for results in map(Results, studies):
        if series := {
            name: results.records(results.path(layout.RECOMMENDED, model=name, run=run))[0]
            for name in leads_with(results.study, model, run)
        }:
            parts.append((results, forecasts_of(results, series, run)))
    save_scenarios(scenarios_of(parts), target, studies[0]["origin"], {"model": model})


def scenarios_of(parts: Sequence[tuple[Results, Forecasts]]) -> xr.Dataset:
    """Member 3 of every variable, lead and station is the same weather."""
    size, arrays = max(forecasts.size for _, forecasts in parts), []
    for results, forecasts in parts:
        starts = forecasts.starts
        values = forecasts.sequences(starts, size, results.study["seed"])
        arrays.append(labelled(results, values, starts, list(forecasts.calibrated)))
    dataset = xr.merge(arrays, join="outer", compat="no_conflicts", combine_attrs="drop_conflicts")
    if len(names := [name for name in LOW_TO_HIGH if name in dataset]) > 1:
        values = np.stack([dataset[name].values for name in names])
        ordered = np.where(np.isnan(values).any(axis=0), values, np.sort(values, axis=0))
        for name, each in zip(names, ordered, strict=True):
            dataset[name].values = each
    return dataset


def labelled(results: Results, values: Floats, starts: Dates, leads: list[int]) -> xr.DataArray:
    """From values by start, lead, station and member."""
    variable = results.variable
    coords: dict[str, Any] = {
        "start": ("start", starts.to_time(), {"standard_name": "forecast_reference_time"}),
        "lead": ("lead", leads, {"long_name": "day of the forecast; 1 is the day of the start"}),
        "member": ("member", np.arange(values.shape[-1]) + 1, {"standard_name": "realization"}),
    }
    coords |= {
        str(n): c.variable
        for n, c in results.observed_array.coords.items()
        if c.dims == ("station",)
    }
    attrs = {"long_name": variable.label, "standard_name": variable.standard_name}
    attrs["units"] = variable.units
    return xr.DataArray(values.swapaxes(2, 3), coords, DIMENSIONS, results.study["variable"], attrs)


def save_scenarios(
    dataset: xr.Dataset, path: str | Path, origin: str, about: dict[str, str]
) -> None:
    dataset = dataset.copy()
    dataset.attrs = {
        "source": layout.SYNTHETIC if origin == "synthetic" else "biasflow",
        "Conventions": "CF-1.10",
        "title": "Equally likely weather sequences at stations",
        "origin": origin,
        "history": f"biasflow {version('biasflow')}: calibrated, in the raw members' order",
    } | about
    with whole(path) as partial:
        try:
            encoding = {name: {"dtype": "float32"} for name in dataset.data_vars}
            dataset.to_netcdf(partial, engine="netcdf4", encoding=encoding)
        except RuntimeError as error:  # how the NetCDF library reports a full disk
            raise OSError(None, str(error), str(path)) from error


def as_weather(results: Results, series: tuple[str, str, str], record: Record) -> Record:
    """A series for a runoff model. Members that are quantiles are put in the raw members' order.

    As they are, the highest would have the wettest possible day on every day.
    """
    model, run, _ = series
    levels = all(isinstance(label, float) and 0 < label < 1 for label in record.members)
    if not run or not (levels or holds_quantiles(results, model, "raw")):
        return record
    forecasts = forecasts_of(results, {model: record}, run)
    (lead,), starts = forecasts.calibrated, forecasts.starts
    values = np.full_like(record.values, np.nan)
    sequences = forecasts.sequences(starts, forecasts.size, results.study["seed"])
    values[..., record.dates.ordinal.searchsorted(starts.ordinal + lead - 1)] = np.moveaxis(
        sequences[:, 0], 0, -1
    )
    return Record(values, record.dates, record.stations, tuple(range(1, forecasts.size + 1)))
