"""The quick way to read a result gives what xarray gives, or leaves the file to it."""

import numpy as np
import pytest
import xarray as xr
from support import daily, random_rain

from biasflow.runtime.records import plain_record
from biasflow.runtime.storage import load_array, save_array
from biasflow.series.record import Record


@pytest.mark.parametrize("calendar", ["standard", "noleap", "all_leap", "360_day"])
@pytest.mark.parametrize("shape", [(3000, 2), (3000, 2, 3)])
def test_a_saved_series_comes_back(tmp_path, calendar, shape):
    array = daily("1899-12-20", random_rain(0, shape), calendar, station=["007", "یزد"])
    array = array.assign_coords(member=[4, 5, 6]) if shape[2:] else array
    array = array.where(array < 20).rename("pr").sel(time=array["time.month"] != 7)
    save_array(array, path := tmp_path / "a.nc", "real")
    ours, theirs = plain_record(str(path), "pr"), Record.of(array)
    np.testing.assert_array_equal(ours.values, theirs.values)
    np.testing.assert_array_equal(ours.dates.key, theirs.dates.key)
    assert (ours.stations, ours.members) == (theirs.stations, theirs.members)
    assert ours.dates.calendar == calendar
    assert xr.load_dataarray(path)["time"].equals(array["time"])
    assert load_array(path)["time"].equals(array["time"])


@pytest.mark.parametrize(
    "encoding",
    [
        {"pr": {"_FillValue": -999.0}},
        {"pr": {"scale_factor": 0.1}},
        {"time": {"units": "hours since 2000-01-01"}},
    ],
)
def test_a_file_of_a_users_rule_is_left_to_xarray(tmp_path, encoding):
    array = daily("2000-01-01", np.ones((5, 1)), station=["a"]).rename("pr")
    array.to_netcdf(path := tmp_path / "a.nc", encoding=encoding)
    assert plain_record(str(path), "pr") is None
