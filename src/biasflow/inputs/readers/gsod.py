"""NOAA's Global Surface Summary of the Day, as CSV or in the older fixed-width `.op` form.

The files are in inches, degF and knots. Humidity comes from the dew point and the mean temperature.
A letter says how a day's rain was made up: D, F and G cover
24 hours; A, B, C and E only part of the day; H is a zero despite reported rain; I is no report.

Many stations report rain only for the hours in which some fell. Their dry days are then all I and
their wet days A to E, so choosing by flag tilts the record either way. By default every amount is
kept, and a zero counts as dry unless the day's weather or the rest of its year speaks against it.
"""

import csv
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from biasflow.errors import InputError, listed, unknown
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.matching import Roll
from biasflow.inputs.readers.settings import check_settings
from biasflow.inputs.readers.tables import DAY, Point
from biasflow.inputs.readers.tables.files import stem
from biasflow.inputs.readers.tables.header import HEAD_ROWS, find_header
from biasflow.inputs.readers.tables.numbers import number, own_numbers
from biasflow.inputs.readers.tables.row_dates import dated_rows
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.series.dates import Dates
from biasflow.series.humidity import saturation
from biasflow.series.record import Floats
from biasflow.study import Input

COLUMNS = {"pr": "PRCP", "tas": "TEMP", "tasmax": "MAX", "tasmin": "MIN"}
COLUMNS |= {"hurs": "DEWP", "huss": "(none)", "sfcWind": "WDSP", "rsds": "(none)"}
FIXED_WIDTH = {
    "DATE": slice(14, 22),
    "TEMP": slice(24, 30),
    "DEWP": slice(35, 41),
    "WDSP": slice(78, 83),
    "MAX": slice(102, 108),
    "MIN": slice(110, 116),
    "PRCP": slice(118, 123),
    "PRCP_ATTRIBUTES": slice(123, 124),
    "FRSHTT": slice(132, 138),
}
OWN_COLUMNS = {"FRSHTT", "TEMP_ATTRIBUTES", "MAX_ATTRIBUTES"}
WHOLE_DAY = ("D", "F", "G")
MISSING_TEMPERATURE = 9999.9
# By quantity: the code for a gap, and what brings a value to the variable's units.
FORMS: dict[str, tuple[float, Callable[[Floats], Floats]]] = {
    "rain": (99.99, lambda inches: inches * 25.4),
    "wind": (999.9, lambda knots: knots * 1852 / 3600),
    "relative humidity": (np.nan, lambda share: 100 * share),
}
OF_TEMPERATURE = (MISSING_TEMPERATURE, lambda degrees: (degrees - 32) * 5 / 9)

Records = Iterator[tuple[int, dict[str, str]]]  # each day's row, and fields as in the CSV form


def is_gsod(first_line: str) -> bool:
    return first_line.startswith("STN---") or is_header(names_in(first_line))


def is_header(names: list[str]) -> bool:
    return "DATE" in names and "STATION" in names and not OWN_COLUMNS.isdisjoint(names)


def is_gsod_sheet(sheet: Sheet) -> bool:
    """Whether a table is GSOD saved again: with another separator, a title, or as a workbook."""
    top = [[cell.upper() for cell in cells] for cells in sheet.cells[:HEAD_ROWS].tolist()]
    return any(
        cells[0].startswith("STN---") or ("DATE" in cells and not OWN_COLUMNS.isdisjoint(cells))
        for cells in top
    )


def names_in(line: str) -> list[str]:
    return [name.replace('"', "").strip().upper() for name in line.split(",")]


def read_gsod(lines: Iterable[str], file: str, request: Request) -> Iterator[Point]:
    return points(records(lines, file), file, request)


def read_gsod_sheet(sheet: Sheet, request: Request, roll: Roll) -> Iterator[Point]:
    spec = {name: value for name, value in request.spec.items() if name != "sheet"}
    check_settings(["GSOD"], replace(request, spec=cast(Input, spec)))
    return points(sheet_records(sheet, request, roll), sheet.place, request)


def column_of(request: Request) -> str:
    return request.spec.get("variable", COLUMNS[request.variable]).upper()


def points(days: Records, file: str, request: Request) -> Iterator[Point]:
    rain = request.traits.dry_days
    column = column_of(request)
    code, convert = FORMS.get(request.traits.quantity, OF_TEMPERATURE)
    accepted = request.spec.get("gsod_flags")
    stations: dict[str, list[tuple[int, int, float, bool]]] = defaultdict(list)
    for row, fields in days:
        if column not in fields:
            raise InputError(f"{file}: {unknown('column', column, fields)} Choose with `variable`.")
        try:
            value = float(fields[column].strip() or "nan")
            if request.variable == "hurs":
                value = share_of_saturation(value, float(fields["TEMP"].strip() or "nan"))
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
        gaps = [code, *own_numbers(request)]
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
            convert(values).view,
            labels=(station, f"{station[:6]}-{station[6:]}"),
            context=(stem(file),) if len(stations) == 1 else (),
            units=request.traits.units,
            fixed_units=True,
        )


def share_of_saturation(dew_point: float, temperature: float) -> float:
    if MISSING_TEMPERATURE in (dew_point, temperature):
        return np.nan
    actual, most = saturation((np.array([dew_point, temperature]) - 32) * 5 / 9)
    return float(actual / most)


def false_zero(value: float, flag: str, fields: dict[str, str]) -> bool:
    """Whether no amount was measured for the whole day, though rain, snow or hail was seen."""
    seen = "1" in fields.get("FRSHTT", "").strip().zfill(6)[1:4]
    return value == 0 and flag not in WHOLE_DAY and (flag == "H" or seen)


def sheet_records(sheet: Sheet, request: Request, roll: Roll) -> Records:
    """Dates and numbers may be in any spelling that a table's may."""
    top = ([cell.upper() for cell in cells] for cells in sheet.cells[:HEAD_ROWS].tolist())
    if (names := next(filter(is_header, top), None)) is None:
        raise InputError(
            f"{sheet.place} is GSOD, in inches and °F, but not as NOAA writes it. Fetch it again."
        )
    rows, stamps = dated_rows(sheet, find_header(sheet, request, roll), request)
    column = column_of(request)
    for at, stamp in zip(rows.tolist(), stamps.tolist(), strict=True):
        if sheet.separator and sheet.lengths[at] != sheet.lengths[rows[0]]:
            raise sheet.uneven(at, sheet.lengths[rows[0]])
        fields = dict(zip(names, sheet.row(at), strict=True))
        fields["DATE"] = str(stamp // DAY if stamp >= 0 else -stamp)
        if fields.get(column):
            try:
                fields[column] = str(number(fields[column], sheet, request.spec.get("decimal")))
            except ValueError as error:
                raise sheet.fault(at, str(error)) from None
        if fields["STATION"].isdecimal():  # a spreadsheet drops the leading zeros
            fields["STATION"] = fields["STATION"].zfill(11)
        yield int(sheet.rows[at]), fields


def records(lines: Iterable[str], file: str) -> Records:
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
