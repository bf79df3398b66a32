"""`biasflow forecast` for 15 stations, five leads, 50 members and ten years of made-up rain."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from measuring import run_workflow, verdict, yardstick

MOST_SECONDS = 5
rng, days = np.random.default_rng(0), pd.date_range("2011-01-01", "2021-01-10", name="date")
ids = [f"s{number}" for number in range(15)]


def rain(weather: np.ndarray) -> np.ndarray:
    return (np.maximum(2 * weather, 0) ** 2).astype("f4").round(2)


def write_study(folder: Path) -> dict:
    weather = rng.normal(size=(len(days), 1)) + 0.5 * rng.normal(size=(len(days), 15))
    pd.DataFrame(rain(weather), days, ids).to_csv(folder / "gauges.csv")
    places = {"id": ids, "lon": rng.uniform(50, 52, 15), "lat": rng.uniform(30, 32, 15)}
    pd.DataFrame(places).to_csv(folder / "stations.csv", index=False)
    known = np.stack([np.roll(weather, -ahead, axis=0) for ahead in range(5)], axis=1)
    known += 0.3 + 0.5 * rng.normal(size=known.shape)
    coords = {
        "time": ("time", days.values, {"standard_name": "forecast_reference_time"}),
        "step": ("step", np.arange(1, 6), {"units": "days"}),
        "member": range(50),
        "station": ids,
    }
    values = rain(known[:, :, None] + 0.3 * rng.normal(size=(len(days), 5, 50, 15)))
    model = xr.DataArray(values, coords, list(coords), "pr", {"units": "mm/day"})
    model.sel(time=slice("2020")).to_netcdf(folder / "archive.nc")
    for day in range(1, 6):
        model.sel(time=[f"2021-01-0{day}"]).to_netcdf(folder / f"new{day}.nc")
    runs = {"historical": {"path": "archive.nc", "synthetic": True}}
    return {
        "kind": "ensemble",
        "variable": "pr",
        "stations": "stations.csv",
        "observed": {"path": "gauges.csv", "units": "mm/day", "synthetic": True},
        "models": {"M": {"lead_days": [1, 2, 3, 4, 5], "runs": runs}},
        "methods": {"emos": {"window": "all", "seasonal": True, "damped": True}},
    }


def morning(folder: Path, day: int) -> tuple[float, float]:
    """Wall and CPU seconds, from the start of the command to its end."""
    command = [Path(sys.executable).with_name("biasflow"), "forecast", "study.json", f"new{day}.nc"]
    start, cpu = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start, sum(os.times()[2:4]) - cpu


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        study = write_study(folder := Path(name))
        print("training:", run_workflow(folder, {"s": study}, "results/s/tables/lead_skill.csv"))
        chosen = pd.read_csv(folder / "results/s/tables/recommended_methods.csv")["method"]
        wall, cpu = np.median([morning(folder, day) for day in range(1, 6)], axis=0)
    print(
        f"a morning, with {', '.join(chosen.unique())}: {wall:.1f} s wall, {cpu:.1f} CPU s, "
        f"{cpu / yardstick():.0f} yardsticks; under {MOST_SECONDS} s {verdict(wall < MOST_SECONDS)}"
    )
