"""A small study that runs at once, for a user to turn into their own.

Only the data files say that they are synthetic, so the mark goes when they are replaced.
"""

import os
from contextlib import ExitStack
from io import StringIO
from pathlib import Path
from typing import Any

import pandas as pd

from biasflow.errors import InputError, listed
from biasflow.inputs.sample.world import Faults, World
from biasflow.runtime.layout import CONFIG, SYNTHETIC
from biasflow.series.dates import Dates

STATIONS = """\
id,name,lon,lat,elevation
valley,Valley,48.2,34.1,1250
hill,Hill,48.7,34.5,1620
pass,Pass,48.3,34.8,2100
"""
PAST, FUTURE = (1995, 2014), (2041, 2060)
CLIMATE: dict[str, Any] = {
    "annual_rain": {"valley": 340, "hill": 450, "pass": 610},
    "rain_season": [1.5, 1.5, 1.7, 1.5, 0.9, 0.4, 0.2, 0.2, 0.3, 0.9, 1.4, 1.5],
}
# For each file: its years, and how it departs from the true climate.
SERIES = {
    "gauges.csv": (PAST, Faults()),
    "model_historical.csv": (PAST, Faults(amount=1.5, wet_days=1.9)),
    "model_future.csv": (FUTURE, Faults(amount=1.35, wet_days=1.8)),
}


def write_example(folder: Path) -> list[str]:
    world = World(pd.read_csv(StringIO(STATIONS)), "pr", PAST, **CLIMATE)
    files = {"study.yaml": (CONFIG / "starter.yaml").read_text("utf-8"), "stations.csv": STATIONS}
    return write_files(folder, files | {name: series_text(world, name) for name in SERIES})


def write_files(folder: Path, files: dict[str, str]) -> list[str]:
    """Write all the files, or none, and give their names. No file is ever overwritten."""
    names = list(files)
    if there := [name for name in names if os.path.lexists(folder / name)]:
        raise InputError(
            f"{folder} already holds {listed(there)}, so nothing was written. Name another folder."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as undo:
            for name, text in files.items():
                with (folder / name).open("x", encoding="utf-8") as file:
                    undo.callback((folder / name).unlink)
                    file.write(text)
            undo.pop_all()
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written as a folder: {error.strerror}. Name another."
        ) from None
    return names


def series_text(world: World, name: str) -> str:
    years, faults = SERIES[name]
    dates = Dates.of_years(*years)
    weather = world.weather(name, len(dates), *world.points)
    values = world.values(weather, dates, *world.points, faults)
    table = pd.DataFrame(values, pd.Index(dates.to_time(), name="date"), world.stations["id"])
    return f"# {SYNTHETIC}\n" + table.to_csv(float_format="%.1f", lineterminator="\n")
