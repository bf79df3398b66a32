"""The weather files of SWAT+: a list such as pcp.cli, and a file of days for each station.

That has a comment, the line `nbyr tstep lat lon elev`, those five values, and then the year, the
day of the year and the day's values on each line. -97 or less is a gap.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.sdsm import numbers_of
from biasflow.inputs.readers.swat import UNITS, values_of
from biasflow.inputs.readers.tables import DAY, Point
from biasflow.inputs.readers.tables.files import lines_of, read_bytes, stem
from biasflow.inputs.readers.tables.words import shortened
from biasflow.series.dates import Dates

QUANTITIES = {
    ".pcp": "rain", ".tmp": "temperature", ".tem": "temperature", ".slr": "radiation",
    ".hmd": "relative humidity", ".wnd": "wind",
}  # fmt: skip
HEADER, GAP = ["nbyr", "tstep", "lat", "lon", "elev"], -97


def is_swatplus(lines: list[str]) -> bool:
    """By a file's first few lines."""
    words = [line.lower().split() for line in lines]
    return HEADER in words or ["filename"] in words


def read_swatplus(lines: list[str], file: str, request: Request) -> Iterator[Point]:
    """Files of other variables are passed over."""
    words = [line.lower().split() for line in lines[:5]]
    if HEADER not in words:
        for name in filter(None, map(str.strip, lines[words.index(["filename"]) + 1 :])):
            if not (path := Path(file).parent / name).is_file() or path.suffix == ".cli":
                raise InputError(f"{file} lists {name}, but there is no such station file. Add it.")
            own = list(lines_of(read_bytes(str(path)), str(path), request.spec.get("encoding")))
            yield from read_station(own, str(path), request)
    else:
        yield from read_station(lines, file, request)


def read_station(lines: list[str], file: str, request: Request) -> Iterator[Point]:
    quantity = request.traits.quantity
    if QUANTITIES.get(Path(file).suffix.lower(), quantity) != quantity:
        return
    skip = next((n + 1 for n, line in enumerate(lines[:5]) if line.lower().split() == HEADER), 0)
    rows, table = numbers_of(["#"] * skip + lines[skip:], file, "-99")
    if len(rows) < 2 or len(table[0]) != len(HEADER) or table[0][1] != 0:
        raise InputError(
            f"{file}, row {rows[0]}: expected {' '.join(HEADER)}, with tstep 0, and then a line "
            "for each day. Give daily values."
        )
    (_, _, lat, lon, _), *days = table
    year, day = np.array([[*numbers, 0][:2] for numbers in days]).T
    known = (year >= 1000) & (year <= 9999) & (day >= 1) & (day <= 366) & ((year + day) % 1 == 0)
    first = (np.where(known, year, 1970) - 1970).astype(int).astype("M8[Y]").astype("M8[D]")
    dates = Dates.from_days(first.astype(int) + np.where(known, day, 1).astype(int) - 1)
    if (wrong := ~known | (dates.year != year)).any():
        raise InputError(
            f"{file}, row {rows[wrong.argmax() + 1]}: expected a year, and a day of that year. "
            "Correct the row."
        )
    values = [[-99 if value <= GAP else value for value in numbers[2:]] for numbers in days]
    yield Point(
        file,
        dates.key * DAY,
        np.array(rows[1:]),
        partial(values_of, rows[1:], values, file, request),
        context=shortened(stem(file), request.variable),
        lon=lon,
        lat=lat,
        units=request.spec.get("units", UNITS.get(request.variable, request.traits.units)),
    )
