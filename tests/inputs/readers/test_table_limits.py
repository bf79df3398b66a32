"""The limits on the size of a table."""

import gzip
from pathlib import Path

import openpyxl
import pytest
from gauge_files import ONE, read, read_files

from biasflow.errors import InputError
from biasflow.inputs.readers.tables import files, sheet

TEXT = "date,212\n" + "2001-03-01,0\n" * 2000
BOOK = {"g.xlsx": {"Rain": [line.split(",") for line in TEXT.splitlines()]}}


def test_a_file_too_large_is_refused_unread(tmp_path):
    with Path(tmp_path / "g.csv").open("wb") as stream:
        stream.truncate(files.MOST_BYTES + 1)
    with pytest.raises(InputError, match="limit of 500 MB"):
        read_files([tmp_path / "g.csv"])


@pytest.mark.parametrize(("content", "most"), [(gzip.compress(TEXT.encode()), 2e4), (BOOK, 1e5)])
def test_the_unpacked_size_counts(tmp_path, monkeypatch, content, most):
    assert read(tmp_path, content, ONE) == [{"2001-03-01": 0}]
    assert next(tmp_path.iterdir()).stat().st_size < most
    monkeypatch.setattr(files, "MOST_BYTES", most)
    with pytest.raises(InputError, match=r"limit of .* MB"):
        read(tmp_path, content, ONE)


def test_one_long_row_does_not_multiply_the_short_ones(tmp_path):
    with pytest.raises(InputError, match="100,000,000 cells"):
        read(tmp_path, TEXT + "," * 60_000 + "x\n", ONE)
    with pytest.raises(InputError, match="100,000 columns"):
        read(tmp_path, "date" + ",1" * 100_001, ONE)


def test_a_stray_cell_in_the_far_corner_of_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (["date", "rain"], ["2001-03-01", 4]):
        book.active.append(row)
    book.active["XFD1048576"] = "note"
    book.save(tmp_path / "g.xlsx")
    assert read_files([tmp_path / "g.xlsx"], ONE).values.tolist() == [[4]]


def test_rows_keep_their_numbers_across_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(sheet, "BLOCK", 50)
    with pytest.raises(InputError, match="row 2004: 'x'"):
        read(tmp_path, "Title\n\n" + TEXT + "2001-03-02,x\n", ONE)
