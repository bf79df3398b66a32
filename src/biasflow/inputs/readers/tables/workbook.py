"""The sheets of a workbook: xlsx, xls, xlsb or ods.

calamine reads them. It holds a sheet as one block, gives errors as empty cells and keeps the
epoch to itself, so an xlsx file in which any of that matters goes through openpyxl.
"""

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, time
from functools import partial
from typing import Any, NamedTuple

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from biasflow.errors import InputError, unknown
from biasflow.inputs.readers.tables.files import CHUNK, check_bytes, check_cells
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.spelling import key, plain
from biasflow.inputs.readers.tables.words import is_nameless

EXCEL_ROWS = 1_048_576
DAMAGE = (
    CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, LookupError, SyntaxError,
    TypeError, ValueError, RuntimeError,
)  # fmt: skip
BLOCK_CELLS = 5_000_000  # the most that calamine may hold, at about 100 bytes each


class Page(NamedTuple):
    title: str
    visible: bool
    rows: Callable[[], Iterable[Sequence[Any]]]
    day_zero: str = "1899-12-30"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(data: bytes, file: str, wanted: Any = None) -> Iterator[Sheet]:
    """The sheet or sheets named by `wanted`, else all that are not hidden."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            pages = streamed_pages(data) if needs_streaming(data, file) else whole_pages(data)
        for page in chosen(pages, wanted, file):
            with warnings.catch_warnings(action="ignore"):
                sheet = Sheet.of(
                    numbered(page.rows(), file),
                    file,
                    name=plain(page.title),
                    named_by_file=len(pages) == 1 or is_nameless(page.title),
                    day_zero=page.day_zero,
                )
            yield sheet
    except InputError:
        raise
    except BaseException as error:  # calamine's panics are no Exception
        if not isinstance(error, DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"{file} cannot be read as a workbook ({error}). Save it as xlsx or CSV, without a "
            "password."
        ) from None


def whole_pages(data: bytes) -> list[Page]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def rows(name: str) -> list[list[Any]]:
        return book.get_sheet_by_name(name).to_python(skip_empty_area=False)

    return [
        Page(each.name, each.visible == SheetVisibleEnum.Visible, partial(rows, each.name))
        for each in book.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]


def streamed_pages(data: bytes) -> list[Page]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    pages = []
    for each in book.worksheets:
        each.reset_dimensions()  # some programs state them wrongly
        rows = partial(each.iter_rows, values_only=True)
        pages.append(
            Page(each.title, each.sheet_state == "visible", rows, f"{book.epoch:%Y-%m-%d}")
        )
    return pages


def needs_streaming(data: bytes, file: str) -> bool:
    if not data.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_bytes(sum(part.file_size for part in archive.infolist()), file)
        for name in archive.namelist():  # zipfile unpacks no part beyond the size that it states
            columns, last, chunk = {b"A"}, 0, b""
            with archive.open(name) as part:
                while more := part.read(CHUNK):
                    chunk = chunk[-50:] + more
                    if name.startswith("xl/w") and name.endswith(".xml"):
                        if re.search(rb""" (t=["']e["']|date1904=["'][1t])""", chunk):
                            return True
                        columns.update(re.findall(rb""" r=["']([A-Z]{1,7})""", chunk))
                        last = max([last, *map(int, re.findall(rb""" r=["'](\d+)""", chunk))])
            width = max(sum((c - 64) * 26**n for n, c in enumerate(each[::-1])) for each in columns)
            if width * last > BLOCK_CELLS:
                return True
    return False


def chosen(pages: list[Page], wanted: Any, file: str) -> list[Page]:
    if wanted is None:
        return [page for page in pages if page.visible]
    titled = {key(page.title): page for page in pages} | {page.title: page for page in pages}
    found = []
    for name in map(str, wanted if isinstance(wanted, list) else [wanted]):
        if (page := titled.get(name, titled.get(key(name)))) is None:
            raise InputError(f"{file}: {unknown('sheet', name, (each.title for each in pages))}")
        found.append(page)
    return found


def numbered(rows: Iterable[Sequence[Any]], file: str) -> Iterator[tuple[int, list[str]]]:
    spanned = 0
    for row, values in enumerate(rows, 1):
        spanned += len(values)
        check_cells(spanned, file)
        if row > EXCEL_ROWS:
            raise ValueError("it has more rows than Excel allows")
        if values.count(None) + values.count("") < len(values):
            cells = ["" if value is None else as_text(value) for value in values]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not cells[0].startswith("# "):
                yield row, cells


def as_text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    return plain(str(value))
