"""A made-up basin with several variables and models, in the files that a user would bring."""

import numpy as np
import pandas as pd
import xarray as xr
from support import random_rain

# Each model's runs, with their first year, their warming and the factor on their rain.
RUNS = {
    "A_wet": {"historical": (2001, 0, 1), "low": (2051, 1, 1.1), "high": (2051, 3, 1.2)},
    "B": {"historical": (2001, 0, 1), "high": (2051, 5, 0.7)},
}
YEARS = 6


def weather(seed, first, warming=0.0, wetting=1.0, *, usual_range):
    """The same seed gives the same days, so a run's change is known exactly."""
    time = xr.date_range(f"{first}-01-01", periods=365 * YEARS, calendar="noleap")
    rng, shape = np.random.default_rng(seed), (len(time), 2)
    season = 10 * np.sin(np.arange(len(time)) * 2 * np.pi / 365)[:, None]
    tas = 10 + warming + season + rng.normal(0, 3, shape)
    spread = rng.gamma(4, usual_range / 4, shape)
    fields = {
        "pr": wetting * random_rain(seed, shape),
        "tas": tas,
        "tasmax": tas + spread / 2,
        "tasmin": tas - spread / 2,
    }
    return xr.Dataset(
        {
            name: (("time", "station"), values, {"units": "mm/day" if name == "pr" else "degC"})
            for name, values in fields.items()
        },
        {"time": time, "station": ["007", "B"]},
    )


def basin_study(folder, **changes):
    """The models' daily range is twice the gauges', so separate corrections often cross."""
    (folder / "gcm").mkdir()
    pd.DataFrame(
        {"id": ["007", "B"], "name": ["North", "South"], "lon": [50, 50.5], "lat": [36, 35]}
    ).assign(elevation=100).to_csv(folder / "stations.csv", index=False)
    weather(0, 2001, usual_range=5).to_netcdf(folder / "gauges.nc")
    for seed, (model, runs) in enumerate(RUNS.items(), 1):
        for run, climate in runs.items():
            weather(seed, *climate, usual_range=10).to_netcdf(folder / f"gcm/{model}_{run}.nc")
    return {
        "kind": "projection",
        "variable": ["pr", "tasmax", "tasmin"],
        "stations": "stations.csv",
        "observed": {"path": "gauges.nc"},
        "models": "gcm/{model}_{run}.nc",
        "validation": {"folds": 3},
        "methods": ["linear_scaling"],
    } | changes
