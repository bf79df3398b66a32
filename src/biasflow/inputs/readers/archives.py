"""Zip archives, such as the Climate Data Store delivers, unpacked for as long as they are read."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from biasflow.errors import InputError, listed
from biasflow.inputs.readers import Request

MOST_BYTES = 20 * 10**9
MOST_FILES = 20_000
# Beyond `SMALL_BYTES`, an archive may unpack to this many times its own size.
MOST_GROWTH, SMALL_BYTES = 200, 10**8
# The endings of the files to read. An archive's tables count only if it has no grids.
GRIDS = (".nc", ".nc4", ".cdf", ".grib", ".grib2", ".grb", ".grb2")
TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".dly", ".dat")


@contextmanager
def unpacked(request: Request) -> Iterator[Request]:
    """The request with each archive replaced by its files. Messages name the archive."""
    archives = [file for file in request.spec["files"] if is_archive(file)]
    if not archives:
        yield request
        return
    with TemporaryDirectory(prefix="biasflow-") as scratch:
        folders = {file: Path(scratch) / f"{n:06d}" for n, file in enumerate(archives)}
        files = [
            each
            for file in request.spec["files"]
            for each in (unpack(file, folders[file]) if file in folders else [file])
        ]
        try:
            yield replace(request, spec=request.spec | {"files": files})
        except InputError as error:
            message = str(error)
            for file, folder in folders.items():
                message = message.replace(str(folder), file)
            raise InputError(message) from None


def is_archive(file: str) -> bool:
    """By content, since the Climate Data Store may name a zip `.nc`. A workbook is no archive."""
    with Path(file).open("rb") as stream:
        zipped = stream.read(2) == b"PK" and stream.read(2) in (b"\3\4", b"\5\6")
    return zipped and Path(file).suffix.lower() not in (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def unpack(file: str, folder: Path) -> list[str]:
    try:
        with zipfile.ZipFile(file) as archive:
            entries = [each for each in archive.infolist() if "__MACOSX" not in each.filename]
            check_size(file, entries)
            for endings in (GRIDS, TABLES):
                if wanted := [e for e in entries if e.filename.lower().endswith(endings)]:
                    return sorted(archive.extract(entry, folder) for entry in wanted)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{file} cannot be unpacked ({error}). Fetch it again.") from error
    raise InputError(
        f"{file} holds no NetCDF, GRIB or table file, but "
        f"{listed((entry.filename for entry in entries), 8) or 'nothing'}. Unpack it, and name "
        "the files to read in `path`."
    )


def check_size(file: str, entries: list[zipfile.ZipInfo]) -> None:
    """Go by the declared sizes, beyond which `zipfile` unpacks nothing."""
    size = sum(entry.file_size for entry in entries)
    limit = min(MOST_BYTES, max(SMALL_BYTES, MOST_GROWTH * Path(file).stat().st_size))
    if size > limit or len(entries) > MOST_FILES:
        raise InputError(
            f"{file} would unpack to {size / 1e6:,.0f} MB in {len(entries):,} files; the limit "
            f"for it is {limit / 1e6:,.0f} MB in {MOST_FILES:,}. If you trust it, unpack it "
            "yourself and name its files in `path`."
        )
