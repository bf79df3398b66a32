"""The weather files of SWAT+."""

import numpy as np
import pytest
from model_files import by_date, read, stations_at
from support import shared

from biasflow.errors import InputError

HEAD = "a comment\nnbyr tstep lat lon elev\n 2 0 {} 50.0 100\n"


def test_a_list_its_stations_and_their_gaps(tmp_path):
    (tmp_path / "a.pcp").write_text(HEAD.format(36) + "2000 366 1.5\n2001 1 -97\n2001 3 4\n")
    (tmp_path / "b.pcp").write_text(HEAD.format(37) + "2000 366 7\n")
    (tmp_path / "a.tem").write_text(HEAD.format(36) + "2000 60 9 -3\n")
    (tmp_path / "pcp.cli").write_text("files\nfilename\na.pcp\nb.pcp\n")
    rain = read(tmp_path / "pcp.cli", stations_at([(50, 36), (50, 37)], ["a", "b"]))
    np.testing.assert_array_equal(rain.sel(time="2000-12-31"), [1.5, 7])
    assert rain.sum() == 12.5 and by_date(rain)["2001-01-03"] == 4
    both = [tmp_path / "a.pcp", tmp_path / "a.tem"]
    assert by_date(read(both, variable="tas")) == {"2000-02-29": 3}


@pytest.mark.parametrize("row", ["2001 366 1", "2001 0 1", "2001", "2001 2", "nan 1 1", "1e30 1 1"])
def test_a_faulty_row_is_named(tmp_path, row):
    (tmp_path / "a.pcp").write_text(f"{HEAD.format(36)}2001 1 0\n{row}\n")
    with pytest.raises(InputError, match=r"a\.pcp, row 5"):
        read(tmp_path / "a.pcp")


@pytest.mark.parametrize(
    ("name", "variable", "total"),
    [("pcp.pcp", "pr", 55804.6), ("tmp.tmp", "tasmax", 283383.2), ("tmp.tmp", "tasmin", 89701.2)],
)
def test_the_editors_own_files(name, variable, total):
    series = read(shared(f"data/formats/models/Imsil{name}"), [(127.29, 35.61)], variable)
    assert (series.count(), series.sum()) == (15705, pytest.approx(total, abs=0.05))
    assert list(by_date(series))[-1] == "2023-12-31"
