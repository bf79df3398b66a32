"""Made-up daily forecasts at three leads, and a study of them that is run in this process."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
import yaml
from stages import corrected_parts, judged

from biasflow.evaluation.lead_skill import lead_table
from biasflow.runtime import layout
from biasflow.runtime.storage import save_table

DAYS = pd.date_range("2001-01-01", "2004-01-20", name="date")
STATIONS = ["007", "=B"]
UNITS = {"pr": "mm/day", "tasmax": "degC", "tasmin": "degC"}


def in_units(variable, weather):
    if variable == "pr":
        return np.maximum(2 * weather, 0) ** 2
    return 3 * weather + (2 if variable == "tasmax" else 0)


def weather(seed, *shape):
    """By day, ..., and station. The two stations go together, and days do not."""
    rng = np.random.default_rng(seed)
    shared = rng.normal(size=(len(DAYS), *shape, 1))
    return 0.9 * shared + 0.4 * rng.normal(size=(len(DAYS), *shape, 2))


def forecasts(variable="pr", seed=1, members=8):
    """By start. The first two leads know the weather, with a bias; the third knows nothing."""
    truth = np.stack([np.roll(weather(0), -ahead, axis=0) for ahead in range(3)], axis=1)
    known = np.array([0.9, 0.7, 0])[:, None]
    middle = known * (known * truth + np.sqrt(1 - known**2) * weather(seed, 3))
    values = middle[:, :, None] + 0.4 * weather(seed + 100, 3, members) + 0.5
    coords = {
        "time": ("time", DAYS.values, {"standard_name": "forecast_reference_time"}),
        "step": ("step", [1, 2, 3], {"units": "days"}),
        "member": range(members),
        "station": STATIONS,
    }
    attrs = {"units": UNITS[variable], "cell_methods": "time: mean"}
    return xr.DataArray(in_units(variable, values), coords, list(coords), variable, attrs)


def write_gauges(variable="pr", last="2004-12-31"):
    table = pd.DataFrame(in_units(variable, weather(0)), DAYS, STATIONS)
    table.round(2)[:last].to_csv(f"gauges_{variable}.csv")


def write_study(variables=("pr",), models=("A",), last="2003-12-31", **changes):
    """In the working directory. The models' files hold the starts up to `last`."""
    places = "id,name,lon,lat,elevation\n007,<b>North,50,36,9\n=B,South,50.5,35,80\n"
    Path("stations.csv").write_text(places)
    for variable in variables:
        write_gauges(variable)
        for seed, model in enumerate(models, start=1):
            forecasts(variable, seed).sel(time=slice(last)).to_netcdf(f"{model}_{variable}.nc")
    runs = {m: {"historical": {"path": m + "_{variable}.nc"}} for m in models}
    study = {
        "kind": "ensemble",
        "variable": list(variables) if variables[1:] else variables[0],
        "stations": "stations.csv",
        "observed": {"path": "gauges_{variable}.csv", "units": UNITS[variables[0]]},
        "models": {m: {"lead_days": [1, 2, 3], "runs": runs[m]} for m in models},
        "calibration": [2001, 2002],
        "validation": {"scheme": "split", "period": [2003, 2003]},
        "methods": {"emos": {"window": "all", "quantiles": 20}},
        "scores": {"resamples": 200},
    } | changes
    Path("study.yaml").write_text(yaml.safe_dump({"studies": {"s": study}}, sort_keys=False))
    return study


def trained(study, **chosen):
    """Each variable's results, as if the choice for each named model were the given method."""
    parts = [judged(results) for results in corrected_parts(study)]
    for results in parts:
        table = results.table("recommended_methods")
        for model, method in chosen.items():
            table.loc[table["model"].str.startswith(model), "method"] = method
        save_table(table, results.path(layout.TABLE, table="recommended_methods"), "real")
        save_table(lead_table(results), results.path(layout.TABLE, table="lead_skill"), "real")
    return parts
