"""NetCDF grids and points: files, units, calendars, stamps and damage."""

import tracemalloc

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from model_files import by_date, grid, read, saved, stations_at

from biasflow.errors import InputError
from biasflow.inputs.readers.impossible_values import set_missing

DAYS = pd.date_range("2001-01-01", periods=3)


def test_files_are_joined_in_any_order_and_may_overlap_where_they_agree(tmp_path):
    late = saved(grid([2, 3], DAYS[1:] + pd.Timedelta("12h")), tmp_path / "late.nc")
    early = saved(grid([1, 2], DAYS[:2]), tmp_path / "early.nc")
    other = saved(grid([9], DAYS[:1], "tas", "K"), tmp_path / "tas.nc")
    assert by_date(read([late, other, early])) == {f"2001-01-0{n}": n for n in (1, 2, 3)}
    wrong = saved(grid([5, 3], DAYS[1:]), tmp_path / "wrong.nc")
    with pytest.raises(InputError, match=r"early\.nc and .*wrong\.nc give different .* 2001-01-02"):
        read([early, wrong])


@pytest.mark.parametrize(
    ("second", "what"),
    [
        (grid([1], DAYS[2:], units="kg m-2 s-1"), "units"),
        (grid([1], xr.date_range("2002", periods=1, calendar="noleap")), "calendars"),
        (grid([1, 2], pd.date_range("2002", periods=2, freq="MS")), "steps"),
        (grid([1], DAYS[2:]).expand_dims(member=[0, 1]), "dimensions"),
    ],
)
def test_files_of_different_kinds_are_refused(tmp_path, second, what):
    files = [saved(grid([1, 2], DAYS[:2]), tmp_path / "a.nc"), saved(second, tmp_path / "b.nc")]
    with pytest.raises(InputError, match=f"have different {what}"):
        read(files)


def test_a_file_for_each_member(tmp_path):
    files = [
        saved(grid([n, n, n], DAYS).expand_dims(realization=[n]), tmp_path / f"{n}.nc")
        for n in (2, 1, 3)
    ]
    assert by_date(read(files))["2001-01-02"] == [1, 2, 3]
    assert by_date(read(files, members=[3, 1]))["2001-01-02"] == [3, 1]
    with pytest.raises(InputError, match="unknown member '7'"):
        read(files, members=[7])


@pytest.mark.parametrize(
    ("variable", "units", "value", "wanted"),
    [
        ("pr", "kg m-2 s-1", 1e-4, 8.64),
        ("pr", "kg m**-2 s**-1", 1e-4, 8.64),
        ("pr", "Kg/m^2/s", 1e-4, 8.64),
        ("pr", "mm day-1", 3, 3),
        ("pr", "millimetres per day", 3, 3),
        ("pr", "mm/hr", 1, 24),
        ("pr", "m", 0.002, 2),
        ("pr", "m s-1", 1e-7, 8.64),
        ("pr", "inches", 1, 25.4),
        ("pr", "kg s-1 m-2", 1e-4, 8.64),
        ("pr", "kg/(m² s)", 1e-4, 8.64),
        ("pr", "kg m⁻² s⁻¹", 1e-4, 8.64),
        ("pr", "mm/24h", 3, 3),
        ("pr", "m of water equivalent", 0.002, 2),
        ("pr", "0.1 mm", 25, 2.5),
        ("pr", "hundredths of an inch", 100, 25.4),
        ("tas", "℃", 4, 4),
        ("tas", "tenths of degrees C", -99, -9.9),
        ("tas", "deg. K", 283.15, 10),
        ("tas", "K", 283.15, 10),
        ("tas", "degrees_Celsius", -3, -3),
        ("tas", "°F", 50, 10),
    ],
)
def test_units(tmp_path, variable, units, value, wanted):
    file = saved(grid([value], DAYS[:1], variable, units), tmp_path / "a.nc")
    assert read(file, variable=variable).item() == pytest.approx(wanted)


@pytest.mark.parametrize("units", ["K", "mm/12h", "mm/month", "mm/year"])
def test_units_that_do_not_fit_are_refused(tmp_path, units):
    with pytest.raises(InputError, match=r"a\.nc: .*`units`"):
        read(saved(grid([1, 2, 3], DAYS, units=units), tmp_path / "a.nc"))


def test_settings_override_the_file(tmp_path):
    file = saved(grid([10, 20, 30], DAYS, "rain", "m"), tmp_path / "a.nc")
    with pytest.raises(InputError, match=r"Valid: rain\. Name the one to read"):
        read(file)
    result = read(file, spec={"variable": "rain"}, units="mm", factor=0.1, shift_days=-1)
    assert by_date(result) == {"2000-12-31": 1, "2001-01-01": 2, "2001-01-02": 3}


@pytest.mark.parametrize(
    ("calendar", "second"),
    [("standard", "02-29"), ("365_day", "03-01"), ("360_day", "02-29"), ("all_leap", "02-29")],
)
@pytest.mark.parametrize("year", [2000, 2400])
def test_calendars_and_noon_stamps(tmp_path, calendar, second, year):
    dataset = grid([1, 2], [0.5, 1.5])
    dataset["time"].attrs = {"units": f"days since {year}-02-28", "calendar": calendar}
    result = read(saved(dataset, tmp_path / "a.nc"))
    assert by_date(result) == {f"{year}-02-28": 1, f"{year}-{second}": 2}
    assert not result["time"].dt.hour.any()


@pytest.mark.parametrize(
    ("numbers", "attrs"),
    [
        ([15.5, 45], {"units": "days since 2001-01-01"}),
        ([30, 58], {"units": "days since 2001-01-01"}),
        ([31, 59], {"units": "days since 2001-01-01", "bounds": "spans"}),
        ([12.5, 13.5], {"units": "months since 2000-01-01"}),
    ],
)
def test_months_stamped_in_the_middle_or_at_the_end(tmp_path, numbers, attrs):
    dataset = grid([62, 28], numbers, units="mm")
    dataset["time"].attrs, dataset["spans"] = attrs, (("time", "side"), [[0, 31], [31, 59]])
    assert by_date(read(saved(dataset, tmp_path / "a.nc"))) == {"2001-01-01": 2, "2001-02-01": 1}


def test_years_and_times_that_are_no_dates_are_refused(tmp_path):
    years = grid([1, 2, 3], pd.date_range("2001", periods=3, freq="YS"))
    with pytest.raises(InputError, match="one value a year"):
        read(saved(years, tmp_path / "a.nc"))
    with pytest.raises(InputError, match=r"b\.nc: its time axis .* holds no dates"):
        read(saved(grid([1, 2], [0, 1]), tmp_path / "b.nc"))


def test_one_month_a_year_is_monthly(tmp_path):
    time = pd.to_datetime(["2001-11-16", "2002-11-16", "2003-11-16"])
    result = read(saved(grid([30, 60, 90], time, units="mm"), tmp_path / "a.nc"))
    assert by_date(result) == {"2001-11-01": 1, "2002-11-01": 2, "2003-11-01": 3}


def test_a_file_for_each_day(tmp_path):
    dataset = grid([1, 2, 3], DAYS)
    files = [saved(dataset.isel(time=n), tmp_path / f"{n}.nc") for n in range(3)]
    assert by_date(read(files)) == {f"2001-01-0{n}": n for n in (1, 2, 3)}


def test_a_period_keeps_whole_winters(tmp_path):
    time = pd.date_range("2000-12-01", "2004-02-28")
    time = time[time.month.isin([12, 1, 2])]
    file = saved(grid(np.ones(len(time)), time), tmp_path / "a.nc")
    dates = list(by_date(read(file, period=[2002, 2003])))
    assert (dates[0], dates[-1], len(dates)) == ("2001-12-01", "2003-02-28", 180)
    with pytest.raises(InputError, match="`period`"):
        read(file, period=[1950, 1960])


def points(**labels):
    coords = {name: ("site", values) for name, values in labels.items()}
    rain = (("site", "time"), [[1.0] * 3, [2.0] * 3], {"units": "mm"})
    return xr.Dataset({"pr": rain}, {"time": DAYS, **coords})


@pytest.mark.parametrize(
    "dataset",
    [
        points(site=["x", "000212"]),
        points(name=["Other", "MONTRÉAL"]).reset_coords(),
        points(name=np.array([b"Other", "Montréal  ".encode()])).reset_coords(),
        points(longitude=[20, 286.4], latitude=[0, 45.51]),
    ],
)
def test_points_are_known_by_id_name_or_position(tmp_path, dataset):
    stations = stations_at([(-73.6, 45.5), (9, 9)], ["000212", "B"], ["Montréal", "Absent"])
    result = read(saved(dataset, tmp_path / "a.nc", format="NETCDF3_CLASSIC"), stations)
    assert result["station"].values.tolist() == ["000212", "B"]
    np.testing.assert_array_equal(result[0], [2, np.nan])


def test_impossible_values_become_gaps_and_are_counted(tmp_path):
    dataset = points(site=["S0", "S1"])
    dataset["pr"][:] = [[-1e-9, -5, -7], [3000, 8888, 4]]
    file = saved(dataset, tmp_path / "a.nc")
    result = read(file, [(0, 0), (1, 1)])
    np.testing.assert_array_equal(result.T, [[0, np.nan, np.nan], [np.nan, np.nan, 4]])
    assert set_missing(result) == [
        ("S0", "negative", 2, "2001-01-02", "-5"),
        ("S1", "impossible", 2, "2001-01-01", "3000"),
    ]
    kelvin = saved(grid([280, 290, 285], DAYS, "tas", "degC"), tmp_path / "b.nc")
    with pytest.raises(InputError, match="every value is impossible, such as 280"):
        read(kelvin, variable="tas")


def test_several_levels_are_refused_and_one_is_read(tmp_path):
    dataset = grid([1, 2, 3], DAYS)
    assert read(saved(dataset.expand_dims(level=[850]), tmp_path / "a.nc")).shape == (3, 1)
    with pytest.raises(InputError, match="varies along level"):
        read(saved(dataset.expand_dims(level=[850, 500]), tmp_path / "b.nc"))


@pytest.mark.parametrize(("axis", "units", "size"), [("level", "millibar", 1), ("plev", "Pa", 100)])
def test_a_level_is_chosen_in_hectopascals(tmp_path, axis, units, size):
    levels = xr.DataArray([850 * size, 500 * size], dims=axis, name=axis, attrs={"units": units})
    dataset = xr.concat([grid([1, 2, 3], DAYS), grid([4, 5, 6], DAYS)], levels)
    file = saved(dataset, tmp_path / "a.nc")
    assert read(file, level=500).values[:, 0].tolist() == [4, 5, 6]
    with pytest.raises(InputError, match="no level 700; it has 850, 500"):
        read(file, level=700)


@pytest.mark.parametrize("unlimited", [(), ("time",)])
@pytest.mark.parametrize(
    "form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF3_64BIT_DATA", "NETCDF4"]
)
def test_a_file_that_is_cut_short_is_refused(tmp_path, form, unlimited):
    dataset = grid([1, 2, 3], DAYS).assign_attrs(title="odd", numbers=np.arange(3, dtype="i2"))
    file = saved(
        dataset, tmp_path / "a.nc", format=form, engine="netcdf4", unlimited_dims=unlimited
    )
    assert read(file).values[:, 0].tolist() == [1, 2, 3]
    whole = file.read_bytes()
    for length in (len(whole) - 4, len(whole) // 2, 30, 0):
        cut = tmp_path / f"{length}.nc"
        cut.write_bytes(whole[:length])
        with pytest.raises(InputError, match=rf"{length}\.nc .*Fetch it again"):
            read(cut)


def test_a_damaged_chunk_is_reported(tmp_path):
    noise = np.random.default_rng(0).random((20000, 2, 2))
    dataset = grid(noise, pd.date_range("1950", periods=20000))
    file = saved(dataset, tmp_path / "a.nc", encoding={"pr": {"zlib": True}})
    content = bytearray(file.read_bytes())
    content[len(content) // 2 : len(content) // 2 + 500] = bytes(500)
    file.write_bytes(content)
    with pytest.raises(InputError, match=r"a\.nc is damaged"):
        read(file)


def test_memory_is_set_by_the_stations(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as data:  # 9 GB, were it all written
        axes = {"time": range(365), "lat": np.arange(-90, 90, 0.1), "lon": np.arange(0, 360, 0.1)}
        for name, values in axes.items():
            data.createDimension(name, len(values))
            data.createVariable(name, "f8", name)[:] = values
        data["time"].units = "days since 2001-01-01"
        rain = data.createVariable("pr", "f4", tuple(axes), chunksizes=(365, 10, 10))
        rain[:, 100, 100], rain[:, 1700, 3500], rain.units = 1, 2, "mm"
    tracemalloc.start()
    result = read(tmp_path / "a.nc", [(10, -80), (-10, 80)], method="idw")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.mean("time").values.tolist() == [1, 2]
    assert peak < 20e6
