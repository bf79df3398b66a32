"""What `recent_errors` gains in CRPS, on data that its half-life was not chosen on.

PYTHONPATH=tests python benchmarks/recent_errors.py
"""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from support import SHARED

import biasflow
from biasflow.scores.ensembles import crps

DATA = SHARED / "data"


def compare(name: str, model: xr.DataArray, gauge: np.ndarray, since: str, **options: Any) -> None:
    model, scores = model.astype(float).drop_attrs(), []
    observed = xr.DataArray(gauge, {"time": model["time"]})
    options |= {"observed": observed, "historical": model, "window": "all", "seasonal": True}
    for recent in (False, True):
        quantiles = biasflow.correct("emos", model, recent_errors=recent, **options)
        daily = crps(quantiles.transpose("member", "time").values, gauge)
        scores.append(np.nanmean(daily[model["time"].values >= np.datetime64(since)]))
    print(
        f"{name}: {scores[0]:.3f} without, {scores[1]:.3f} with, {scores[1] / scores[0] - 1:+.1%}"
    )


gauge = pd.read_csv(DATA / "toulouse/gauges_tas.csv").iloc[:, 1].to_numpy() - 273.15
for centre in ("ecmf", "egrr", "cwao", "rksl", "dems"):
    model = xr.load_dataset(DATA / f"toulouse/tigge_{centre}_tas.nc")["tas"] - 273.15
    compare(f"Toulouse, {centre}", model, gauge, "2020-03-01", variable="tas", lead_days=2)

# No long record of temperature forecasts is at hand, so a reanalysis stands in.
stations = pd.read_csv(DATA / "germany/stations.csv", dtype={"id": str})
gauges = pd.read_csv(DATA / "germany/gauges_tas.csv", index_col=0, parse_dates=True)["1999":"2008"]
era5 = xr.load_dataarray(DATA / "germany/era5_tas.nc").sel(time=slice("1999", "2008")) - 273.15
for row in stations.query("8 <= lon <= 12 and 48 <= lat <= 52").head(6).itertuples():
    model = era5.sel(lat=row.lat, lon=row.lon, method="nearest").reset_coords(drop=True)
    compare(f"ERA5, {row.name}", model, gauges[row.id].to_numpy(), "2004-01-01", variable="tas")

gauge = pd.read_csv(DATA / "frankfurt_leads/gauges_pr.csv").iloc[:, 1].to_numpy()
for model in xr.load_dataset(DATA / "frankfurt_leads/ecmwf_pr.nc")["pr"]:
    lead = int(model["lead"])
    rain = {"variable": "pr", "damped": True, "lead_days": lead}
    compare(f"Frankfurt, day {lead}", model.drop_vars("lead"), gauge, "2015-01-01", **rain)
