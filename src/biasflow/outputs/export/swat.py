"""The weather files of SWAT and CMhyd: a list of stations, and a file of days for each."""

import re
import unicodedata
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from biasflow.errors import InputError
from biasflow.runtime.storage import whole
from biasflow.scores.evapotranspiration import saturated, vapour_pressure
from biasflow.series.dates import Dates
from biasflow.series.record import Floats, Record
from biasflow.series.variables import MJ_A_DAY

GAP = "-99.0"
LONGEST_NAME = 30
# The kind of file that holds one variable, and SWAT's unit in the variable's own.
KINDS = {"pr": ("pcp", 1), "rsds": ("slr", MJ_A_DAY), "hurs": ("hmd", 100), "sfcWind": ("wnd", 1)}
UNITS = {"pcp": "mm/day", "tmp": "degC", "slr": "MJ m-2 day-1", "hmd": "fraction", "wnd": "m/s"}
# By kind of file: one record, or the maxima and the minima.
Files = dict[str, list[Record]]
Notes = dict[str, str]


def file_names(stations: pd.DataFrame, prefix: str) -> list[str]:
    """Names of ASCII letters, digits and _ that differ in any case: by name, else id, else row."""
    names: dict[str, str] = {}
    for row, (code, name) in enumerate(zip(stations["id"], stations["name"], strict=True), 1):
        stem = plain(name) if re.search("[A-Za-z]", plain(name)) else plain(code) or str(row)
        while stem.lower() in names:
            stem += f"_{row}"
        names[stem.lower()] = f"{prefix}_{stem}".lstrip("_")
    return list(names.values())


def plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return "_".join(re.findall("[A-Za-z0-9]+", letters))[:LONGEST_NAME]


def maxima_and_minima(maxima: Record, minima: Record) -> tuple[list[Record], int]:
    """Both on the same days, swapped where the minimum is the higher; and how often it was."""
    if maxima.members != minima.members and min(len(maxima.members), len(minima.members)) > 1:
        raise InputError("the studies of tasmax and tasmin have different members. Choose alike.")
    high, low = maxima.values, minima.on(maxima.dates).values
    pair = [maxima.with_values(pick(high, low)) for pick in (np.maximum, np.minimum)]
    return pair, int((low > high).sum())


def swat_files(weather: Mapping[str, Record], stations: pd.DataFrame) -> tuple[Files, Notes]:
    """The variables as SWAT takes them, and what was done to make each kind of file."""
    files, notes = Files(), Notes()
    for name, (kind, size) in KINDS.items():
        if name in weather:
            files[kind] = [weather[name].with_values(weather[name].values / size)]
    if not {"tasmax", "tasmin"} <= set(weather):
        return files, notes
    files["tmp"], swapped = maxima_and_minima(weather["tasmax"], weather["tasmin"])
    if swapped:
        notes["tmp"] = f"The minimum was above the maximum {swapped:,} times; those were swapped."
    if "huss" in weather and "hmd" not in files:
        humidity, elevation = weather["huss"], stations["elevation"].to_numpy(float)[:, None, None]
        air = {n: weather[n].on(humidity.dates).values for n in ("huss", "tasmax", "tasmin")}
        files["hmd"] = [humidity.with_values(vapour_pressure(air, elevation) / saturated(air))]
        notes["hmd"] = "It is worked out from specific humidity, temperature and elevation."
    return files, notes


def every_day(records: list[Record]) -> tuple[Dates, Floats]:
    """The days from the first to the last, and the values by station, member, record and day."""
    dates = Dates.from_days(
        np.arange(records[0].dates.ordinal[0], records[0].dates.ordinal[-1] + 1)
    )
    return dates, np.stack([record.on(dates).values for record in records], axis=2)


def folders(folder: Path, record: Record) -> list[Path]:
    count = len(record.members)
    return [folder / f"member_{n + 1:03d}" for n in range(count)] if count > 1 else [folder]


def texts(columns: Floats) -> list[list[str]]:
    return [[f"{v:.3f}" if v == v else GAP for v in column] for column in columns.tolist()]


def write_swat(
    kind: str, records: list[Record], folder: Path, stations: pd.DataFrame, *, synthetic: bool
) -> list[Path]:
    """Write one kind of file, and give the lists of stations: one for each member."""
    dates, values = every_day(records)
    names = file_names(stations, f"synthetic_{kind}" if synthetic else kind)
    places = stations[["lat", "lon", "elevation"]].to_numpy(float)
    lists = []
    for member, here in enumerate(folders(folder, records[0])):
        listing = ["ID,NAME,LAT,LONG,ELEVATION"]
        for row in np.flatnonzero(records[0].usable[:, 0]).tolist():
            place = ("" if np.isnan(number) else f"{number:.8g}" for number in places[row])
            listing.append(",".join([str(len(listing)), names[row], *place]))
            days = map(",".join, zip(*texts(values[row, member]), strict=True))
            write_lines(here / f"{names[row]}.txt", [f"{dates.key[0]:08d}", *days])
        lists.append(write_lines(here / f"{kind}.txt", listing))
    return lists


def pitfalls(stations: pd.DataFrame) -> list[str]:
    """What would stop these files in SWAT+, or its Editor."""
    found, names = [], [f"{name}." for name in file_names(stations, "pcp")]
    if stations[["lon", "lat", "elevation"]].isna().any(axis=None):
        found.append(
            "Some positions or elevations are blank; SWAT needs them. Add them to the stations."
        )
    if sorted(names) != sorted(names, key=str.lower):
        found.append(
            "The stations' names mix upper and lower case so that SWAT+ would miss some files. "
            "For SWAT+, export `swatplus`."
        )
    return found


def write_lines(path: Path, lines: list[str]) -> Path:
    with whole(path) as partial:
        partial.write_text("\n".join(lines) + "\n", "ascii", newline="\r\n")
    return path
