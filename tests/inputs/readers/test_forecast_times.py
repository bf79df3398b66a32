"""The same forecasts in every layout of NetCDF give the same days or months."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from model_files import by_date, grid, read, saved
from support import shared

import biasflow
from biasflow.errors import InputError

STARTS = pd.date_range("2010-01-01", periods=3)
HOURS = np.arange(3, 73, 3)
RAIN = np.random.default_rng(0).gamma(0.8, 2, (3, len(HOURS)))  # by start and step of 3 hours
DAYS = RAIN.reshape(3, 3, 8).sum(axis=2)
SECOND_DAY = {f"2010-01-0{n + 2}": DAYS[n, 1] for n in range(3)}
BUCKETS = RAIN.reshape(3, -1, 2).cumsum(axis=2).reshape(3, -1)
BEGIN = (HOURS - 1) // 6 * 6
SINCE = {"units": "hours since 2010-01-01"}


def point(values, dims, units="mm", **coords):
    coords |= {"lon": 50.0, "lat": 36.0}
    return xr.Dataset({"pr": (dims, values, {"units": units})}, coords)


def by_step(values, **coords):
    step = ("step", HOURS, {"units": "hours"})
    return point(values, ("init", "step"), **{"init": STARTS, "step": step} | coords)


def with_bounds(name, attrs, lower, upper):
    return {name: (name, upper, attrs | {"bounds": "b"}), "b": ((name, "n"), np.c_[lower, upper])}


def each_start(values, bounds=False):
    for n, start in enumerate(STARTS):
        time = {"time": ("time", HOURS + 24 * n, SINCE)}
        time = with_bounds("time", SINCE, BEGIN + 24 * n, HOURS + 24 * n) if bounds else time
        yield point(values[n], "time", reftime=start, **time)


RANGES = [f"{begin}-{end}" for begin, end in zip(BEGIN, HOURS, strict=True)]
VALID = (("reftime", "n"), HOURS + 24 * np.arange(3)[:, None], SINCE)
END_TO_END = {"time": ("n", VALID[1].ravel(), SINCE), "reftime": ("n", STARTS.repeat(len(HOURS)))}
WGRIB2 = {"reference_time_type": 3}
LAYOUTS = {
    "stepRange": [by_step(BUCKETS, stepRange=("step", RANGES))],
    "an axis of ranges": [by_step(BUCKETS, step=RANGES)],
    "an axis stepRange": [by_step(BUCKETS, step=RANGES).rename(step="stepRange")],
    "stepRange as an attribute": [
        by_step(BUCKETS).isel(step=n)["pr"].assign_attrs(GRIB_stepRange=RANGES[n])
        for n in range(8, 16)
    ],
    "startStep": [by_step(BUCKETS, startStep=("step", BEGIN))],
    "bounds of the lead": [by_step(BUCKETS, **with_bounds("step", {"units": "h"}, BEGIN, HOURS))],
    "a file for each step": [
        by_step(BUCKETS, stepRange=("step", RANGES)).isel(step=n) for n in range(8, 16)
    ],
    "a file for each start": list(each_start(RAIN)),
    "a start on its own axis": [
        each.drop_vars("reftime")
        .rename(time="time1")
        .assign(reftime=("one", [each["reftime"].values]))
        for each in each_start(RAIN)
    ],
    "valid times and leads": [
        each.drop_vars("reftime").assign_coords(lead=("time", HOURS, {"units": "hours"}))
        for each in each_start(RAIN)
    ],
    "running totals": list(each_start(RAIN.cumsum(axis=1))),
    "bounds of the valid time": list(each_start(BUCKETS, bounds=True)),
    "a table of valid times": [point(RAIN, ("reftime", "n"), reftime=STARTS, time=VALID)],
    "starts end to end": [point(RAIN.ravel(), "n", **END_TO_END)],
    "wgrib2": [
        point(
            RAIN[n],
            "time",
            time=("time", HOURS + 24 * n, SINCE | WGRIB2 | {"reference_time": 24 * n}),
        )
        for n in range(3)
    ],
    "days from 0": [
        point(DAYS, ("init", "lead"), init=STARTS, lead=("lead", [0, 1, 2], {"units": "days"}))
    ],
    "the middle of days": [
        point(DAYS, ("init", "L"), init=STARTS, L=("L", [0.5, 1.5, 2.5], {"units": "days"}))
    ],
    "dated days": [
        point(DAYS[n], "time", "mm/day", reftime=start, time=pd.date_range(start, periods=3))
        for n, start in enumerate(STARTS)
    ],
}


def files_of(datasets, folder):
    return [saved(each, folder / f"{n}.nc") for n, each in enumerate(datasets)]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_day_of_the_lead(tmp_path, layout):
    result = read(files_of(LAYOUTS[layout], tmp_path), kind="ensemble", lead_days=2)
    assert by_date(result) == pytest.approx(SECOND_DAY, abs=1e-5)


def test_buckets_that_are_not_marked_need_the_setting(tmp_path):
    file = saved(by_step(BUCKETS), tmp_path / "a.nc")
    with pytest.raises(InputError, match="`accumulation: 6`"):
        read(file, kind="ensemble", lead_days=2)
    result = read(file, kind="ensemble", lead_days=2, accumulation=6)
    assert by_date(result) == pytest.approx(SECOND_DAY, abs=1e-5)

    time = pd.date_range("2010-01-01 03:00", periods=BUCKETS.size, freq="3h")
    file = saved(grid(BUCKETS.ravel(), time, units="mm"), tmp_path / "b.nc")
    with pytest.raises(InputError, match="`accumulation: 6`"):
        read(file)
    assert read(file, accumulation=6).values[:9, 0] == pytest.approx(DAYS.ravel())


def test_buckets_of_a_reanalysis_go_by_their_bounds(tmp_path):
    series = point(BUCKETS[0], "time", **with_bounds("time", SINCE, BEGIN, HOURS))
    assert read(saved(series, tmp_path / "a.nc")).values[:, 0] == pytest.approx(DAYS[0])


def test_one_forecast_of_days_is_dated_by_its_first_value_or_by_the_setting(tmp_path):
    def second_day(values, **settings):
        file = saved(point(values, "time", reftime=STARTS[0], time=STARTS), tmp_path / "a.nc")
        return read(file, kind="ensemble", lead_days=2, **settings).item()

    assert second_day([1.0, 2, 3]) == 2
    with pytest.raises(InputError, match="`stamps: start`"):
        second_day([0.0, 5, 3])
    assert [second_day([0.0, 5, 3], stamps=each) for each in ("start", "end")] == [5, 3]


def test_leads_without_units_name_the_settings_that_read_them(tmp_path):
    file = saved(point(DAYS, ("time", "lead"), time=STARTS, lead=[1, 2, 3]), tmp_path / "a.nc")
    study = {"kind": "ensemble", "lead_days": 2, "lead_units": "days"}
    with pytest.raises(InputError, match=r"`lead_units`.*`time_is`"):
        read(file, kind="ensemble")
    assert by_date(read(file, time_is="start", **study)) == pytest.approx(SECOND_DAY, abs=1e-5)
    as_dated = dict(zip(STARTS.astype(str), DAYS[:, 1], strict=True))
    assert by_date(read(file, time_is="valid", **study)) == pytest.approx(as_dated, abs=1e-5)


@pytest.mark.parametrize(
    ("dataset", "settings"),
    [
        (grid([1, 2, 3], STARTS), {"lead_days": 2}),
        (grid([1, 2, 3], STARTS), {"lead_months": 1}),
        (by_step(RAIN), {"lead_months": 1}),
        (by_step(RAIN), {"lead_units": "days"}),
        (by_step(RAIN), {"time_is": "valid"}),
        (LAYOUTS["stepRange"][0], {"stamps": "start"}),
        (LAYOUTS["dated days"][0], {"accumulation": "run"}),
    ],
)
def test_a_setting_that_cannot_be_honoured_is_refused(tmp_path, dataset, settings):
    with pytest.raises(InputError, match=f"`{next(iter(settings))}`"):
        read(saved(dataset, tmp_path / "a.nc"), kind="ensemble", spec=settings)


NOVEMBERS = pd.to_datetime(["2000-11-01", "2001-11-01"])
MEANS = np.array([[1.0, 2, 3], [4, 5, 6]])
WINTERS = {"2000-11-01": 1, "2000-12-01": 2, "2001-01-01": 3}
WINTERS |= {"2001-11-01": 4, "2001-12-01": 5, "2002-01-01": 6}


def months(name, values, units, starts=NOVEMBERS):
    coords = {"forecast_reference_time": starts, name: (name, values, {"units": units})}
    return point(MEANS, tuple(coords), "mm/day", **coords)


@pytest.mark.parametrize(
    "datasets",
    [
        [months("forecastMonth", [1, 2, 3], "1")],
        [months("forecastMonth", [1, 2, 3], "1", NOVEMBERS - pd.Timedelta(days=6))],
        [months("forecastMonth", [1, 2, 3], "1").isel(forecastMonth=n) for n in range(3)],
        [months("L", [0.5, 1.5, 2.5], "months")],
        [months("lead", [0, 1, 2], "months")],
        [months("step", [30, 61, 92], "days")],
        [
            point(row, "time", "mm/day", reftime=at, time=pd.date_range(at, periods=3, freq="MS"))
            for row, at in zip(MEANS, NOVEMBERS, strict=True)
        ],
    ],
)
def test_monthly_means_are_dated_by_the_month_that_is_forecast(tmp_path, datasets):
    files = files_of(datasets, tmp_path)
    assert by_date(read(files, kind="seasonal")) == WINTERS
    assert list(by_date(read(files, kind="seasonal", lead_months=1)).values()) == [2, 3, 5, 6]


def test_months_that_may_count_from_0_or_1_or_are_of_several_leads_need_a_setting(tmp_path):
    file = saved(months("lead", [1, 2, 3], "months"), tmp_path / "a.nc")
    with pytest.raises(InputError, match="`stamps: end` if 1"):
        read(file, kind="seasonal")
    assert by_date(read(file, kind="seasonal", stamps="end")) == WINTERS
    starts = pd.to_datetime(["2000-01-01", "2000-03-01"])
    file = saved(months("forecastMonth", [1, 2, 3], "1", starts), tmp_path / "b.nc")
    with pytest.raises(InputError, match="Choose one with `lead_months`"):
        read(file, kind="seasonal")
    assert by_date(read(file, kind="seasonal", lead_months=1)) == {"2000-02-01": 2, "2000-04-01": 5}


def test_a_first_record_of_no_length_is_dropped_and_stamps_may_end_days(tmp_path):
    bounds = with_bounds("time", SINCE, [0, 0, 24], [0, 24, 48])
    wanted = {"2010-01-01": 1, "2010-01-02": 2}
    assert by_date(read(saved(point([9, 1, 2], "time", **bounds), tmp_path / "a.nc"))) == wanted
    assert by_date(read(saved(grid([1, 2], STARTS[1:]), tmp_path / "b.nc"), stamps="end")) == wanted


def test_a_monthly_amount_that_is_called_a_mean(tmp_path):
    dataset = grid([3.1, 2.8], pd.date_range("2001", periods=2, freq="MS"), units="mm")
    dataset["pr"].attrs["cell_methods"] = "time: sum within days time: mean over days"
    assert read(saved(dataset, tmp_path / "a.nc")).values[:, 0] == pytest.approx([3.1, 2.8])
    dataset["pr"].attrs["cell_methods"] = "time: mean"
    with pytest.raises(InputError, match="Set `units` to mm/day"):
        read(file := saved(dataset, tmp_path / "b.nc"))
    assert read(file, units="mm/month").values[:, 0] == pytest.approx([0.1, 0.1])


def test_a_real_forecast_of_valid_times():
    file = shared("data/formats/models/eccc_geps_watershed.nc")
    rain = read(file, kind="ensemble", lead_days=3)
    assert list(by_date(rain)) == ["2020-12-12"]
    assert (rain.size, rain.sum()) == (20, pytest.approx(15.182, abs=0.01))
    warmth = read(file, variable="tas", kind="ensemble", lead_days=3)
    assert warmth.sum() == pytest.approx(-195.036, abs=0.01)


def test_real_leads_beside_valid_dates():
    file = shared("data/frankfurt_leads/ecmwf_pr.nc")
    ours = read(file, kind="ensemble", lead_days=4, lead_units="days", time_is="valid")
    theirs = xr.load_dataset(file)["pr"].sel(lead=4)
    assert ours["member_name"].values.tolist() == theirs["member_name"].values.tolist()
    assert (ours["time"].values == theirs["time"].values).all()
    np.testing.assert_allclose(ours[:, 0], np.maximum(theirs, 0), atol=1e-5)


def test_real_means_of_days_in_mm():
    file = shared("data/formats/models/pr_CMIP5_rcp26_mon_200601-210012.nc")
    assert read(file, [(21, -89)]).sum() == pytest.approx(6042.44, abs=0.05)


def test_real_totals_of_a_season():
    file = shared("data/formats/models/SEAS51c.PRCP.nc")
    rain = read(file, [(2.5, 13.5)], kind="seasonal")[:, 0]
    totals = (rain * rain["time"].dt.days_in_month).groupby("time.year").sum()
    assert set(rain["time"].dt.month.values) == {6, 7, 8, 9}
    assert totals[:3].values == pytest.approx([423.658, 456.171, 355.965], abs=1e-3)
    assert totals.sum() == pytest.approx(16729.529, abs=0.01)
    with pytest.raises(InputError, match="covers 122 days"):
        read(file, [(2.5, 13.5)])


def test_a_seasons_days_keep_their_dates_beside_their_starts(tmp_path):
    days = pd.date_range("2001-12-01", periods=90)
    starts = np.repeat(pd.to_datetime(["2001-10-08 00:00", "2001-10-08 06:00"]).to_numpy(), 90)
    coords = {"member": [1, 2], "time": days, "lat": [0.0, 2], "lon": [0.0, 2]}
    rain = xr.DataArray(np.random.default_rng(0).random((2, 90, 2, 2)), coords, name="pr")
    rain = rain.assign_coords(init_time=(("member", "time"), starts.reshape(2, 90)))
    rain.assign_attrs(units="mm").to_netcdf(tmp_path / "f.nc")
    place = pd.DataFrame({"id": ["a"], "lon": 0.0, "lat": 0.0})
    found = biasflow.read(tmp_path / "f.nc", variable="pr", stations=place, kind="seasonal")
    np.testing.assert_array_equal(found["time"], days)
    np.testing.assert_allclose(found.squeeze().T, rain[..., 0, 0])
