"""NOAA's Global Surface Summary of the Day, as CSV or in the older fixed-width `.op` form.

The files are in inches and degF. A letter says how a day's rain was made up: D, F and G cover
24 hours; A, B, C and E only part of the day; H is a zero despite reported rain; I is no report.
"""

import csv
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from biasflow.errors import InputError, listed, unknown
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.tables import DAY, Point
from biasflow.inputs.readers.tables.files import stem
from biasflow.series.dates import Dates

COLUMNS = {"pr": "PRCP", "tas": "TEMP", "tasmax": "MAX", "tasmin": "MIN"}
FIXED_WIDTH = {
    "DATE": slice(14, 22),
    "TEMP": slice(24, 30),
    "MAX": slice(102, 108),
    "MIN": slice(110, 116),
    "PRCP": slice(118, 123),
    "PRCP_ATTRIBUTES": slice(123, 124),
}
WHOLE_DAY = ("D", "F", "G")
MISSING_RAIN, MISSING_TEMPERATURE = 99.99, 9999.9


def is_gsod(first_line: str) -> bool:
    names = set(first_line.replace('"', "").split(","))
    own = names & {"FRSHTT", "TEMP_ATTRIBUTES", "MAX_ATTRIBUTES"}
    return first_line.startswith("STN---") or bool(own and {"STATION", "DATE"} <= names)


def read_gsod(lines: Iterable[str], file: str, request: Request) -> Iterator[Point]:
    rain = request.variable == "pr"
    column = request.spec.get("variable", COLUMNS[request.variable]).upper()
    accepted = request.spec.get("gsod_flags", WHOLE_DAY)
    stations: dict[str, list[tuple[int, int, float]]] = defaultdict(list)
    for row, fields in records(lines, file):
        if column not in fields:
            raise InputError(f"{file}: {unknown('column', column, fields)} Choose with `variable`.")
        try:
            value = float(fields[column].strip() or "nan")
            if rain and fields["PRCP_ATTRIBUTES"].strip() not in accepted:
                value = np.nan
            stations[fields["STATION"]].append((row, int(fields["DATE"].replace("-", "")), value))
        except (KeyError, ValueError):
            raise InputError(f"{file}, row {row} is not GSOD. Fetch it again.") from None
    for station, entries in stations.items():
        rows, dates, values = np.array(entries).T
        keys = dates.astype(np.int64)
        values[values == (MISSING_RAIN if rain else MISSING_TEMPERATURE)] = np.nan
        if rain and np.isnan(values).all() and len(stations) == len(request.spec["files"]) == 1:
            raise InputError(
                f"{file} has no rain flagged {listed(accepted)}. To use totals of part of a day, "
                "list their flags under `gsod_flags`."
            )
        yield Point(
            file,
            np.where(Dates.from_keys(keys).exists, keys * DAY, -keys),
            rows.astype(np.int64),
            (values * 25.4 if rain else (values - 32) * 5 / 9).view,
            labels=(station, f"{station[:6]}-{station[6:]}"),
            context=(stem(file),) if len(stations) == 1 else (),
            units="mm/day" if rain else "degC",
            fixed_units=True,
        )


def records(lines: Iterable[str], file: str) -> Iterator[tuple[int, dict[str, str]]]:
    """Each day's row number and fields, by the names of the CSV form."""
    names: list[str] = []
    for row, line in enumerate(lines, 1):
        if not line.strip() or line.startswith(("#", "STN---")):
            continue
        if is_gsod(line):
            names = next(csv.reader([line]))
        elif names and len(cells := next(csv.reader([line[:10000]]))) == len(names):
            yield row, dict(zip(names, cells, strict=True))
        elif not names and len(line) > FIXED_WIDTH["PRCP_ATTRIBUTES"].stop:
            fields = {name: line[span] for name, span in FIXED_WIDTH.items()}
            yield row, fields | {"STATION": line[:6] + line[7:12]}
        else:
            raise InputError(f"{file}, row {row} is cut short, or is not GSOD. Fetch it again.")
