"""The sheets of an Excel workbook."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date, time
from typing import Any

from biasflow.errors import InputError, unknown
from biasflow.inputs.readers.tables.files import check_bytes, check_cells
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.spelling import key, plain
from biasflow.inputs.readers.tables.words import is_nameless

EXCEL_ROWS = 1_048_576
DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, OSError, LookupError, SyntaxError, TypeError,
    ValueError, RuntimeError,
)  # fmt: skip


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(data: bytes, file: str, wanted: Any = None) -> Iterator[Sheet]:
    """The sheet or sheets named by `wanted`, else all that are not hidden."""
    import openpyxl

    try:
        check_archive(data, file)
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for page in chosen(book.worksheets, wanted, file):
            page.reset_dimensions()  # some programs state them wrongly
            with warnings.catch_warnings(action="ignore"):
                sheet = Sheet.of(
                    numbered(page, file),
                    file,
                    name=plain(page.title),
                    named_by_file=len(book.worksheets) == 1 or is_nameless(page.title),
                    day_zero=f"{book.epoch:%Y-%m-%d}",
                )
            yield sheet
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(
            f"{file} cannot be read as a workbook ({error}). Save it again as xlsx or CSV."
        ) from None


def check_archive(data: bytes, file: str) -> None:
    if not data.startswith(b"PK"):
        raise InputError(
            f"{file} is an old (.xls) or password-protected workbook. Save it as xlsx or CSV."
        )
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # No part is ever unpacked beyond the size that it states.
        check_bytes(sum(part.file_size for part in archive.infolist()), file)
        if not any(name.startswith("xl/") for name in archive.namelist()):
            raise InputError(f"{file} is no xlsx workbook. Unpack it, or save it as xlsx or CSV.")


def chosen(pages: list[Any], wanted: Any, file: str) -> list[Any]:
    if wanted is None:
        return [page for page in pages if page.sheet_state == "visible"]
    titled = {key(page.title): page for page in pages} | {page.title: page for page in pages}
    found = []
    for name in map(str, wanted if isinstance(wanted, list) else [wanted]):
        if (page := titled.get(name, titled.get(key(name)))) is None:
            raise InputError(f"{file}: {unknown('sheet', name, (each.title for each in pages))}")
        found.append(page)
    return found


def numbered(page: Any, file: str) -> Iterator[tuple[int, list[str]]]:
    spanned = 0
    for row, values in enumerate(page.iter_rows(values_only=True), 1):
        spanned += len(values)
        check_cells(spanned, file)
        if row > EXCEL_ROWS:
            raise ValueError("it has more rows than Excel allows")
        if values.count(None) < len(values):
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
