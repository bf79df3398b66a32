"""The weather files of SWAT and CMhyd: a list of stations, and a file of days for each."""

import re
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd

from biasflow.errors import InputError
from biasflow.runtime.storage import whole
from biasflow.series.dates import Dates
from biasflow.series.record import Record

GAP = "-99.0"
LONGEST_NAME = 30


def file_names(stations: pd.DataFrame, prefix: str) -> list[str]:
    """Names of ASCII letters, digits and _ that differ in any case: by name, else id, else row."""
    names: dict[str, str] = {}
    for row, (code, name) in enumerate(zip(stations["id"], stations["name"], strict=True), 1):
        stem = plain(name) if re.search("[A-Za-z]", plain(name)) else plain(code) or str(row)
        while stem.lower() in names:
            stem += f"_{row}"
        names[stem.lower()] = f"{prefix}_{stem}"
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


def write_swat(
    records: list[Record], folder: Path, stations: pd.DataFrame, *, synthetic: bool
) -> list[Path]:
    """Write rain, or maxima and minima, and give the lists of stations: one for each member."""
    first, kind = records[0], "pcp" if len(records) == 1 else "tmp"
    dates = Dates.from_days(np.arange(first.dates.ordinal[0], first.dates.ordinal[-1] + 1))
    values = np.stack([record.on(dates).values for record in records], axis=-1)
    names = file_names(stations, f"synthetic_{kind}" if synthetic else kind)
    places = stations[["lat", "lon", "elevation"]].to_numpy(float)
    lists = []
    for member in range(len(first.members)):
        here = folder / f"member_{member + 1:03d}" if len(first.members) > 1 else folder
        listing = ["ID,NAME,LAT,LONG,ELEVATION"]
        for row in np.flatnonzero(first.usable[:, 0]).tolist():
            place = ("" if np.isnan(number) else f"{number:.8g}" for number in places[row])
            listing.append(",".join([str(len(listing)), names[row], *place]))
            columns = (
                [f"{value:.3f}" if value == value else GAP for value in column]
                for column in values[row, member].T.tolist()
            )
            days = map(",".join, zip(*columns, strict=True))
            write_lines(here / f"{names[row]}.txt", [f"{dates.key[0]:08d}", *days])
        lists.append(write_lines(here / f"{kind}.txt", listing))
    return lists


def write_lines(path: Path, lines: list[str]) -> Path:
    with whole(path) as partial:
        partial.write_text("\n".join(lines) + "\n", "ascii", newline="\r\n")
    return path
