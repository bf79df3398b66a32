"""CSV and xlsx: a row for each date and member, and a column for each station."""

import re
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from biasflow.errors import InputError
from biasflow.outputs.export.calendars import date_texts
from biasflow.runtime.layout import SYNTHETIC
from biasflow.runtime.storage import FORMULA_STARTS, whole
from biasflow.series.record import Record

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384  # of a worksheet
FIRST_EXCEL_DATE = "1900-03-01"


def wide_table(record: Record, decimals: int = 4, *, jalali: bool) -> pd.DataFrame:
    members = len(record.members)
    values = record.values.T.reshape(-1, len(record.stations)).round(decimals) + 0.0
    table = pd.DataFrame(values, columns=list(record.stations))
    if members > 1:
        table.insert(0, "member", list(record.members) * len(record.dates), allow_duplicates=True)
    dates = np.repeat(date_texts(record.dates, jalali=jalali), members)
    table.insert(0, "date", dates, allow_duplicates=True)
    return table


def write_csv(table: pd.DataFrame, path: Path, *, synthetic: bool) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    header = [re.sub(FORMULA_STARTS, "'", name) for name in table.columns]
    table = table.set_axis(range(len(header)), axis=1).replace(FORMULA_STARTS, "'", regex=True)
    texts = [*header, *table.select_dtypes(exclude="number").to_numpy().ravel()]
    encoding = "utf-8" if "".join(map(str, texts)).isascii() else "utf-8-sig"  # as Excel needs
    with whole(path) as partial, partial.open("w", encoding=encoding, newline="") as file:
        file.write(f"# {SYNTHETIC}\n" if synthetic else "")
        table.to_csv(file, header=header, index=False, lineterminator="\n")


def write_xlsx(
    table: pd.DataFrame, path: Path, stations: pd.DataFrame, about: list[str], *, real_dates: bool
) -> None:
    """The sheets `series`, `stations` and `about`. With `real_dates`, dates are cells of dates."""
    if len(table) >= MOST_ROWS or table.shape[1] > MOST_COLUMNS:
        raise InputError(
            f"{path} would have {len(table):,} rows and {table.shape[1]:,} columns, more than a "
            "worksheet holds. Export as csv."
        )
    if real_dates and table.iloc[0, 0] >= FIRST_EXCEL_DATE:
        table = table.copy()
        table.isetitem(0, [date.fromisoformat(text) for text in table.iloc[:, 0]])
    book = Workbook(write_only=True)
    book.properties.creator, book.properties.description = "biasflow", about[0]
    sheets = {"series": table, "stations": stations, "about": pd.DataFrame({"about": about})}
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "B2" if name == "series" else None
        sheet.column_dimensions["A"].width = 110 if name == "about" else 12
        sheet.append([cell(sheet, heading) for heading in content.columns])
        for row in content.itertuples(index=False, name=None):
            sheet.append([cell(sheet, value) for value in row])
    with whole(path) as partial:
        book.save(partial)


def cell(sheet: Any, value: Any) -> Any:
    """Text stays text, even if it begins with =, and a gap is an empty cell."""
    if not isinstance(value, str):
        return value if value == value else None
    text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
    text.data_type = "s"
    return text
