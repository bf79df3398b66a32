"""Studies with sites, in this process, for the tests and for benchmarks/sites.py."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from support import shared

from biasflow.evaluation.results import Results
from biasflow.evaluation.sites import site_tables
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.stations import read_stations
from biasflow.inputs.sites import read_at_sites
from biasflow.notebook.steps import ingest
from biasflow.outputs.sites import deliver_sites
from biasflow.runtime import layout
from biasflow.runtime.storage import save_array, save_table
from biasflow.study.load import load_studies


def ingested(settings, method="anchored"):
    """The inputs of the study `s` in the working directory, with this method recommended."""
    (study,) = load_studies({"studies": {"s": settings}}).values()
    ingest(study)
    results, stations = Results(study), read_stations(study["stations"])
    choices = pd.DataFrame({"model": results.models, "method": method})
    save_table(choices, results.path(layout.TABLE, table="recommended_methods"), "real")
    for model in results.models if "sites" in study else ():
        for run, spec in study["models"][model]["runs"].items():
            request = Request(spec, study["variable"], stations, study["interpolation"])
            path = results.path(layout.RAW_SITES, model=model, run=run)
            save_array(read_at_sites(request, study["sites"]), path, "real")
    return results


def scored(results):
    """The overall rows of site_scores.csv, by method."""
    for name, table in zip(("site_scores", "sites"), site_tables(results), strict=True):
        save_table(table, results.path(layout.TABLE, table=name), "real")
    return results.table("site_scores", scope="overall").set_index("method")


def at_sites(results, run="historical"):
    deliver_sites(results, "M", run, {})
    return xr.load_dataarray(results.path(layout.SITES, model="M", run=run))


def real_study(name, variable, model, keep="id == id"):
    """A reanalysis of the shared data, with the gauges that `keep` picks."""
    folder = shared(f"data/{name}")
    stations = pd.read_csv(folder / "stations.csv", dtype={"id": str}).query(keep)
    stations.to_csv("stations.csv", index=False)
    stations.head(1).assign(id="site").to_csv("sites.csv", index=False)
    units = "mm/day" if variable == "pr" else "degC"
    return {
        "kind": "reanalysis",
        "variable": variable,
        "stations": "stations.csv",
        "sites": "sites.csv",
        "observed": {"path": str(folder / f"gauges_{variable}.csv"), "units": units},
        "models": {"M": {"runs": {"historical": {"path": str(folder / model)}}}},
    }


def germany():
    """The 25 gauges in ERA5's cells."""
    return real_study("germany", "tas", "era5_tas.nc", "7.5 <= lon <= 12.5 and 47.5 <= lat <= 52.5")


def hills(variable, gauges=12, sites=3, years=6, kind="reanalysis"):
    """Write a made-up basin. Gives its study, and the true weather at the gauges and the sites.

    It cools by 5 degrees a kilometre, and its rain doubles. The model knows of no hills, has
    errors of its own on each day, and drizzles. Its scenario is 3 degrees warmer, or 20% wetter.
    """
    rng, count = np.random.default_rng(0), gauges + sites
    time = pd.date_range("1981", f"{1980 + years}-12-31", name="time")
    places = pd.DataFrame(rng.random((count, 3)) * (1, 1, 2000) + (50, 35, 0))
    places = places.set_axis(["lon", "lat", "elevation"], axis=1).rename(index="p{}".format)
    places[:gauges].to_csv("stations.csv", index_label="id")
    places[gauges:].to_csv("sites.csv", index_label="id")
    km, season = places["elevation"].to_numpy() / 1000, np.cos(time.day_of_year.to_numpy() / 58.1)
    weather, own = rng.normal(size=(len(time), 1)), rng.normal(size=(len(time), count))
    modelled = weather + 0.5 * rng.normal(size=weather.shape)
    weather, season = weather + 0.3 * own, season[:, None]
    if variable == "pr":
        truth = (weather - 0.5).clip(0) ** 1.5 * (10 + 5 * season) * 2**km
        past, units = (modelled + 0.5).clip(0) ** 1.5 * (3 + season), "mm/day"
        later = 1.2 * past
    else:
        truth = 15 - 10 * season + 3 * weather - 5 * km
        past, units = 14 - 8 * season + 3 * modelled, "degC"
        later = past + 3
    truth = pd.DataFrame(truth, time, places.index).round(2)
    truth.iloc[:, :gauges].to_csv(f"gauges_{variable}.csv", index_label="date")
    runs = {"historical": (past, 0)} | ({"ssp585": (later, 80)} if kind == "projection" else {})
    for run, (values, shift) in runs.items():
        axes = {"time": time + pd.DateOffset(years=shift), "lat": [35.0, 36], "lon": [50.0, 51]}
        grid = xr.DataArray(values[:, None] * np.ones((2, 2)), axes, name=variable)
        grid.assign_attrs(units=units).to_netcdf(Path(f"{run}_{variable}.nc"))
    study = {
        "kind": kind,
        "variable": variable,
        "stations": "stations.csv",
        "sites": "sites.csv",
        "observed": {"path": "gauges_{variable}.csv", "units": units},
        "models": {"M": {"runs": {run: {"path": f"{run}_{{variable}}.nc"} for run in runs}}},
    }
    return study, truth
