"""What the engine does for every method: groups, gaps, members and thin samples."""

import numpy as np
import pytest
import xarray as xr
from support import daily, random_rain

import biasflow
from biasflow.errors import InputError

nan = np.nan


def scaled(simulated, observed, historical=None, method="linear_scaling", **options):
    historical = simulated if historical is None else historical
    options = {"variable": "pr"} | options
    return biasflow.correct(method, simulated, observed=observed, historical=historical, **options)


def own_method(folder, body):
    file = folder / "mine.py"
    file.write_text(f"import numpy as np\n\n{body}\n")
    return {"method": "mine", "file": file}


def test_each_month_gets_its_own_factor():
    result = scaled(daily("2000-01-30", [2, 6, 1, 3]), daily("2000-01-30", [1, 3, 6, 6]))
    assert result.values.tolist() == [1, 3, 3, 9]


@pytest.mark.parametrize("calendar", ["standard", "noleap", "360_day"])
def test_a_summer_gets_the_factors_of_summer(calendar):
    observed = daily("2001-01-01", np.ones(365))
    observed = observed * observed["time.month"]
    summer = daily("2050-06-01", np.ones(90), calendar)
    result = scaled(summer, observed, daily("2001-01-01", np.ones(360), calendar))
    np.testing.assert_array_equal(result, summer["time.month"])
    assert result["time"].equals(summer["time"])


def test_a_window_reaches_over_new_year():
    observed = daily("2001-01-01", np.r_[np.zeros(364), 31.0])
    result = scaled(daily("2001-01-01", np.zeros(365)), observed, variable="tas", group=31)
    assert result.values.tolist() == [1] * 15 + [0] * 334 + [1] * 16


def test_gaps_are_left_out_of_the_fit_and_stay_gaps():
    result = scaled(daily("2000-01-01", [1, nan, 3]), daily("2000-01-01", [4, 4, nan]))
    np.testing.assert_array_equal(result, [2, nan, 6])


def test_pooled_members_share_one_fit_and_stay_apart():
    model = daily("2000-01-01", [[1, 0], [1, 0], [1, 0], [1, 0], [0, 6]], dims=("time", "member"))
    observed = daily("2000-01-01", [2] * 5)
    np.testing.assert_allclose(scaled(model, observed, members="pooled"), 2 * model)
    np.testing.assert_allclose(scaled(model, observed).mean("time"), [2, 2])


def test_stations_are_matched_by_id_and_the_layout_is_kept():
    model = daily("2000-01-01", [[1, 1], [3, 3]], station=["000212", "Amos"]).T
    observed = daily("2000-01-01", [[6, 4, 9], [6, 4, 9]], station=["Amos", "000212", "spare"])
    result = scaled(model, observed)
    assert result.dims == ("station", "time")
    assert result.values.tolist() == [[2, 6], [3, 9]]


def test_dates_may_come_in_any_order():
    model = daily("2000-01-30", [2, 6, 1, 3])[::-1]
    result = scaled(model, daily("2000-01-30", [1, 3, 6, 6]))
    assert result.values.tolist() == [9, 3, 3, 1]
    assert result["time"].equals(model["time"])


def test_daily_gauges_meet_a_monthly_model_as_monthly_means():
    observed = daily("2001-01-01", [4] * 31 + [9] * 28)
    model = xr.DataArray([2.0, 3.0], {"time": xr.date_range("2001-01", periods=2, freq="MS")})
    assert scaled(model, observed).values.tolist() == [4, 9]
    middles = model.assign_coords(time=model["time"] + np.timedelta64(14, "D"))
    assert scaled(middles, observed).equals(middles.copy(data=[4, 9]))
    with pytest.raises(InputError, match="loci needs daily series"):
        scaled(model, observed, method="loci")


@pytest.mark.parametrize(
    "method", ["linear_scaling", "loci", "power_transform", "distribution_mapping"]
)
def test_thin_samples_fall_back_and_are_listed(method):
    dry, shower = daily("2000-07-01", np.zeros(21)), daily("2000-07-01", [21] + [0] * 20)
    drop = daily("2050-07-01", [0.05])
    result = scaled(drop, shower, dry, method)
    assert result.values.tolist() == [0.05]
    assert "July" in result.attrs["fallbacks"]
    assert scaled(drop, dry, shower, method).values.tolist() == [0]
    assert scaled(drop, shower, dry + 1e-9, method).values.tolist() == [5]


def test_one_thin_station_leaves_the_others_of_its_batch_alone():
    model = daily("2000-01-01", [[1, 0, 2, 1, 4]] * 3, station=list("abcde"))
    observed = daily("2000-01-01", [[2, 2, 2, nan, 2]] * 3, station=list("abcde"))
    result = scaled(model, observed)
    assert result[0].values.tolist() == [2, 0, 2, 1, 2]
    assert [note[0] for note in result.attrs["fallbacks"].split("uncorrected, ")] == ["b", "d"]


def test_random_steps_depend_on_the_seed_and_the_station_alone(tmp_path):
    noisy = own_method(
        tmp_path,
        "def correct(simulated, *, observed, historical, rng):\n"
        "    return simulated + rng.random(simulated.size)",
    )
    rain = daily("2000-01-01", random_rain(0, (90, 3)), station=list("abc"))
    together = scaled(rain, rain, **noisy)
    assert together.sel(station=["c"]).equals(scaled(rain.sel(station=["c"]), rain, rain, **noisy))
    assert not together.equals(scaled(rain, rain, seed=1, **noisy))


def test_a_method_cannot_alter_its_inputs_or_return_infinity(tmp_path):
    wild = own_method(
        tmp_path,
        "def correct(simulated, *, observed, historical):\n"
        "    observed *= 3\n"
        "    simulated *= np.inf\n"
        "    return simulated",
    )
    model, observed = daily("2000-01-01", [1, 3]), daily("2000-01-01", [4, 4])
    result = scaled(model, observed, **wild)
    assert result.values.tolist() == [2, 6]
    assert "not finite" in result.attrs["fallbacks"]
    assert (model.values.tolist(), observed.values.tolist()) == ([1, 3], [4, 4])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "linear_scalling"}, "Did you mean 'linear_scaling'"),
        ({"grup": "none"}, "Did you mean 'group'"),
        ({"group": "months"}, "Did you mean 'month'"),
        ({"group": 0}, "group is 0"),
        ({"method": "loci", "wet_threshold": "a lot"}, "must be a number"),
        ({"method": "loci", "variable": "tas"}, "loci corrects pr, not tas"),
        ({"variable": "rain"}, "unknown variable"),
    ],
)
def test_wrong_arguments_are_named(options, message):
    rain = daily("2000-01-01", [1, 2])
    with pytest.raises(InputError, match=message):
        scaled(rain, rain, **options)


def test_other_types_are_refused_and_unlike_units_are_pointed_out(caplog):
    rain = daily("2000-01-01", [1, 2])
    with pytest.raises(InputError, match="observed is a Dataset"):
        scaled(rain, rain.to_dataset(name="pr"))
    scaled(rain, rain, variable="tas")
    assert not caplog.text
    scaled(rain + 273.15, rain, variable="tas")
    assert "Convert all three series to degC" in caplog.text


@pytest.mark.parametrize("method", ["linear_scaling", "eqm", "pqm", "gpqm", "qdm"])
def test_thin_rows_of_a_batch_get_what_they_would_get_alone(method):
    shares = {"wet": 0.4, "dry": 0, "seldom": 0.002, "few": 0.02}
    gauges = np.stack([random_rain(1, 1500, wet) for wet in shares.values()], axis=1)
    observed = daily("2001-01-01", gauges, station=list(shares)).rename("pr")
    model = observed.copy(data=random_rain(2, gauges.shape, 0.6))
    together = biasflow.correct(method, model, observed=observed, historical=model)
    for station in shares:
        run = model.sel(station=[station])
        alone = biasflow.correct(method, run, observed=observed, historical=run)
        np.testing.assert_allclose(together.sel(station=[station]), alone, rtol=1e-9)
    assert not together.sel(station="dry").any()


@pytest.mark.parametrize("method", ["eqm", "cdft", "delta_change"])
def test_large_arrays_give_what_small_ones_do(method, monkeypatch):
    run, gauge, model = (
        daily("2001-01-01", random_rain(seed, shape), station=list("abc"))
        for seed, shape in enumerate([(1200, 3, 2), (1500, 3), (1500, 3, 2)])
    )
    given = {"observed": gauge, "historical": model, "variable": "pr", "group": 61}
    small = biasflow.correct(method, run, **given, group_step=30)
    monkeypatch.setattr("biasflow.engine.apply.LARGE", 0)
    np.testing.assert_allclose(biasflow.correct(method, run, **given, group_step=30), small)
