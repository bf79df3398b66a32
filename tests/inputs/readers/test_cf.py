"""What CF lets a NetCDF file say about its gaps, axes, dates and groups, and what it leaves out."""

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from model_files import by_date, grid, read, saved

from biasflow.errors import InputError
from biasflow.inputs.readers.impossible_values import set_missing

DAYS = pd.date_range("2001-01-01", periods=3)
THREE = {"2001-01-01": 1, "2001-01-02": 2, "2001-01-03": 3}
INSIDE = [(50.4, 36.4)]


def with_axis(values, numbers, **attrs):
    dataset = grid(values, numbers, units="mm")
    dataset["time"].attrs = attrs
    return dataset


def one_odd_cell(path, name, units, usual, odd, dtype="f4", **attrs):
    dataset = grid([usual] * 3, DAYS, name, units).astype(dtype)
    dataset[name][:, 0, 0] = odd
    dataset[name].attrs = {"units": units} | attrs
    return saved(dataset, path, encoding={name: {"_FillValue": None}})


@pytest.mark.parametrize(
    ("name", "units", "usual", "odd", "attrs", "settings", "wanted"),
    [
        ("tas", "degC", 20, -99.9, {}, {}, 20),
        ("tas", "degC", 20, -88.8, {}, {"missing": -88.8}, 20),
        ("tas", "degC", 20, -88.8, {"missing": "-88.8"}, {}, 20),
        ("tas", "degC", 20, -88.8, {"missing_value": -88.8}, {}, 20),
        ("tas", "K", 293.15, 0, {"valid_min": 150.0}, {}, 20),
        ("pr", "mm", 5, 9999, {}, {}, 5),
        ("pr", "mm", 5, 9.96921e36, {}, {}, 5),
        ("pr", "mm", 5, 1500, {"valid_range": [0.0, 1000.0]}, {}, 5),
        ("pr", "mm", 50, -9999, {"dtype": "i2", "scale_factor": 0.1}, {}, 5),
        (
            "tas",
            "K",
            2000,
            -32767,
            {"dtype": "i2", "scale_factor": 0.01, "add_offset": 273.15},
            {},
            20,
        ),
        ("pr", "mm", 50, 9000, {"dtype": "i2", "scale_factor": 0.1, "valid_max": 8000}, {}, 5),
        ("pr", "mm", 500, 9000, {"dtype": "i2", "scale_factor": 0.01, "valid_max": 80.0}, {}, 5),
    ],
)
def test_a_gap_is_not_blended(tmp_path, name, units, usual, odd, attrs, settings, wanted):
    file = one_odd_cell(tmp_path / "a.nc", name, units, usual, odd, **attrs)
    np.testing.assert_allclose(read(file, INSIDE, name, "idw", **settings), wanted, rtol=1e-5)


def test_an_unknown_code_is_counted_and_not_blended(tmp_path):
    dataset = grid([20, 20, 20], DAYS, "tas", "degC")
    dataset["tas"][1, 1, 1] = -222
    found = read(saved(dataset, tmp_path / "a.nc"), INSIDE, "tas", "idw")
    np.testing.assert_allclose(found[:, 0], [20, np.nan, 20])
    assert set_missing(found) == [("S0", "impossible", 1, "2001-01-02", "-222")]


def test_the_lowest_packed_number_may_be_a_dry_day(tmp_path):
    packing = {"scale_factor": 0.001, "add_offset": 32.767}
    file = one_odd_cell(tmp_path / "a.nc", "pr", "mm", -32767, -32767, "i2", **packing)
    np.testing.assert_allclose(read(file), 0, atol=1e-9)


def test_a_range_from_before_a_change_of_units_masks_nothing(tmp_path, caplog):
    dataset = grid(np.arange(50), pd.date_range("2001", periods=50))
    dataset["pr"].attrs["valid_range"] = [-0.02, 0.032]
    assert read(saved(dataset, tmp_path / "a.nc")).values[:, 0].tolist() == list(range(50))
    assert "out of date" in caplog.text


def test_much_that_is_impossible_stops_the_run(tmp_path):
    tenths = grid(np.arange(-20, 100), pd.date_range("2001", periods=120), "tas", "degC")
    with pytest.raises(InputError, match=r"a\.nc: read as 'degC', 28% of .*`factor`"):
        read(saved(tenths, tmp_path / "a.nc"), variable="tas")


@pytest.mark.parametrize(
    ("numbers", "attrs"),
    [
        ([20010101, 20010102, 20010103], {}),
        ([20010101.5, 20010102.5, 20010103.5], {"units": "day as %Y%m%d.%f"}),
        (["2001-01-01", "2001-01-02", "2001-01-03"], {}),
        ([0, 1, 2], {"units": "days since 2001-01-01 00:00 +03:30"}),
        ([0, 1, 2], {"units": "days since 2001-01-01 +03:30"}),
        ([0, 24, 48], {"units": "Hours since 2001-01-01T00:00:00+09:00"}),
        ([0.9, 1.9, 2.9], {"units": "days since 2001-01-01 00:00:00 -6:00"}),
        ([36891, 36892, 36893], {"units": "days since 1900-01-01", "calendar": "JULIAN"}),
    ],
)
def test_time_axes(tmp_path, numbers, attrs):
    assert by_date(read(saved(with_axis([1, 2, 3], numbers, **attrs), tmp_path / "a.nc"))) == THREE


def test_the_julian_leap_day_of_2100_is_left_out(tmp_path):
    dataset = with_axis([1, 2, 3], [0, 1, 2], units="days since 2100-02-28", calendar="julian")
    assert by_date(read(saved(dataset, tmp_path / "a.nc"))) == {"2100-02-28": 1, "2100-03-01": 3}


def test_months_before_their_origin(tmp_path):
    dataset = with_axis([31, 56], [-23.5, -22.5], units="months since 1960-01-01", calendar="360")
    assert list(by_date(read(saved(dataset, tmp_path / "a.nc")))) == ["1958-01-01", "1958-02-01"]


def test_the_calendar_setting_serves_a_file_without_one(tmp_path):
    dataset = grid([1], [59])
    dataset["time"].attrs = {"units": "days since 2001-01-01"}
    assert by_date(read(saved(dataset, tmp_path / "a.nc"), calendar="360_day")) == {"2001-02-30": 1}
    with pytest.raises(InputError, match="Remove `calendar`"):
        read(saved(grid([1, 2, 3], DAYS), tmp_path / "b.nc"), calendar="360_day")


def test_steps_of_several_days_are_refused(tmp_path):
    dataset = grid([10, 20, 30, 40], [0, 10, 20, 31])
    dataset["time"].attrs = {"units": "days since 2001-01-01"}
    with pytest.raises(InputError, match="a value every 10 days"):
        read(saved(dataset, tmp_path / "a.nc"))
    seasons = grid([1, 2, 3, 4], pd.date_range("2001", periods=4, freq="QS"))
    with pytest.raises(InputError, match="a value every 3 months"):
        read(saved(seasons, tmp_path / "c.nc"))
    dataset["time"].attrs["bounds"] = "b"
    dataset["b"] = (("time", "side"), [[0, 10], [10, 20], [20, 31], [31, 41]])
    with pytest.raises(InputError, match="each value covers 10 days"):
        read(saved(dataset.isel(time=[0]), tmp_path / "b.nc"))


def test_axes_are_known_by_their_units(tmp_path):
    dataset = grid([1, 2, 3], DAYS).rename(time="TAXIS", lon="X", lat="Y", pr="RAINFALL")
    dataset["X"].attrs["units"], dataset["Y"].attrs["units"] = "degrees_E", "degree_north"
    assert by_date(read(saved(dataset, tmp_path / "a.nc"))) == THREE
    members = grid([1, 2, 3], DAYS, "odd").expand_dims(member_id=["r1i1p1f1", "r2i1p1f1"])
    members["odd"].attrs["standard_name"] = "precipitation_amount"
    assert by_date(read(saved(members, tmp_path / "b.nc"), members=["r2i1p1f1"]))["2001-01-03"] == [
        3
    ]


def test_variables_in_groups(tmp_path):
    dataset = grid([1, 2, 3], DAYS)
    file = saved(xr.Dataset(coords=dataset.coords), tmp_path / "a.nc")
    bare = dataset.drop_vars(list(dataset.coords))
    saved(bare, file, group="Grid/day", mode="a")
    assert by_date(read(file)) == THREE
    saved(bare + bare, file, group="other", mode="a")
    with pytest.raises(InputError, match=r"Grid/day/pr, other/pr.*`variable`"):
        read(file)
    assert read(file, units="mm", spec={"variable": "other/pr"}).values[0] == 2


def test_files_without_a_time_axis(tmp_path):
    days = [grid([n], DAYS[:1]).isel(time=0, drop=True) for n in (1, 2, 3)]
    names = ["rain.2001.01.01.nc", "v07_20010102-S000000.nc", "third.nc"]
    files = [saved(day, tmp_path / name) for day, name in zip(days, names, strict=True)]
    with pytest.raises(InputError, match=r"third\.nc: pr has no dates"):
        read(files)
    saved(days[2].assign_attrs(time_coverage_start="2001-01-03T00:00Z"), files[2])
    assert by_date(read(files)) == THREE
    series = saved(grid([1, 2, 3], DAYS).drop_vars("time"), tmp_path / "series.nc")
    assert by_date(read(series, start="2001-01-01")) == THREE


def test_a_clash_counts_only_within_the_period(tmp_path):
    def run(first, last, value):
        time = pd.date_range(f"{first}-01-01", f"{last}-12-31")
        return saved(grid(np.full(len(time), value), time), tmp_path / f"{value}.nc")

    files = [run(2013, 2016, 1), run(2015, 2017, 2)]
    assert read(files, period=[2010, 2014]).values.tolist() == [[1]] * 730
    with pytest.raises(InputError, match="different values for 2015-01-01"):
        read(files, period=[2010, 2015])
    for rule, wanted in (("first", 1), ("last", 2), ("missing", np.nan)):
        np.testing.assert_equal(by_date(read(files, duplicates=rule))["2016-06-01"], wanted)


@pytest.mark.parametrize(
    ("step", "metres", "wanted"),
    [
        ("cdo sellonlatbox,44,64,25,40 monthly_mean.nc out.nc", 0.001, 1),
        ("ncks -d time,0,1 monsum.nc out.nc", 0.001, 1),
        ("cdo -b F32 monsum in.nc out.nc", 0.0031, 0.1),
        ("cdo -muldpm in.nc out.nc", 0.0031, 0.1),
        ("", 0.001, 1),
        ("", 0.062, 2),
        ("cdo monmean hourly.nc out.nc", 0.001, None),
    ],
)
@pytest.mark.parametrize("settings", [{}, {"units": "m"}])
def test_monthly_era5_after_other_tools(tmp_path, step, metres, wanted, settings):
    dataset = grid([metres] * 2, pd.date_range("2001-07", periods=2, freq="MS"), "tp", "m")
    dataset.attrs["history"] = f"Mon Jan 1: {step}\n2020-05-14 GMT by grib_to_netcdf-2.16.0"
    file = saved(dataset, tmp_path / "a.nc")
    if wanted is None:
        with pytest.raises(InputError, match="m/h, m/day or m/month"):
            read(file, **settings)
    else:
        np.testing.assert_allclose(read(file, **settings), wanted)


def test_settings_of_tables_are_refused(tmp_path):
    file = saved(grid([1, 2, 3], DAYS), tmp_path / "a.nc")
    for name, value in {
        "sheet": "a",
        "blank": "dry",
        "station_column": "id",
        "start": 2001,
    }.items():
        with pytest.raises(InputError, match=f"`{name}`"):
            read(file, **{name: value})


def test_an_endless_axis_is_refused_unread(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as data:
        data.createDimension("time", 10**9)
        for name in ("time", "pr"):
            data.createVariable(name, "f8", "time", chunksizes=[1000])
    with pytest.raises(InputError, match="axis time is over the limit"):
        read(tmp_path / "a.nc")
