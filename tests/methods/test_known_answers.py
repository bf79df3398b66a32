"""cdft, isimip, mbcn and the options of emos, on made-up series whose right answers are known."""

import numpy as np
import pytest
import xarray as xr
from support import daily

import biasflow
from biasflow.errors import InputError

DAYS = 20 * 365


def series(values, start="1981-01-01"):
    return daily(start, values, "noleap")


def mapped(method, variable, gauge, model, run, **options):
    given = {"observed": series(gauge), "historical": series(model), "variable": variable}
    return biasflow.correct(method, series(run), **given, **{"group": "none"} | options).values


# The model's spread grows from 4 to 5. CDF-t carries over the ratio, and ISIMIP the difference.
@pytest.mark.parametrize(("method", "spread"), [("cdft", 2.5), ("isimip", 3)])
def test_normal_temperatures(method, spread):
    z = np.random.default_rng(0).normal(size=(3, DAYS))
    result = mapped(method, "tas", 10 + 2 * z[0], 14 + 4 * z[1], 17 + 5 * z[2])
    assert (result.mean(), result.std()) == pytest.approx((13, spread), abs=0.12)


def rain(seed, wet, scale):
    rng = np.random.default_rng(seed)
    return (0.1 + rng.gamma(1.2, scale, DAYS)) * (rng.random(DAYS) < wet)


@pytest.mark.parametrize("method", ["cdft", "isimip"])
def test_a_fifth_more_rain_stays_a_fifth_more(method):
    gauge, model = rain(1, 0.3, 5), rain(2, 0.6, 5)
    past, future = (mapped(method, "pr", gauge, model, factor * model) for factor in (1, 1.2))
    assert past.mean() == pytest.approx(gauge.mean(), rel=0.01)
    assert (past > 0).mean() == pytest.approx((gauge > 0).mean(), abs=0.005)
    assert future.mean() / past.mean() == pytest.approx(1.2, abs=0.01)


@pytest.mark.parametrize("method", ["qdm", "dqm", "cdft", "isimip"])
def test_heavier_rain_on_the_same_days_adds_no_wet_days(method):
    gauge, model = rain(1, 0.05, 4), rain(2, 0.4, 1)
    future = mapped(method, "pr", gauge, model, 1.2 * model)
    assert (future > 0).mean() == pytest.approx((gauge > 0).mean(), abs=0.001)


def test_qdm_leaves_a_perfect_model_alone_when_its_dry_days_turn_wet():
    gauge, run = rain(1, 0.2, 5), rain(2, 0.5, 5)
    np.testing.assert_allclose(mapped("qdm", "pr", gauge, gauge, run), run, atol=0.1)  # a trace


def test_isimip_invents_no_extremes_for_a_tail_that_is_not_gamma():
    gauge, model = rain(1, 0.3, 10), rain(2, 0.6, 1)
    model[:3] = 20, 25, 30
    assert mapped("isimip", "pr", gauge, model, model).max() == pytest.approx(gauge.max(), rel=0.02)


# Dry days: 0.7 at the gauge. From 0.4 to 0.7 halves the wet days; from 0.8 to 0.4, the dry ones.
@pytest.mark.parametrize(("before", "after", "wet"), [(0.6, 0.3, 0.15), (0.2, 0.6, 0.65)])
def test_isimip_changes_the_share_of_wet_days_as_the_model_does(before, after, wet):
    result = mapped("isimip", "pr", rain(1, 0.3, 5), rain(2, before, 5), rain(3, after, 5))
    assert (result > 0).mean() == pytest.approx(wet, abs=0.015)


def test_isimip_adds_the_change_of_a_model_that_is_far_too_dry():
    gauge, model = 20 * rain(1, 0.5, 2), rain(1, 0.5, 2)
    result = mapped("isimip", "pr", gauge, model, 3 * model)
    assert result.mean() == pytest.approx(gauge.mean() + 2 * model.mean(), rel=0.01)


@pytest.mark.parametrize("method", ["cdft", "isimip"])
def test_a_window_does_not_take_the_season_for_a_change(method):
    season = 10 * np.sin(np.arange(DAYS) * 2 * np.pi / 365)
    gauge = season + np.random.default_rng(0).normal(size=DAYS)
    result = mapped(method, "tas", gauge, gauge + 3, gauge + 3, group=91, group_step=15)
    np.testing.assert_allclose(result, gauge, atol=0.05)


def test_a_window_on_monthly_series_takes_the_months_around():
    time = xr.date_range("1981-01-01", periods=120, freq="MS")
    model = xr.DataArray(np.zeros(120), {"time": time}, name="tas")
    given = {"observed": model + 3 * (time.month == 1), "historical": model}
    narrow, wide = (biasflow.correct("linear_scaling", model, **given, group=n) for n in (31, 91))
    assert narrow.values[:12].tolist() == [3] + [0] * 11
    assert wide.values[:12].tolist() == [1, 1] + [0] * 9 + [1]


def test_mbcn_gives_the_gauges_correlation_and_qdms_values():
    def pair(seed, correlation):
        cov = [[1, correlation], [correlation, 1]]
        a, b = np.random.default_rng(seed).multivariate_normal([0, 0], cov, DAYS).T
        return xr.Dataset({"pr": series(np.exp(a)), "tas": series(10 + 3 * b)})

    gauge, model, run = pair(1, -0.6), pair(2, 0.3), pair(3, 0.3)
    result = biasflow.correct("mbcn", run, observed=gauge, historical=model, group="none")
    assert float(xr.corr(np.log(result["pr"] + 0.01), result["tas"])) == pytest.approx(
        -0.6, abs=0.06
    )
    given = {"observed": gauge["tas"], "historical": model["tas"], "group": "none"}
    alone = biasflow.correct("qdm", run["tas"], **given)
    np.testing.assert_allclose(np.sort(result["tas"]), np.sort(alone))


def test_one_short_record_does_not_spoil_the_other_variables():
    values = np.random.default_rng(0).normal(size=(2, 2, DAYS))
    values[0, 0, :-730] += 2
    values[0, 1, :-730] = np.nan
    gauge, model = (xr.Dataset({"tas": series(a), "tasmin": series(b - 9)}) for a, b in values)
    result = biasflow.correct("mbcn", model, observed=gauge, historical=model, group="none")
    assert float(result["tas"].mean()) == pytest.approx(1.8, abs=0.05)
    assert "tasmin lacks too many days" in result.attrs["fallbacks"]


def forecasts():
    """A bias of 3 degrees that changes its sign with the season."""
    rng, days = np.random.default_rng(0), 3 * 365
    truth = rng.normal(10, 4, days)
    bias = 3 * np.sin(np.arange(days) * 2 * np.pi / 365)
    members = (truth + bias)[:, None] + rng.normal(0, 0.5, (days, 5))
    model = daily("2001-01-01", members, "noleap", dims=("time", "member")).rename("tas")
    return model, {"observed": series(truth, "2001-01-01"), "historical": model}


def test_seasonal_emos_finds_a_seasonal_bias_once_it_has_a_year():
    model, given = forecasts()
    plain, seasonal = (
        biasflow.correct("emos", model, **given, window="all", seasonal=each)
        for each in (False, True)
    )
    xr.testing.assert_allclose(plain[:360], seasonal[:360])
    errors = [(each.mean("member") - given["observed"])[365:].std() for each in (plain, seasonal)]
    assert errors[0] > 1.5 and errors[1] < 0.25  # five members' noise leaves 0.22


def test_seasonal_emos_fits_no_wave_to_summers_alone():
    model, given = forecasts()
    given["observed"] = given["observed"].where(model["time.season"] == "JJA")
    plain, seasonal = (
        biasflow.correct("emos", model, **given, window="all", seasonal=each)
        for each in (False, True)
    )
    xr.testing.assert_allclose(plain, seasonal)


@pytest.mark.parametrize(("option", "words"), [("seasonal", "a year"), ("damped", "temperature")])
def test_emos_refuses_what_would_do_nothing(option, words):
    model, given = forecasts()
    with pytest.raises(InputError, match=words):
        biasflow.correct("emos", model, **given, **{option: True})
