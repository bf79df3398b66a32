"""The weather files of SWAT+: lists, a file of days for each station, and the generator's table."""

from pathlib import Path

import numpy as np
import pandas as pd

from biasflow.outputs.export.generator import COLUMNS, generator_rows
from biasflow.outputs.export.swat import Files, every_day, file_names, folders, texts, write_lines
from biasflow.runtime.layout import SYNTHETIC
from biasflow.series.dates import Dates
from biasflow.series.record import Record

PLACE = ["lat", "lon", "elevation"]


def stems(stations: pd.DataFrame, synthetic: bool) -> list[str]:
    """In lower case: the Editor sorts names without regard to case, and SWAT+ by ASCII."""
    return [name.lower() for name in file_names(stations, "synthetic" if synthetic else "")]


def comment(name: str, synthetic: bool) -> str:
    return f"{name}: {SYNTHETIC if synthetic else 'written by biasflow'}"


def write_swatplus(
    kind: str, records: list[Record], folder: Path, stations: pd.DataFrame, *, synthetic: bool
) -> list[Path]:
    """Write one kind of file, and give the lists of stations: one for each member."""
    dates, values = every_day(records)
    ones = np.ones_like(dates.year)
    day = dates.ordinal - Dates(dates.year, ones, ones).ordinal + 1
    days = [f"{year} {day:3d}" for year, day in zip(dates.year.tolist(), day.tolist(), strict=True)]
    names = [f"{stem}.{kind}" for stem in stems(stations, synthetic)]
    rows, lists = np.flatnonzero(records[0].usable[:, 0]).tolist(), []
    for member, here in enumerate(folders(folder, records[0])):
        for row in rows:
            place = " ".join(f"{number:.8g}" for number in stations[PLACE].iloc[row])
            head = [comment(names[row], synthetic), "nbyr tstep lat lon elev"]
            head.append(f"{dates.year[-1] - dates.year[0] + 1} 0 {place}")
            lines = map(" ".join, zip(days, *texts(values[row, member]), strict=True))
            write_lines(here / names[row], [*head, *lines])
        listing = [comment(f"{kind}.cli", synthetic), "filename", *sorted(names[r] for r in rows)]
        lists.append(write_lines(here / f"{kind}.cli", listing))
    return lists


def write_generator(
    files: Files, folder: Path, stations: pd.DataFrame, *, synthetic: bool
) -> tuple[list[Path], str]:
    """weather-wgn.cli for SWAT+, the same as CSV for its Editor, and what they estimate or lack."""
    lists, note = [], ""
    for member, here in enumerate(folders(folder, files["pcp"][0])):
        tables, years, note = generator_rows(files, member, stations["lat"].to_numpy(float))
        whole = np.isnan(tables).sum(axis=(1, 2)) == 0
        lines = [f"{comment('weather-wgn.cli', synthetic)}. {note}"]
        months = [f"{name}{month}" for month in range(1, 13) for name in COLUMNS]
        sheet = [",".join(["name", "lat", "lon", "elev", "rain_yrs", *months])]
        for stem, row in sorted(zip(stems(stations, synthetic), range(len(whole)), strict=True)):
            if whole[row]:
                place = (f"{number:.8g}" for number in stations[PLACE].iloc[row])
                head = [f"wgn_{stem}", *place, str(years[row])]
                cells = [[f"{value:.3f}" for value in month] for month in tables[row]]
                lines.append(" ".join(head))
                lines += [" ".join(f"{c:>11}" for c in each) for each in (COLUMNS, *cells)]
                sheet.append(",".join([*head, *(cell for month in cells for cell in month)]))
        if lacking := int((~whole & files["pcp"][0].usable[:, 0]).sum()):
            note += f" Stations left out, as they lack a calendar month: {lacking}."
        if whole.any():
            write_lines(here / "weather-wgn.csv", sheet)
            lists.append(write_lines(here / "weather-wgn.cli", lines))
    return lists, note
