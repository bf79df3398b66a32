"""NOAA's Global Surface Summary of the Day, as CSV or in the older fixed-width `.op` form.

The files are in inches and degF. A letter says how a day's rain was made up: D, F and G cover
24 hours; A, B, C and E only part of the day; H is a zero despite reported rain; I is no report.

Many stations report rain only for the hours in which some fell. Their dry days are then all I and
their wet days A to E, so choosing by flag tilts the record either way. By default every amount is
kept, and a zero counts as dry unless the day's weather or the rest of its year speaks against it.
"""

import csv
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from biasflow.errors import InputError, listed, unknown
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.tables import DAY, Point
from biasflow.inputs.readers.tables.files import stem
from biasflow.inputs.readers.tables.numbers import own_numbers
from biasflow.series.dates import Dates

COLUMNS = {"pr": "PRCP", "tas": "TEMP", "tasmax": "MAX", "tasmin": "MIN"}
FIXED_WIDTH = {
    "DATE": slice(14, 22),
    "TEMP": slice(24, 30),
    "MAX": slice(102, 108),
    "MIN": slice(110, 116),
    "PRCP": slice(118, 123),
    "PRCP_ATTRIBUTES": slice(123, 124),
    "FRSHTT": slice(132, 138),
}
WHOLE_DAY = ("D", "F", "G")
MISSING_RAIN, MISSING_TEMPERATURE = 99.99, 9999.9


def is_gsod(first_line: str) -> bool:
    names = set(names_in(first_line))
    own = names & {"FRSHTT", "TEMP_ATTRIBUTES", "MAX_ATTRIBUTES"}
    return first_line.startswith("STN---") or bool(own and {"STATION", "DATE"} <= names)


def names_in(line: str) -> list[str]:
    return [name.replace('"', "").strip().upper() for name in line.split(",")]


def read_gsod(lines: Iterable[str], file: str, request: Request) -> Iterator[Point]:
    rain = request.variable == "pr"
    column = request.spec.get("variable", COLUMNS[request.variable]).upper()
    accepted = request.spec.get("gsod_flags")
    stations: dict[str, list[tuple[int, int, float, bool]]] = defaultdict(list)
    for row, fields in records(lines, file):
        if column not in fields:
            raise InputError(f"{file}: {unknown('column', column, fields)} Choose with `variable`.")
        try:
            value = float(fields[column].strip() or "nan")
            flag = fields["PRCP_ATTRIBUTES"].strip() if rain else ""
            if rain and (flag not in accepted if accepted else false_zero(value, flag, fields)):
                value = np.nan
            date = int(fields["DATE"].replace("-", ""))
            stations[fields["STATION"]].append((row, date, value, flag == "I"))
        except (KeyError, ValueError):
            raise InputError(
                f"{file}, row {row} is not as NOAA writes GSOD. Fetch it again."
            ) from None
    for station, entries in stations.items():
        rows, dates, values, unreported = np.array(entries).T
        keys = dates.astype(np.int64)
        gaps = [MISSING_RAIN if rain else MISSING_TEMPERATURE, *own_numbers(request)]
        values[np.isin(values, gaps)] = np.nan
        if rain and not accepted:  # in a year without any report, silence does not mean dry
            reporting = keys[(unreported == 0) & ~np.isnan(values)] // 10000
            values[~np.isin(keys // 10000, reporting)] = np.nan
        alone = len(stations) == len(request.spec["files"]) == 1
        if rain and accepted and alone and np.isnan(values).all():
            raise InputError(
                f"{file} has no rain flagged {listed(accepted)}. Remove `gsod_flags`, or list "
                "the flags of totals of part of a day too."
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


def false_zero(value: float, flag: str, fields: dict[str, str]) -> bool:
    """Whether no amount was measured for the whole day, though rain, snow or hail was seen."""
    seen = "1" in fields.get("FRSHTT", "").strip().zfill(6)[1:4]
    return value == 0 and flag not in WHOLE_DAY and (flag == "H" or seen)


def records(lines: Iterable[str], file: str) -> Iterator[tuple[int, dict[str, str]]]:
    """Each day's row number and fields, by the names of the CSV form."""
    names: list[str] = []
    for row, line in enumerate(lines, 1):
        if not line.replace(",", "").strip() or line.startswith(("#", "STN---")):
            continue
        if is_gsod(line):
            names = names_in(line)
        elif names and len(cells := next(csv.reader([line[:10000]]))) == len(names):
            yield row, dict(zip(names, cells, strict=True))
        elif not names and len(line) > FIXED_WIDTH["PRCP_ATTRIBUTES"].stop:
            fields = {name: line[span] for name, span in FIXED_WIDTH.items()}
            yield row, fields | {"STATION": line[:6] + line[7:12]}
        else:
            raise InputError(f"{file}, row {row} is cut short, or is not GSOD. Fetch it again.")
