"""Series in tables and text files. docs/gauge-files.md describes the forms."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ghcn import is_ghcn, read_ghcn
from biasflow.inputs.readers.gsod import is_gsod, is_gsod_sheet, read_gsod, read_gsod_sheet
from biasflow.inputs.readers.matching import Roll
from biasflow.inputs.readers.sdsm import read_sdsm
from biasflow.inputs.readers.settings import check_settings
from biasflow.inputs.readers.stated_units import units_in_force
from biasflow.inputs.readers.swat import (
    is_swat_list,
    is_swat_series,
    read_swat_list,
    read_swat_series,
)
from biasflow.inputs.readers.swatplus import is_swatplus, read_swatplus
from biasflow.inputs.readers.tables import NoTable, Point
from biasflow.inputs.readers.tables.assembly import assembled
from biasflow.inputs.readers.tables.delimited import SEPARATORS, read_delimited
from biasflow.inputs.readers.tables.files import check_cells, lines_of, read_bytes
from biasflow.inputs.readers.tables.naming import with_header
from biasflow.inputs.readers.tables.numbers import PLAIN
from biasflow.inputs.readers.tables.records import read_records
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.words import variables_named
from biasflow.inputs.readers.tables.workbook import is_workbook, read_workbook
from biasflow.inputs.readers.tables.yearbook import is_yearbook, read_yearbook
from biasflow.inputs.readers.units import unit_of
from biasflow.series import jalali
from biasflow.series.dates import Dates


def read_tabular(request: Request) -> xr.DataArray:
    roll = Roll(request.stations)

    def points() -> Iterator[Point]:
        formats = set()
        for file in request.spec["files"]:
            name, found = of_file(file, request, roll)
            formats.add(name)
            yield from found
        check_settings(formats, request)

    array = assembled(points(), request, roll)
    if request.spec.get("jalali_months") == "shared":
        unit = unit_of(units_in_force(array.attrs, request))
        totals = bool(unit and unit.of_rain and unit.per in (None, "month"))
        months = Dates.from_time(array["time"].values)
        array = array.copy(data=jalali.shared_out(array.values.T, months, totals=totals).T)
    return array


def of_file(file: str, request: Request, roll: Roll) -> tuple[str, Iterable[Point]]:
    """The file's format and points. The first line tells a provider's format from a table."""
    spec, data = request.spec, read_bytes(file)
    if is_workbook(data):
        sheets = read_workbook(data, file, spec.get("sheet"))
        return "a workbook", of_workbook(sheets, file, request, roll)
    separators = max(data.count(sign.encode()) for sign in SEPARATORS if sign.isascii())
    check_cells(separators + data.count(b"\n"), file)
    lines = lines_of(data, file, spec.get("encoding"))
    head = []
    for line in lines:
        head.append(line)
        if line.strip() and not line.startswith("#"):
            break
    else:
        raise InputError(f"{file} is empty. Check the file.")
    first, head = head[-1], [*head, *islice(lines, 2)]
    lines = chain(head, lines)
    if is_swatplus(head[:5]):
        return "SWAT", read_swatplus(list(lines), file, request)
    if is_gsod(first):
        return "GSOD", read_gsod(lines, file, request)
    if is_ghcn(first):
        return "GHCN", read_ghcn(lines, file, request)
    if is_swat_list(first):
        return "SWAT", read_swat_list(file, request)
    if is_swat_series(first):
        return "SWAT", [read_swat_series(lines, file, request)]
    if PLAIN.fullmatch(first.strip()) and ("start" in spec or file.lower().endswith(".dat")):
        return "a list of values", [read_sdsm(file, request)]
    return "a text table", of_sheet(
        read_delimited(lines, file, spec.get("separator")), request, roll
    )


def of_workbook(
    sheets: Iterable[Sheet], file: str, request: Request, roll: Roll
) -> Iterator[Point]:
    """Sheets of notes or of other variables are passed over, unless asked for or a station's."""
    faults, found = [], False
    for sheet in sheets:
        needed = "sheet" in request.spec or roll.knows(sheet.name)
        named = variables_named(sheet.name)
        if not needed and named and request.variable not in named:
            continue
        try:
            yield from of_sheet(sheet, request, roll)
            found = True
        except NoTable as fault:
            if needed and len(sheet) > 1:
                raise
            faults.append(fault)
    if not found:
        raise faults[0] if faults else InputError(f"{file} has no sheet of {request.variable}.")


def of_sheet(sheet: Sheet, request: Request, roll: Roll) -> Iterator[Point]:
    if "columns" not in request.spec and is_gsod_sheet(sheet):
        return read_gsod_sheet(sheet, request, roll)
    sheet = with_header(sheet, request)
    read = read_yearbook if is_yearbook(sheet, request, roll) else read_records
    return read(sheet, request, roll)
