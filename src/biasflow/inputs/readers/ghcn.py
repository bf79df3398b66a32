"""GHCN-Daily (Menne et al. 2012), as `.dly`, or as CSV with a row or a column for each element.

Values are tenths of mm or of degC. One with a quality flag failed a check of NOAA's and is
left out. One with the measurement flag T is a trace.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from biasflow.errors import InputError, unknown
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.tables import DAY, Point
from biasflow.inputs.readers.tables.files import stem
from biasflow.inputs.readers.tables.numbers import own_numbers
from biasflow.series.dates import Dates

ELEMENTS = {"pr": "PRCP", "tas": "TAVG", "tasmax": "TMAX", "tasmin": "TMIN"}
ELEMENTS |= {"hurs": "RHAV", "huss": "(none)", "sfcWind": "AWND", "rsds": "TSUN"}
# Elements that are not in tenths: how many make a unit, and which. Sunshine is in minutes.
UNITS = {"RHAV": (1, "%"), "TSUN": (60, "hours")}
FIXED_WIDTH = re.compile(r"[A-Z]{2}[\w-]{9}\d{6}[A-Z][\w*]{3}[ \d-]{5}")
BY_STATION = re.compile(r"ID,DATE,ELEMENT,DATA_VALUE,|[A-Z]{2}[\w-]{9},\d{8},[A-Z][\w*]{3},")
WIDE = re.compile(r"STATION,(.*,)?DATE,(.*,)?(PRCP|TAVG|TMAX|TMIN)_ATTRIBUTES")
MISSING = -9999


def is_ghcn(first_line: str) -> bool:
    line = first_line.replace('"', "")
    return bool(FIXED_WIDTH.match(line) or BY_STATION.match(line) or WIDE.match(line))


def read_ghcn(lines: Iterable[str], file: str, request: Request) -> Iterator[Point]:
    wanted = request.spec.get("variable", ELEMENTS[request.variable]).upper()
    trace = 10 * request.spec.get("trace", 0) if request.traits.dry_days else 0
    stations: dict[str, list[tuple[int, int, float]]] = defaultdict(list)
    elements, names, gaps = set(), [], {MISSING, *own_numbers(request)}
    for row, line in enumerate(lines, 1):
        if not line.strip() or line.startswith(("#", "ID,", '"ID",')):
            continue
        if WIDE.match(line.replace('"', "")):
            names = line.replace('"', "").split(",")
            continue
        try:
            if names:
                station, element, days = of_wide_csv(line, names, wanted)
            else:
                station, element, days = (of_csv if "," in line else of_fixed_width)(line)
            elements.add(element)
            entries = stations[station]
            for date, text, measurement, quality in days if element == wanted else ():
                value = np.nan if quality.strip() or int(text) in gaps else int(text)
                entries.append(
                    (row, int(date), trace if (measurement, value) == ("T", 0) else value)
                )
        except (ValueError, csv.Error):
            raise InputError(
                f"{file}, row {row} is not GHCN-Daily in whole tenths. Fetch the station's .dly "
                "file, or remove any columns of attributes and set `units`."
            ) from None
    if wanted not in elements and len(request.spec["files"]) == 1:
        raise InputError(f"{file}: {unknown('element', wanted, elements)} Choose with `variable`.")
    parts, units = UNITS.get(wanted, (10, request.traits.units))
    for station, entries in stations.items():
        rows, dates, values = np.array(entries, dtype=float).reshape(-1, 3).T
        keys = dates.astype(np.int64)
        yield Point(
            file,
            np.where(Dates.from_keys(keys).exists, keys * DAY, -keys),
            rows.astype(np.int64),
            (values / parts).view,
            labels=(station,),
            context=(stem(file),) if len(stations) == 1 else (),
            units=units,
            fixed_units=True,
        )


# A line's station and element, and each day's date, value, measurement flag and quality flag.
Line = tuple[str, str, Iterable[tuple[str, str, str, str]]]


def of_fixed_width(line: str) -> Line:
    if len(line) < 266:  # the flags of the last day may have been trimmed
        raise ValueError(line)
    days = (
        (f"{line[11:17]}{day:02d}", line[at : at + 5], line[at + 5 : at + 6], line[at + 6 : at + 7])
        for day, at in enumerate(range(21, 269, 8), 1)
    )
    return line[:11], line[17:21], days


def of_csv(line: str) -> Line:
    station, date, element, value, measurement, quality, *_ = line.replace('"', "").split(",")
    return station, element, [(date, value, measurement, quality)]


def of_wide_csv(line: str, names: list[str], wanted: str) -> Line:
    fields = dict(zip(names, next(csv.reader([line])), strict=True))
    element = wanted if wanted in fields else names[-1].removesuffix("_ATTRIBUTES")
    measurement, quality, *_ = f"{fields.get(f'{element}_ATTRIBUTES', '')},".split(",")
    value = fields.get(element, "").strip() or str(MISSING)
    return (
        fields["STATION"],
        element,
        [(fields["DATE"].replace("-", ""), value, measurement, quality)],
    )
