"""The weather files of SWAT and CMhyd: a list of stations, and a file of days for each.

The list has the columns ID, NAME, LAT, LONG and ELEVATION, and NAME is the station's file.
That holds its first date as 19900101, then a line for each day: rain, or maximum and minimum
temperature. -99 is a gap.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.sdsm import days_from, numbers_of
from biasflow.inputs.readers.stations import read_stations
from biasflow.inputs.readers.tables import DAY, Point
from biasflow.inputs.readers.tables.files import lines_of, read_bytes, stem
from biasflow.inputs.readers.tables.numbers import gap_codes
from biasflow.inputs.readers.tables.spelling import key
from biasflow.inputs.readers.tables.words import shortened
from biasflow.series.record import Floats

START = re.compile(r"\s*(\d{4}[01]\d[0-3]\d)[\s,]*")
UNITS = {"hurs": "fraction", "rsds": "MJ/m2/day"}


def is_swat_series(first_line: str) -> bool:
    return bool(START.fullmatch(first_line))


def is_swat_list(first_line: str) -> bool:
    return key(first_line) in ("idnamelatlongelevation", "idnamelatlonelevation")


def read_swat_list(file: str, request: Request) -> Iterator[Point]:
    folder, listing = Path(file).parent, read_stations(file)
    beside = {path.name.casefold(): path for path in folder.iterdir()}
    # Ids that only count the rows say nothing about which station is which.
    counted = listing["id"].tolist() in [list(map(str, range(n, n + len(listing)))) for n in (0, 1)]
    for code, name, lon, lat in listing[["id", "name", "lon", "lat"]].itertuples(index=False):
        path = beside.get(f"{name}.txt".casefold(), beside.get(name.casefold()))
        if path is None:
            raise InputError(f"{file} lists {name}, but {folder / name}.txt is not there. Add it.")
        lines = lines_of(read_bytes(str(path)), str(path), request.spec.get("encoding"))
        point = read_swat_series(lines, str(path), request)
        labels = point.context if counted else (*point.context, code)
        yield replace(point, labels=labels, context=(), lon=lon, lat=lat)


def read_swat_series(lines: Iterable[str], file: str, request: Request) -> Point:
    rows, table = numbers_of(lines, file, "-99")
    if len(rows) < 2 or not is_swat_series(start := f"{table[0][0]:08.0f}"):
        raise InputError(f"{file} should hold a date such as 19900101, then a line for each day.")
    dates = days_from(start, len(rows) - 1, request.spec.get("calendar", "standard"), file)
    return Point(
        file,
        dates.key * DAY,
        np.array(rows[1:]),
        partial(values_of, rows[1:], table[1:], file, request),
        context=shortened(stem(file), request.variable),
        units=request.spec.get("units", UNITS.get(request.variable, request.traits.units)),
    )


def values_of(rows: list[int], table: list[list[float]], file: str, request: Request) -> Floats:
    """The mean temperature is that of the maximum and the minimum, as in SWAT."""
    variable = request.variable
    width = 2 if request.traits.quantity == "temperature" else 1
    for row, numbers in zip(rows, table, strict=True):
        if len(numbers) != width and not (len(numbers) == 1 and numbers[0] <= -99):
            wanted = (
                f"one number, the {request.traits.quantity}"
                if width == 1
                else "two numbers, maximum and minimum"
            )
            raise InputError(f"{file}, row {row}: expected {wanted}. Check `path` and that row.")
    values = np.array([(numbers[0], numbers[-1]) for numbers in table])
    values[(values <= -99) | np.isin(values, gap_codes(request))] = np.nan
    return values.mean(axis=1) if variable == "tas" else values[:, int(variable == "tasmin")]
