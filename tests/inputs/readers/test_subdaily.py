"""Hours to days: ERA5 in its layouts, ERA5-Land, and any other series of short steps."""

import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from model_files import by_date, grid, read, request_for, saved

from biasflow.errors import InputError
from biasflow.inputs.readers import archives
from biasflow.inputs.readers.subdaily import to_days

SHOWERS = np.random.default_rng(0).gamma(0.5, 1, 73).round(3)  # mm, from 00:00 on 1 January
TOTALS = [SHOWERS[1:25].sum(), SHOWERS[25:49].sum(), SHOWERS[49:].sum()]


def hours(count, start="2001-01-01", step="h"):
    return pd.date_range(start, periods=count, freq=step)


def era5(mm=SHOWERS, start="2001-01-01", step="h"):
    return grid(np.array(mm) / 1000, hours(len(mm), start, step), "tp", "m")


def new_layout(dataset):
    dataset = dataset.rename(time="valid_time", lat="latitude", lon="longitude")
    expver = ("valid_time", ["0001"] * dataset.sizes["valid_time"])
    return dataset.assign_coords(number=0, expver=expver)


def days(values, time, units="mm", variable="pr", **settings):
    array = xr.DataArray(
        np.array(values, dtype=float)[:, None], {"time": time}, ("time", "station")
    )
    return by_date(to_days(array, request_for("t.csv", variable=variable, units=units, **settings)))


@pytest.mark.parametrize("layout", [new_layout, lambda dataset: dataset])
def test_the_stamp_ends_the_hour(tmp_path, layout):
    result = read(saved(layout(era5()), tmp_path / "a.nc"))
    assert list(by_date(result)) == ["2001-01-01", "2001-01-02", "2001-01-03"]
    assert result.dims == ("time", "station")
    assert result.values[:, 0] == pytest.approx(TOTALS)


def test_a_day_that_lacks_an_hour_is_missing(tmp_path):
    result = read(saved(era5().drop_isel(time=[30, 72]), tmp_path / "a.nc"))
    assert result.values[:, 0] == pytest.approx([TOTALS[0], np.nan, np.nan], nan_ok=True)


def test_a_day_is_completed_from_the_next_file(tmp_path):
    files = [
        saved(new_layout(era5().isel(time=slice(24, None))), tmp_path / "a.nc"),
        saved(era5().isel(time=slice(24)), tmp_path / "b.nc"),
    ]
    assert read(files).values[:, 0] == pytest.approx(TOTALS)


def test_preliminary_values_fill_in_for_final_ones(tmp_path):
    final, preliminary = era5(), era5()
    final["tp"][40:], preliminary["tp"][:38], preliminary["tp"][38:40] = np.nan, np.nan, 0.5
    both = xr.concat([preliminary, final], pd.Index([5, 1], name="expver"))
    result = read(saved(both.transpose("time", ...), tmp_path / "a.nc"))
    assert result.values[:, 0] == pytest.approx(TOTALS)


@pytest.mark.parametrize(("hour", "date"), [(6, "2001-01-02"), (30, "2001-01-01")])
def test_the_day_ends_at_the_hour_given(tmp_path, hour, date):
    result = by_date(read(saved(era5(), tmp_path / "a.nc"), day_ends=hour))
    assert result[date] == pytest.approx(SHOWERS[7:31].sum())


def test_a_day_cannot_end_inside_a_step():
    with pytest.raises(InputError, match=r"no whole day that ends at hour 20\.5"):
        days(SHOWERS, hours(73), day_ends=20.5)
    with pytest.raises(InputError, match="needs several values a day"):
        days([1, 2, 3], hours(3, step="D"), day_ends=6)


def test_running_totals_of_era5_land(tmp_path):
    file = saved(era5(np.arange(1, 25), "2001-01-01 01:00"), tmp_path / "a.nc")
    assert by_date(read(file)) == {"2001-01-01": 24}
    running = SHOWERS[1:].reshape(3, 24).cumsum(axis=1).ravel()
    file = saved(era5(running, "2001-01-01 01:00"), tmp_path / "b.nc")
    assert read(file).values[:, 0] == pytest.approx(TOTALS)
    assert by_date(read(file, day_ends=30))["2001-01-01"] == pytest.approx(SHOWERS[7:31].sum())
    file = saved(era5(running[5::6], "2001-01-01 06:00", "6h"), tmp_path / "c.nc")
    assert read(file).values[:, 0] == pytest.approx(TOTALS)


def test_a_running_total_may_fall_by_rounding_only():
    time = hours(24, "2001-01-01 01:00")
    rounded = [0.001] * 6 + [0.0009999] * 42
    result = days(rounded, hours(48, time[0]), "m", accumulation="daily", day_ends=30)
    assert result["2001-01-01"] == pytest.approx(0.001, abs=2e-7)
    assert days([0.001] + [0.0009999] * 24, hours(25), "m", accumulation="run") == {"2001-01-01": 0}
    broken = np.r_[1:13, 3:15] / 1000
    with pytest.raises(InputError, match="falls by 9 mm at 2001-01-01 13:00"):
        days(broken, time, "m")


def test_running_totals_from_elsewhere_need_the_setting():
    running, time = np.tile(np.arange(1, 25), 2), hours(48, "2001-01-01 01:00")
    with pytest.raises(InputError, match="Set `accumulation`"):
        days(running, time)
    assert list(days(running, time, accumulation="daily").values()) == [24, 24]
    assert list(days(running, time, accumulation="step").values()) == [300, 300]


def test_era5_with_hours_left_out_is_refused(tmp_path):
    file = saved(new_layout(era5().isel(time=slice(None, None, 3))), tmp_path / "a.nc")
    with pytest.raises(InputError, match=r"a\.nc: there is a value every 3 hours"):
        read(file)
    assert read(file, accumulation="step").values[0, 0] == pytest.approx(SHOWERS[3:25:3].sum())
    file = saved(new_layout(era5([5, 6, 7], step="D")), tmp_path / "b.nc")
    with pytest.raises(InputError, match="one value a day"):
        read(file)
    assert by_date(read(file, accumulation="daily"))["2001-01-01"] == 6


def test_monthly_era5_holds_metres_a_day(tmp_path):
    file = saved(new_layout(era5([2, 3], "2001-01-01 06:00", "MS")), tmp_path / "a.nc")
    assert by_date(read(file)) == {"2001-01-01": 2, "2001-02-01": 3}


def test_rates_are_averaged_and_stamps_can_open_their_step():
    rain, time = [4, 0, 8, 0, 2, 1, 2, 1], hours(8, step="6h")
    assert days(rain, time, "mm/h")["2001-01-01"] == 2.5
    assert days(rain, time, stamps="start") == {"2001-01-01": 12, "2001-01-02": 6}
    assert days(rain, hours(8, "2001-01-01 03:00", "6h"), stamps="middle")["2001-01-01"] == 12
    assert days(rain, hours(8, "2001-01-01 03:00", "6h"), day_ends=27)["2001-01-01"] == 10


def test_bounds_say_what_a_stamp_marks_in_any_calendar(tmp_path):
    dataset = grid(np.array([4, 0, 8, 0]) / 86400, np.arange(4) / 4, units="kg m-2 s-1")
    dataset["time"].attrs = {"units": "days since 2001-02-30", "calendar": "360_day", "bounds": "b"}
    dataset["b"] = (("time", "side"), np.arange(4)[:, None] / 4 + [0, 0.25])
    assert by_date(read(saved(dataset, tmp_path / "a.nc"))) == {"2001-02-30": 3}


@pytest.mark.parametrize(("variable", "wanted"), [("tas", 11.5), ("tasmax", 23), ("tasmin", 0)])
def test_temperature_is_of_the_readings_from_midnight_on(variable, wanted):
    assert days(np.arange(48), hours(48), "degC", variable)["2001-01-01"] == wanted


def test_uneven_or_repeated_stamps_are_refused():
    with pytest.raises(InputError, match="2001-01-01 05:30 breaks the step of 1 h"):
        days(np.ones(25), hours(24).insert(6, pd.Timestamp("2001-01-01 05:30")))
    with pytest.raises(InputError, match="2001-01-01 05:00 occurs twice"):
        days(np.ones(25), hours(24).insert(6, hours(24)[5]))


def test_a_negative_hour_is_not_hidden_in_the_sum(tmp_path):
    rain = SHOWERS.copy()
    rain[3] = -1
    assert np.isnan(read(saved(era5(rain), tmp_path / "a.nc")).values[0, 0])


def zipped(path, **files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def test_a_zip_of_instant_and_accumulated_fields(tmp_path):
    warmth = grid(np.full(73, 280.15), hours(73), "t2m", "K")
    parts = {
        name: saved(new_layout(dataset), tmp_path / "part.nc").read_bytes()
        for name, dataset in (("accum.nc", era5()), ("../instant.nc", warmth))
    }
    file = zipped(tmp_path / "download.nc", **parts)
    assert read(file).values[:, 0] == pytest.approx(TOTALS)
    assert read(file, variable="tas").values[0, 0] == pytest.approx(7)
    with pytest.raises(InputError, match=r"download\.nc.accum\.nc: station S0 is outside"):
        read(file, [(0, 0)])


def test_a_zipped_table_of_hours(tmp_path):
    table = pd.DataFrame({"valid_time": hours(73), "tp": SHOWERS / 1000})
    file = zipped(tmp_path / "a.zip", **{"series.csv": table.to_csv(index=False)})
    assert read(file, units="m").values[:, 0] == pytest.approx(TOTALS)


def test_zips_that_are_too_large_damaged_or_of_no_use(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "SMALL_BYTES", 10**6)
    with pytest.raises(InputError, match="would unpack to 5 MB"):
        read(zipped(tmp_path / "a.zip", **{"a.nc": bytes(5 * 10**6)}))
    with pytest.raises(InputError, match=r"holds no NetCDF, GRIB or table file, but a\.pdf"):
        read(zipped(tmp_path / "b.zip", **{"a.pdf": b"text"}))
    (tmp_path / "c.zip").write_bytes((tmp_path / "a.zip").read_bytes()[:200])
    with pytest.raises(InputError, match=r"c\.zip cannot be unpacked"):
        read(tmp_path / "c.zip")


def test_a_closing_midnight_does_not_move_a_season_into_the_next_year(tmp_path):
    season = era5(np.tile([1.0, 0.0], 92 * 12 + 1)[:-1], "2001-11-01")
    result = by_date(read(saved(season, tmp_path / "a.nc"), period=[2001, 2001]))
    assert (result["2001-11-01"], result["2002-01-31"]) == pytest.approx((12, 12))
