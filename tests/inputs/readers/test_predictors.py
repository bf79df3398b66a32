import numpy as np
import pandas as pd
import pytest
import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.predictors import read_predictors

STATIONS = pd.DataFrame(
    {"id": ["007", "B"], "name": ["A", "B"], "lon": [50.0, 51], "lat": [35.0, 36], "elevation": 0.0}
)


def read(files, **spec):
    spec["files"] = [str(file) for file in files]
    return read_predictors(Request(spec, "pr", STATIONS, {"method": "nearest"}))


def dat(folder, name, text="1\n-999\n3\n"):
    (folder / name).write_text(text)
    return folder / name


def grid(path, start, calendar="standard", **levels):
    """Two days on which each variable is its level, plus 1 in the east and 2 in the north."""
    time = xr.date_range(start, periods=2, calendar=calendar)
    cells = np.zeros((2, 1, 1)) + np.arange(4).reshape(2, 2)
    fields = {name: (("time", "lat", "lon"), cells + level) for name, level in levels.items()}
    fields["time_bnds"] = (("time", "bnds"), np.zeros((2, 2)))
    xr.Dataset(fields, {"time": time, "lat": [35.0, 36], "lon": [50.0, 51]}).to_netcdf(path)
    return path


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("ncep_mslp.dat", "mslp"),
        ("ncepmslpgl.dat", "mslp"),
        ("CESHMSLPGL.DAT", "mslp"),
        ("ces8p1_fgl.dat", "p1_f"),
        ("h3a2p__feu.dat", "p__f"),
        ("ncep_pr_wtr.dat", "pr_wtr"),
        ("ta850.dat", "ta850"),
    ],
)
def test_a_dat_file_is_named_without_its_source_and_serves_every_station(tmp_path, file, name):
    array = read([dat(tmp_path, file)], start="1961-01-01")
    assert array["predictor"].values.tolist() == [name]
    np.testing.assert_array_equal(array[..., 0], [[1, 1], [np.nan, np.nan], [3, 3]])


def test_a_dat_file_follows_its_calendar_and_period(tmp_path):
    file = dat(tmp_path, "ceshtempgl.dat", "\n".join(map(str, range(1095))))
    array = read([file], start="2003-01-01", calendar="365_day", period=[2005, 2005])
    assert array[[0, -1], 0, 0].values.tolist() == [730, 1094]


def test_variables_are_joined_across_files_and_left_in_their_units(tmp_path):
    files = [
        grid(tmp_path / "a.nc", "2000-01-03", psl=101000, ta=280),
        grid(tmp_path / "b.nc", "2000-01-01", psl=99000),
    ]
    array = read(files).sel(station="B")
    np.testing.assert_array_equal(array.sel(predictor="psl"), [99003, 99003, 101003, 101003])
    np.testing.assert_array_equal(array.sel(predictor="ta"), [np.nan, np.nan, 283, 283])
    assert read(files, variables=["ta"])["predictor"].values.tolist() == ["ta"]
    renamed = read(files, variables={"mslp": "psl", "ta850": {"variable": "ta"}})
    np.testing.assert_array_equal(renamed.sel(station="B"), array)
    assert renamed["predictor"].values.tolist() == ["mslp", "ta850"]


def test_a_table_is_one_predictor(tmp_path):
    file = dat(tmp_path, "height.csv", "date,B,007\n2000-01-01,5500,5600\n2000-01-02,5400,5700\n")
    assert read([file]).sel(predictor="height").values.tolist() == [[5600, 5500], [5700, 5400]]


def test_faults_are_named(tmp_path):
    ncep, model = dat(tmp_path, "ncepmslpgl.dat"), dat(tmp_path, "ceshmslpgl.dat")
    other = grid(tmp_path / "a.nc", "2000-01-01", "360_day", ta=0)
    for files, spec, message in (
        ([ncep, model], {}, "both hold the predictor mslp"),
        ([ncep], {"variables": ["msl"]}, "Did you mean 'mslp'"),
        ([ncep], {"period": [1990, 1991]}, "no value to read"),
        ([ncep, other], {}, "360_day calendar"),
        ([dat(tmp_path, "void.dat", "-999\n-999")], {}, "void has no value"),
    ):
        with pytest.raises(InputError, match=message):
            read(files, start="1961-01-01", **spec)
