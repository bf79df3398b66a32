"""BMA of rain on a 30-day window, fit and quantiles, beside the timings of R's ensembleBMA.

It reads the Frankfurt forecasts from the folder that BIASFLOW_SHARED names, or else makes some up.
"""

import os
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from measuring import cpu_seconds, verdict, yardstick

import biasflow
from biasflow.runtime.layout import ROOT

# Yardsticks for one date: the fit alone in ensembleBMA 5.1.8 under R 4.2.2, and our target.
R_EXCHANGEABLE, R_DISTINCT, TARGET = 12, 76, 0.12


def rain() -> tuple[str, xr.DataArray, xr.DataArray]:
    """The data's name, a gauge, and 50 members."""
    folder = Path(os.environ.get("BIASFLOW_SHARED", ROOT.parent / "shared")) / "data/frankfurt"
    if folder.is_dir():
        model = xr.load_dataset(folder / "ecmwf_pr.nc")["pr"].isel(member=slice(2, None))
        gauge = pd.read_csv(folder / "gauges_pr.csv").iloc[:, 1].to_numpy()
        return "Frankfurt", xr.DataArray(gauge, {"time": model["time"]}), model
    rng, time = np.random.default_rng(0), xr.date_range("2007-01-01", "2016-12-31")
    weather = rng.normal(size=(len(time), 1)) + 0.5 * rng.normal(size=(len(time), 51))
    gauge = np.maximum(2 * weather[:, 0], 0) ** 2
    members = np.maximum(1.5 * weather[:, 1:] + 1, 0) ** 2
    model = xr.DataArray(members, {"time": time}, ("time", "member"), name="pr")
    return "synthetic", xr.DataArray(gauge.round(1), {"time": time}), model


def main() -> None:
    (name, observed, model), unit = rain(), yardstick()
    print(f"a yardstick is {1000 * unit:.1f} ms; {name} data")

    def per_date(ensemble: xr.DataArray, **options: str) -> float:
        work = partial(
            biasflow.correct, "bma", ensemble, observed=observed, historical=ensemble, **options
        )
        return cpu_seconds(work) / unit / int(work().notnull().all("member").sum())

    own = per_date(model)
    print(
        f"bma, 50 exchangeable members: {own:.3f} yardsticks a date (R {R_EXCHANGEABLE}): "
        f"{R_EXCHANGEABLE / own:.0f}x, target {TARGET} {verdict(own <= TARGET)}"
    )
    own = per_date(model.isel(member=slice(4)), members="separate")
    print(
        f"bma, 4 distinct members: {own:.3f} yardsticks a date (R {R_DISTINCT}): "
        f"{R_DISTINCT / own:.0f}x"
    )


if __name__ == "__main__":
    main()
