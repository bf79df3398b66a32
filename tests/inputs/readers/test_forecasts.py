"""Forecasts in GRIB, and in NetCDF with axes of start and step."""

import eccodes
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from model_files import by_date, grib, message, read, saved

from biasflow.errors import InputError


def run(start, member=0, scale=1, steps=range(0, 73, 6)):
    """Totals since the start of `scale` mm an hour on day 1, twice that on day 2, and so on."""
    total = np.append(0, np.repeat([1, 2, 3], 24).cumsum()) * scale
    return [message(total[step], start, (0, step), member) for step in steps]


def test_the_lead_picks_the_day_of_each_forecast(tmp_path):
    file = grib(tmp_path / "a.grib", run("2010-01-02", scale=2) + run("2010-01-01"))
    assert by_date(read(file, kind="ensemble")) == {"2010-01-01": 24, "2010-01-02": 48}
    second = {"2010-01-02": 48, "2010-01-03": 96}
    assert by_date(read(file, kind="ensemble", lead_days=2)) == second
    assert by_date(read(file, spec={"lead_days": 2})) == second
    assert by_date(read(file, kind="ensemble", day_ends=30))["2010-01-01"] == 18 + 12
    assert by_date(read(file, kind="ensemble", day_ends=6))["2010-01-02"] == 18 + 12
    with pytest.raises(InputError, match=r"0-6, 0-12, .* no whole day 4"):
        read(file, kind="ensemble", lead_days=4)


def test_only_the_steps_that_bound_the_day_are_needed(tmp_path):
    file = grib(tmp_path / "a.grib", run("2010-01-01", steps=[48, 72]))
    assert by_date(read(file, kind="ensemble", lead_days=3)) == {"2010-01-03": 72}
    with pytest.raises(InputError, match="no whole day 2"):
        read(file, kind="ensemble", lead_days=2)


def test_members_come_from_any_file_and_absent_ones_are_gaps(tmp_path):
    control = run("2010-01-01", steps=[24]) + run("2010-01-02", steps=[24])
    others = run("2010-01-01", 2, 3, [24]) + run("2010-01-01", 1, 2, [24]) + control[:1]
    result = read([grib(tmp_path / "pf", others), grib(tmp_path / "cf", control)], kind="ensemble")
    assert result["member"].values.tolist() == [0, 1, 2]
    np.testing.assert_array_equal(result[:, 0], [[24, 48, 72], [24, np.nan, np.nan]])


def test_two_models_in_one_input_are_refused(tmp_path):
    files = [grib(tmp_path / f"{n}.grib", run("2010-01-01", scale=n)) for n in (1, 2)]
    with pytest.raises(InputError, match=r"1\.grib, .*2\.grib: member 0 .* two different fields"):
        read(files, kind="ensemble")


def test_noon_starts_are_members_of_the_next_whole_day(tmp_path):
    file = grib(tmp_path / "a.grib", run("2010-01-01 12:00") + run("2010-01-02"))
    result = read(file, kind="ensemble")
    assert result["member_name"].values.tolist() == ["T00", "T12"]
    assert by_date(result) == {"2010-01-02": [24, 12 + 24]}


def test_rain_is_found_beside_instant_fields_and_an_absent_variable_is_named(tmp_path):
    warmth = [message(273.15 + step, hours=(step, step), name="2t") for step in range(0, 25, 6)]
    file = grib(tmp_path / "a.grib", warmth + run("2010-01-01", steps=[6, 12, 18, 24]))
    assert by_date(read(file, kind="ensemble")) == {"2010-01-01": 24}
    assert read(file, variable="tas", kind="ensemble").item() == pytest.approx(15, abs=1e-4)
    with pytest.raises(InputError, match=r"unknown variable 'mx2t'.*Valid: 2t, tp"):
        read(file, variable="tasmax")


def test_the_maximum_is_over_the_days_steps(tmp_path):
    peaks = zip(range(6, 31, 6), [280, 290, 285, 270, 300], strict=True)
    fields = [message(peak, hours=(end - 6, end), name="mx2t6") for end, peak in peaks]
    result = read(grib(tmp_path / "a.grib", fields), variable="tasmax", kind="ensemble")
    assert result.item() == pytest.approx(290 - 273.15)


def test_rates_and_buckets_that_empty_every_six_hours(tmp_path):
    spans = [(begin, begin + length) for begin in range(0, 24, 6) for length in (3, 6)]
    amounts = [1, 3, 0, 0, 2, 2, 4, 5]
    buckets = [message(mm, hours=span) for mm, span in zip(amounts, spans, strict=True)]
    rates = [
        message(mm / (end - begin) / 3600, hours=(begin, end), name="prate")
        for mm, (begin, end) in zip(amounts, spans, strict=True)
    ]
    for fields in (buckets, rates):
        assert read(grib(tmp_path / "a", fields), kind="ensemble").item() == pytest.approx(10)


def test_a_total_may_fall_by_packing_only(tmp_path):
    def second_day(total):
        file = grib(tmp_path / "a", [message(5), message(total, hours=(0, 48))])
        return read(file, kind="ensemble", lead_days=2).item()

    assert second_day(4.97) == 0
    with pytest.raises(InputError, match="falls by 3 mm at 2010-01-03"):
        second_day(2)


def test_lagged_seasonal_starts_are_aligned_by_valid_date(tmp_path):
    starts = {"2010-10-30": 1, "2010-10-31": 10, "2011-10-31": 5}
    fields = [field for start, scale in starts.items() for field in run(start, scale=scale)]
    result = read(grib(tmp_path / "a.grib", fields), kind="seasonal")
    assert result["member_name"].values.tolist() == ["1030T00", "1031T00"]
    assert by_date(result)["2010-11-01"] == [72, 480]
    np.testing.assert_array_equal(by_date(result)["2011-11-01"], [np.nan, 240])
    with pytest.raises(InputError, match="start in the months 4, 10"):
        read(grib(tmp_path / "b.grib", fields + run("2010-04-01")), kind="seasonal")


def test_the_short_forecasts_of_a_reanalysis_are_put_end_to_end(tmp_path):
    mm = np.random.default_rng(1).gamma(0.5, 1, 36)
    fields = [
        message(
            value / 1000, start, (step, step + 1), name="tp_metres", sample="regular_ll_sfc_grib1"
        )
        for start, values in zip(
            pd.date_range("2009-12-31 18:00", periods=3, freq="12h"), mm.reshape(3, 12), strict=True
        )
        for step, value in enumerate(values)
    ]
    assert by_date(read(grib(tmp_path / "a", fields))) == pytest.approx(
        {"2010-01-01": mm[6:30].sum()}, abs=1e-4
    )
    with pytest.raises(InputError, match="no whole day"):
        read(grib(tmp_path / "b", fields[5::6]))
    analyses = [
        message(273.15 + time.hour, time, (0, 0), name="2t")
        for time in pd.date_range("2010-01-01", periods=4, freq="6h")
    ]
    assert read(grib(tmp_path / "c", analyses), variable="tas").item() == pytest.approx(9, abs=1e-4)


@pytest.mark.parametrize("sample", ["regular_gg_sfc_grib2", "reduced_gg_pl_32_grib2"])
def test_gaussian_grids_give_a_plane_back(tmp_path, sample):
    def plane(lon, lat):
        return 300 + lat + np.where(lon > 180, lon - 360, lon) / 2

    points = np.array([(50.3, 36.1), (-0.4, -20), (-70, 60)])
    file = grib(tmp_path / "a.grib", [message(plane, sample=sample)])
    result = read(file, points, method="bilinear").values[0]
    assert result == pytest.approx(plane(*points.T), abs=1e-3)
    assert read(file, points, method="idw").values[0] == pytest.approx(result, abs=1)


def test_a_rotated_grid_in_grib(tmp_path):
    keys = {"latitudeOfSouthernPoleInDegrees": -40, "longitudeOfSouthernPoleInDegrees": 10}
    keys |= {"latitudeOfFirstGridPointInDegrees": 1, "latitudeOfLastGridPointInDegrees": 0}
    keys |= {"longitudeOfFirstGridPointInDegrees": 0, "longitudeOfLastGridPointInDegrees": 1}
    field = message([1, 2, 3, 4], sample="rotated_ll_sfc_grib2", **keys)
    assert read(grib(tmp_path / "a", [field]), [(10, 50), (10, 51)]).values.tolist() == [[3, 1]]


def test_a_level_of_grib_is_chosen(tmp_path):
    fields = [message(mm, typeOfLevel="isobaricInhPa", level=mm) for mm in (850, 500)]
    file = grib(tmp_path / "a", fields)
    name = eccodes.codes_get(eccodes.codes_new_from_message(fields[0]), "shortName")
    assert read(file, level=500, spec={"variable": name}, units="mm").item() == 500
    with pytest.raises(InputError, match="no such field at level 700"):
        read(file, level=700, spec={"variable": name})


def test_masked_cells_of_grib_are_left_out(tmp_path):
    file = grib(tmp_path / "a", [message([2, 4, 9999, 6], bitmapPresent=1)])
    assert read(file, [(50.5, 36.5)], method="bilinear").item() == pytest.approx(4)


def test_grib_that_is_cut_short_or_is_none(tmp_path):
    file = grib(tmp_path / "a.grib", [message(1), message(2, hours=(0, 48))[:-20]])
    with pytest.raises(InputError, match=r"a\.grib cannot be read as GRIB after message 1"):
        read(file)
    with pytest.raises(InputError, match=r"b\.grib holds no GRIB"):
        read(grib(tmp_path / "b.grib", [b"<html>Not found</html>"]))


def forecasts(values, units="kg m**-2"):
    """Two starts, three steps and two members, as cfgrib lays them out."""
    values = np.multiply.outer([1, 10], np.multiply.outer([1, 2], values))
    coords = {
        "number": [1, 2],
        "time": pd.date_range("2010-01-01", periods=2),
        "step": pd.to_timedelta([24, 48, 72], "h"),
    }
    array = xr.DataArray(values.astype(float), coords, attrs={"units": units})
    array = array.expand_dims(latitude=[36.0], longitude=[50.0])
    array["time"].attrs["standard_name"] = "forecast_reference_time"
    return array.assign_coords(valid_time=array["time"] + array["step"]).to_dataset(name="tp")


@pytest.mark.parametrize(
    "dataset",
    [
        forecasts([1, 4, 6]),
        forecasts([1, 3, 2]),
        forecasts([1, 3, 5], "mm/day"),
        forecasts([1, 4, 6]).rename(time="forecast_reference_time", step="forecast_period"),
    ],
)
def test_netcdf_with_start_and_step(tmp_path, dataset):
    result = read(saved(dataset, tmp_path / "a.nc"), kind="ensemble", lead_days=2)
    assert by_date(result) == {"2010-01-02": [3, 30], "2010-01-03": [6, 60]}


def test_netcdf_with_one_start_or_one_step_to_a_file(tmp_path):
    dataset, wanted = forecasts([1, 4, 6]), {"2010-01-01": [1, 10], "2010-01-02": [2, 20]}
    files = [saved(dataset.isel(time=n), tmp_path / f"{n}.nc") for n in range(2)]
    assert by_date(read(files, kind="ensemble")) == wanted
    assert by_date(read(saved(dataset.isel(step=0), tmp_path / "a.nc"), kind="ensemble")) == wanted


def test_era5_by_start_and_step_with_hours_left_out_is_refused(tmp_path):
    dataset = forecasts([3, 1, 2], "m").assign_coords(step=pd.to_timedelta([8, 16, 24], "h"))
    with pytest.raises(InputError, match="a value every 8 hours"):
        read(saved(dataset, tmp_path / "a.nc"))
