"""The lines of a text file, in any usual encoding and perhaps gzipped, and the limits on size."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from biasflow.errors import InputError
from biasflow.inputs.readers.tables.spelling import plain

MOST_BYTES = 500_000_000  # of a file, or of what a gzip file or workbook unpacks to
MOST_CELLS = 100_000_000
CHUNK = 1 << 20
PERSIAN = re.compile("[\u0600-\u06ff\u200c-\u201d«»°\xa0]+")
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def check_bytes(count: int, file: str) -> None:
    if count > MOST_BYTES:
        raise InputError(
            f"{file} holds more than the limit of {MOST_BYTES / 1e6:g} MB for one table, "
            "unpacked. Split it by station or by years, and list the parts in `path`."
        )


def check_cells(count: int, file: str) -> None:
    if count > MOST_CELLS:
        raise InputError(
            f"{file} spans more than the limit of {MOST_CELLS:,} cells for one table. "
            "Split it by station or by years, and list the parts in `path`."
        )


def stem(file: str) -> str:
    return Path(file.removesuffix(".gz")).stem


def read_bytes(file: str) -> bytes:
    try:
        check_bytes(Path(file).stat().st_size, file)
        data = Path(file).read_bytes()
        if not data.startswith(b"\x1f\x8b"):
            return data
        with gzip.open(io.BytesIO(data)) as stream:
            while stream.read(CHUNK):  # measured first, so that nothing too large is ever held
                check_bytes(stream.tell(), file)
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{file} cannot be read ({error}). Copy or fetch it again.") from None


def lines_of(data: bytes, file: str, encoding: str | None = None) -> Iterator[str]:
    """Each line in `spelling.plain` form, without its line end."""
    encoding = encoding or encoding_of(data, file)
    try:
        stream = io.TextIOWrapper(io.BytesIO(data), encoding)
        while chunk := "".join(stream.readlines(CHUNK)):
            if "\0" in chunk:
                raise InputError(f"{file} is damaged: it holds zero bytes. Save or copy it again.")
            yield from plain(chunk).replace("\x1a", "").removesuffix("\n").split("\n")
    except (UnicodeError, LookupError):
        raise InputError(
            f"{file} cannot be read as {encoding} text. Save it as UTF-8, or set `encoding`."
        ) from None


def encoding_of(data: bytes, file: str) -> str:
    """By its mark or its zero bytes, else UTF-8 if it is that, else a Windows code page."""
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > len(data[:4096]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd:
        raise InputError(f"{file} is not a text table. Save it as CSV or xlsx.")
    try:
        if not data.isascii():
            data.decode("utf-8")
    except UnicodeDecodeError as error:
        if page := code_page(data[max(error.start - CHUNK, 0) : error.start + CHUNK]):
            return page
        row = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{file}, row {row} is not in UTF-8, Windows-1256 or Windows-1252. Save the file as "
            "UTF-8, or set `encoding`."
        ) from None
    return "utf-8"


def code_page(sample: bytes) -> str | None:
    """Persian words are whole runs of high bytes, while accented letters stand among plain ones."""
    runs = re.findall(rb"[\x80-\xff]{2,}", sample)
    if 2 * sum("\ufffd" not in run.decode("utf-8", "replace") for run in runs) > len(runs):
        return None  # UTF-8, but damaged
    words = [run.decode("cp1256") for run in runs if len(run) > 2]
    if not words:
        return "cp1252"
    return "cp1256" if all(map(PERSIAN.fullmatch, words)) else None
