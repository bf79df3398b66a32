"""The station table."""

import re

import numpy as np
import pandas as pd

from biasflow.errors import InputError, listed
from biasflow.inputs.readers.matching import OTHER_IDS
from biasflow.inputs.readers.tables.delimited import read_delimited
from biasflow.inputs.readers.tables.files import lines_of, read_bytes
from biasflow.inputs.readers.tables.header import HEAD_ROWS
from biasflow.inputs.readers.tables.numbers import is_gap, number
from biasflow.inputs.readers.tables.positions import GAP_CODES, degrees
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.spelling import key, keys, tokens
from biasflow.inputs.readers.tables.words import ROLE_OF, STATION_ROLES, role
from biasflow.inputs.readers.tables.workbook import is_workbook, read_workbook

PLACE = ("lon", "lat", "elevation")
# The endings of columns such as lon_deg and lon_min.
PARTS = {"deg": "", "degrees": "", "dd": "", "درجه": "", "min": "_min", "minutes": "_min"}
PARTS |= {"دقیقه": "_min", "sec": "_sec", "seconds": "_sec", "ثانیه": "_sec"}
SUMS = keys("total totals sum جمع مجموع")
FOOT = 0.3048


def read_stations(path: str) -> pd.DataFrame:
    """Columns id and name as text, and lon, lat and elevation, which may be missing.

    `ghcn_id`, `gsod_id` and `irimo_id` are kept, as text, if the table has them.
    """
    sheet, header, columns = station_sheet(str(path))
    names, stations = sheet.row(header), []
    seen: dict[object, int] = {}
    for position in range(header + 1, len(sheet)):
        cells = sheet.row(position)
        row = {name: cells[at] for name, at in columns.items()}
        if cells == names or is_remark(row, cells):
            continue
        length, width = sheet.lengths[position], sheet.lengths[header]
        if sheet.separator and (any(cells[width:]) or 1 < length <= max(columns.values())):
            raise sheet.uneven(position, width)
        try:
            station = station_of(row, {name: names[at] for name, at in columns.items()}, sheet)
        except ValueError as error:
            raise sheet.fault(position, str(error)) from None
        if (first := seen.setdefault(station["id"], position)) != position:
            raise sheet.fault(
                position,
                f"station {station['id']} is listed twice, first in row {sheet.rows[first]}. "
                "Keep one row.",
            )
        stations.append(station)
    if not stations:
        raise InputError(f"{sheet.place} lists no station. Add a row for each.")
    return pd.DataFrame(stations)


def station_sheet(path: str) -> tuple[Sheet, int, dict[str, int]]:
    """The sheet with the fullest header of a station table, where that is, and its columns."""
    data = read_bytes(path)
    workbook = is_workbook(data)
    found = []
    first: list[str] = []
    for sheet in (
        read_workbook(data, path) if workbook else [read_delimited(lines_of(data, path), path)]
    ):
        first = first or (sheet.row(0) if len(sheet) else [])
        for position in range(min(len(sheet), HEAD_ROWS)):
            columns = columns_of(sheet.row(position))
            if "id" in columns:
                found.append((sheet, position, columns))
        if any(columns.keys() >= {"lon", "lat"} and "date" not in columns for *_, columns in found):
            break
    if not found:
        raise InputError(f"{path}: no column `id` among {listed(first, 12) or 'none'}. Add one.")
    return max(found, key=lambda each: ("date" not in each[2], len(each[2])))


def columns_of(names: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for at, name in sorted(enumerate(names), key=lambda each: key(each[1]) != "id"):
        *start, last = tokens(name) or ("",)
        axis = ROLE_OF.get("".join(start))
        if axis in ("lon", "lat") and last in PARTS:
            columns.setdefault(f"{axis}{PARTS[last]}", at)
        elif (found := role(name)) in (*STATION_ROLES, *PLACE, "date"):
            columns.setdefault(str(found), at)
        columns |= {other: at for other in OTHER_IDS if key(other) == key(name)}
    if labels := [columns.pop(each) for each in STATION_ROLES if each in columns]:
        columns |= {"id": labels[0]} | ({"name": labels[-1]} if len(labels) > 1 else {})
    return columns


def is_remark(row: dict[str, str], cells: list[str]) -> bool:
    """Whether a row is one of totals or units, or a footnote."""
    filled = list(filter(None, cells))
    if key(filled[0]) in SUMS and not (row["id"] and row.get("name")):
        return True
    if len(filled) == 1 < len(cells) and ": " in filled[0]:
        return True
    unnamed = not row["id"] or row["id"].startswith(("(", "["))
    return unnamed and not row.get("name", "").strip("-") and not re.search(r"\d", "".join(cells))


def station_of(row: dict[str, str], headers: dict[str, str], sheet: Sheet) -> dict[str, object]:
    code = re.sub(r'^="(.*)"$', r"\1", row["id"])  # how Excel is made to keep leading zeros
    if not code:
        raise ValueError("the station has no id. Give it one.")
    station: dict[str, object] = {"id": code, "name": row.get("name") or code}
    for axis in ("lon", "lat"):
        parts = [row.get(f"{axis}{part}", "") for part in ("", "_min", "_sec")]
        text = " ".join(filter(None, [parts[0], parts[1] or (parts[2] and "0"), parts[2]]))
        station[axis] = degrees(parts[0] and text, axis, headers.get(axis, ""))
    station["elevation"] = metres(row.get("elevation", ""), headers.get("elevation", ""), sheet)
    return station | {name: row[name] for name in OTHER_IDS if name in row}


def metres(text: str, header: str, sheet: Sheet) -> float:
    if is_gap(text):
        return np.nan
    try:
        value = number(re.sub(r" ?(m|متر)$", "", text), sheet)
    except ValueError:
        raise ValueError(f"'{text[:40]}' is no clear elevation. Write it as 1234.5.") from None
    scale = FOOT if {"ft", "feet"} & set(tokens(header)) else 1
    return np.nan if value in GAP_CODES else value * scale
