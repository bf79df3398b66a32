"""qdm and dqm."""

import numpy as np
import pytest
from support import assert_near, daily, r_inputs, random_rain, read_reference

import biasflow

TEMPERATURE_CASES = ["temperature", "lisboa_tas", "navacerrada_tas"]
RAIN_CASES = ["rain", "braganca", "palma", "navacerrada", "geiranger"]


def run(method, simulated, observed, historical, variable, **options):
    simulated, observed, historical = (
        daily("2000-01-01", each) for each in (simulated, observed, historical)
    )
    options = {"variable": variable, "group": "none"} | options
    return biasflow.correct(method, simulated, observed=observed, historical=historical, **options)


def expected(case, role):
    return read_reference(f"downscaler/{case}_expected.csv.gz").query("role == @role")


@pytest.mark.parametrize("case", TEMPERATURE_CASES)
@pytest.mark.parametrize("role", ["mod", "new"])
@pytest.mark.parametrize(
    ("method", "options", "column"),
    [
        ("qdm", {}, "qdm_q100_nojitter"),
        ("dqm", {"detrend": "none"}, "dqm_q100"),
        ("dqm", {}, "dqm_q100_detrend"),
    ],
)
def test_temperature_matches_downscaler(case, role, method, options, column):
    series, theirs = r_inputs("downscaler", case), expected(case, role)[column].to_numpy()
    ours = run(method, series[role], series["obs"], series["mod"], "tas", quantiles=100, **options)
    assert ours.notnull().all()  # R loses an extrapolated value to one missing observation
    assert_near(ours[~np.isnan(theirs)], theirs[~np.isnan(theirs)], 1e-9)


@pytest.mark.parametrize("case", RAIN_CASES)
@pytest.mark.parametrize(
    ("method", "options"), [("qdm", {"like_r": True}), ("dqm", {"detrend": "none"})]
)
def test_rain_matches_the_mean_of_fifty_runs_of_downscaler(case, method, options):
    series, theirs = r_inputs("downscaler", case), expected(case, "new")
    copies = (np.tile(series[role].values[:, None], 50) for role in ("new", "obs", "mod"))
    ours = run(method, *copies, "pr", quantiles=100, wet_threshold=1, **options).values
    centre, sd = (theirs[f"{method}_q100_{part}"].to_numpy() for part in ("mean", "sd"))
    # R's dqm leaves its traces on the dry days, so only the wet ones compare.
    kept = (ours > 0).all(axis=1) if method == "dqm" else np.full(len(ours), True)
    assert kept.mean() > 0.1
    close = np.abs(ours.mean(axis=1) - centre) <= sd + 0.01 * np.maximum(1, centre)
    assert close[kept].mean() >= 0.99
    assert ours[kept].mean() == pytest.approx(centre[kept].mean(), rel=0.005)


def test_qdm_keeps_the_change_of_every_quantile():
    rng = np.random.default_rng(0)
    gauge, past, future = rng.normal([[0], [3], [7]], [[4], [2], [3]], (3, 500))
    corrected = run("qdm", future, gauge, past, "tas")
    np.testing.assert_allclose(
        corrected[np.argsort(future)] - np.sort(gauge), np.sort(future) - np.sort(past), atol=1e-9
    )


def test_qdm_keeps_the_ratio_of_change_of_rain():
    gauge, past = np.random.default_rng(0).gamma(2, [[5], [2]], (2, 300)) + 1
    corrected = run("qdm", 1.3 * past, gauge, past, "pr")
    np.testing.assert_allclose(np.sort(corrected), 1.3 * np.sort(gauge))


@pytest.mark.parametrize("detrend", ["linear", "mean"])
def test_dqm_keeps_a_warming_that_quantile_mapping_would_triple(detrend):
    gauge, past = np.random.default_rng(1).normal([[0], [5]], [[6], [2]], (2, 2000))
    now, then = (run("dqm", past + up, gauge, past, "tas", detrend=detrend) for up in (0, 1.5))
    np.testing.assert_allclose(then - now, 1.5, atol=1e-9)


def test_dqm_keeps_a_trend_within_the_run():
    gauge, past = np.random.default_rng(1).normal([[0], [5]], [[6], [2]], (2, 2000))
    ramp = np.linspace(0, 4, 2000)
    now, then = (run("dqm", past + up, gauge, past, "tas") for up in (0, ramp))
    np.testing.assert_allclose(then - now, ramp, atol=1e-9)


@pytest.mark.parametrize("method", ["qdm", "dqm"])
@pytest.mark.parametrize("wet_threshold", [0, 0.1])
@pytest.mark.parametrize("model_wet", [0.15, 0.9])
def test_dry_days_come_back_as_zeros_in_the_gauges_share(method, wet_threshold, model_wet):
    gauge, model = random_rain(1, 4000, 0.4), random_rain(2, 4000, model_wet)
    corrected = run(method, model, gauge, model, "pr", wet_threshold=wet_threshold).values
    assert not ((corrected > 0) & (corrected < 0.999 * wet_threshold)).any()
    assert (corrected > 0).mean() == pytest.approx((gauge > wet_threshold).mean(), abs=0.03)
    assert corrected.mean() == pytest.approx(gauge.mean(), rel=0.05)


def test_qdm_caps_the_ratio_where_the_training_quantile_is_dry():
    gauge, model = np.full(100, 5.0), np.r_[np.zeros(95), 1:6]
    corrected = run("qdm", np.r_[0.0001, np.linspace(3, 4, 99)], gauge, model, "pr").values
    assert corrected[0] <= 10
    np.testing.assert_allclose(corrected[1:90], 10)


@pytest.mark.parametrize("method", ["qdm", "dqm"])
def test_a_rainless_model_falls_back(method):
    corrected = run(method, [0.05], np.r_[np.zeros(30), 21], np.zeros(31), "pr")
    assert corrected.values.tolist() == [0.05]
    assert "no wet day" in corrected.attrs["fallbacks"]


@pytest.mark.parametrize("method", ["qdm", "dqm"])
def test_a_station_gets_the_same_result_alone_as_among_others(method):
    series = [daily("2000-01-01", random_rain(s, (400, 3)), station=list("abc")) for s in range(3)]
    for place, each in enumerate(series):
        each[place : place + 40 : 3, 1] = np.nan

    def at(stations):
        run, gauge, model = (each.sel(station=stations) for each in series)
        return biasflow.correct(method, run, observed=gauge, historical=model, variable="pr")

    np.testing.assert_allclose(at(["b"]), at(list("abc")).sel(station=["b"]), atol=1e-9)
