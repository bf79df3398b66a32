"""eqm, pqm and gpqm: against downscaleR's answers, SciPy's fits and cases worked by hand."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats
from support import (
    assert_fitted,
    assert_near,
    daily,
    r_inputs,
    random_rain,
    read_reference,
    reference,
)

import biasflow
from biasflow.errors import InputError
from biasflow.fitting import pareto
from biasflow.fitting.rows import interpolate, samples

METHODS = ("eqm", "pqm", "gpqm")
RAIN = ("rain", "braganca", "lisboa", "palma", "santiago_cfs", "geiranger")
TEMPERATURE = ("temperature", "lisboa_tas", "navacerrada_tas")
EQM_CALLS = {
    "eqm_none": {"extrapolation": "none"},
    "eqm_const": {},
    "eqm_const_q100": {"quantiles": 100},
}


def against_r(case, method, **options):
    """Our values, R's table of the same, and R's parameters."""
    series = r_inputs("downscaler", case)
    table = read_reference(f"downscaler/{case}_expected.csv.gz")
    fit = read_reference(f"downscaler/{case}_params.csv").set_index("name")["value"]
    if case not in TEMPERATURE:
        options |= {"variable": "pr", "wet_threshold": fit["wet_threshold"]}
        options |= {"like_r": True} if method in ("eqm", "pqm", "gpqm") else {}
    runs = (series[role] for role in table["role"].unique())
    ours = [mapped(method, run, series["obs"], series["mod"], **options) for run in runs]
    return np.concatenate(ours), table, fit


def corrected(method, simulated, observed, historical, **options):
    simulated, observed, historical = (
        daily("1900-01-01", each) for each in (simulated, observed, historical)
    )
    options = {"variable": "tas", "group": "none"} | options
    return biasflow.correct(method, simulated, observed=observed, historical=historical, **options)


def mapped(*arguments, **options):
    return corrected(*arguments, **options).values


@pytest.mark.parametrize("call", EQM_CALLS)
@pytest.mark.parametrize("case", RAIN + TEMPERATURE)
def test_eqm_is_r_but_for_the_lightest_wet_value(case, call):
    ours, table, fit = against_r(case, "eqm", **EQM_CALLS[call])
    trap = np.zeros(len(table), dtype=bool)
    if case in RAIN:
        wet = table["x"] > fit["model_threshold"] + 1e-9
        trap = wet & (table["x"] <= table["x"][wet & (table["role"] == "mod")].min())
    assert_near(ours[~trap], table[call][~trap], 1e-9)
    assert np.diff(ours[np.argsort(table["x"])]).min() >= -1e-12


@pytest.mark.parametrize("case", RAIN + TEMPERATURE)
def test_pqm_is_r(case):
    ours, table, _ = against_r(case, "pqm")
    call, tolerance = ("pqm_gamma", 2e-3) if case in RAIN else ("pqm_normal", 1e-9)
    assert_near(ours, table[call], tolerance)


@pytest.mark.parametrize("case", RAIN)
def test_gpqm_has_the_body_of_r_and_the_sound_tail_of_its_laws(case):
    ours, table, fit = against_r(case, "gpqm")
    body = table["x"] < fit["gpqm_mod_u"]
    assert_near(ours[body], table["gpqm"][body], 2e-4)
    model, gauge = (
        stats.genpareto(*(fit[f"gpqm_{side}_{name}"] for name in ("gpd_shape", "u", "gpd_scale")))
        for side in ("mod", "obs")
    )
    tail = ~body & (model.sf(table["x"]) > 0.01)
    tolerance = 0.05 if fit.filter(like="gpd_shape").min() < -1 else 5e-3
    assert_near(ours[tail], gauge.isf(model.sf(table["x"][tail])), tolerance)


@pytest.mark.parametrize("case", TEMPERATURE)
def test_gpqm_of_temperature_is_r(case):
    ours, table, _ = against_r(case, "gpqm")
    assert_near(ours, table["gpqm"], 5e-3)


@pytest.mark.parametrize("call", [*EQM_CALLS, "pqm_gamma"])
def test_a_model_that_is_too_dry_gets_the_mean_of_the_random_runs_of_r(call):
    ours, table, _ = against_r("navacerrada", call[:3], **EQM_CALLS.get(call, {}))
    theirs, spread = table[f"{call}_mean"], table[f"{call}_sd"]
    # R leaves values between the model's threshold and the wet one as they are, and so dry.
    sound = (table["x"] > 1) | (ours == 0)
    assert (abs(ours - theirs) <= spread + 0.01 * np.maximum(1, theirs))[sound].mean() >= 0.99
    assert ours[sound].mean() == pytest.approx(theirs[sound].mean(), rel=0.005)


@pytest.mark.parametrize(
    ("call", "method", "tolerance"),
    [
        ("scaling", "linear_scaling", 1e-9),
        ("scaling_join", "linear_scaling", 1e-9),
        ("scaling_win", "linear_scaling", 1e-9),
        ("scaling_loo", "linear_scaling", 1e-9),
        ("scaling_loo_join", "linear_scaling", 1e-9),
        ("eqm", "eqm", 1e-9),
        ("eqm_join", "eqm", 1e-9),
        ("eqm_loo", "eqm", 1e-9),
        ("pqm_loo", "pqm", 2e-3),
        ("ptr_loo", "power_transform", 2e-4),
    ],
)
def test_members_windows_and_folds_are_those_of_r(call, method, tolerance):
    table = pd.read_csv(reference("downscaler/braganca_ensemble.csv.gz"), parse_dates=["date"])
    r = table.rename(columns={"date": "time"}).set_index(["time", "member"]).to_xarray()
    gauge, year = (r[name].isel(member=0, drop=True) for name in ("obs", "season_year"))
    options = {"group": 30, "group_step": 10} if "win" in call else {"group": "none"}
    options |= {"members": "pooled" if "join" in call else "separate", "variable": "pr"}
    options |= {"quantiles": 100} if method == "eqm" else {}
    options |= {"like_r": True} if method in ("eqm", "pqm") else {}
    folds = (
        [(year == k, year != k) for k in np.unique(year)] if "loo" in call else [(year > 0,) * 2]
    )
    parts, traps = [], []
    for test, train in folds:
        run, seen = r["mod"][test], r["mod"][train]
        parts.append(
            biasflow.correct(method, run, observed=gauge[train], historical=seen, **options)
        )
        trap = (run["time"].dt.strftime("%m%d") == "0229") & ("win" in call)
        if method == "eqm":  # up to the lightest training value that stays wet
            own = biasflow.correct(method, seen, observed=gauge[train], historical=seen, **options)
            lightest = seen.where(own > 0).min(... if "join" in call else "time")
            trap = (parts[-1] > 0) & (run <= lightest)
        traps.append(trap.broadcast_like(run))
    ours, sound = xr.concat(parts, "time").values, ~xr.concat(traps, "time").values
    assert sound.mean() > 0.99
    assert_near(ours[sound], r[call].values[sound], tolerance)


@pytest.mark.parametrize(
    ("extrapolation", "expected"),
    [("constant", [-10, 10, 30]), ("linear", [-20, 10, 40]), ("none", [0, 10, 20])],
)
def test_extrapolation_by_hand(extrapolation, expected):
    """The gauge is twice the model, and the outer knots are (0, 0) and (10, 20)."""
    model = np.linspace(-5, 15, 21)
    ours = mapped("eqm", [-10, 5, 20], 2 * model, model, quantiles=4, extrapolation=extrapolation)
    assert ours == pytest.approx(expected)


@pytest.mark.parametrize("method", ["eqm", "pqm"])
def test_temperature_may_be_negative(method):
    model = np.arange(1.0, 6)
    assert mapped(method, model, model - 3, model) == pytest.approx([-2, -1, 0, 1, 2])


def test_weibull_is_the_likeliest_of_scipy():
    rng = np.random.default_rng(0)
    gauge, model = 6 * rng.weibull(0.7, 300), 2 * rng.weibull(3, 200)
    laws = [stats.weibull_min(*stats.weibull_min.fit(each, floc=0)) for each in (model, gauge)]
    ours = mapped("pqm", model, gauge, model, variable="pr", family="weibull", wet_threshold=0)
    assert_near(ours, laws[1].isf(laws[0].sf(model)), 1e-3)


@pytest.mark.parametrize("shape", [-0.4, 0, 0.3, 0.9])
def test_pareto_is_the_likeliest_of_scipy(shape):
    excess = np.sort(stats.genpareto.rvs(shape, scale=4, size=80, random_state=1))
    theirs = stats.genpareto.fit(excess, floc=0)
    assert pareto.climb(excess) == pytest.approx((theirs[0], theirs[2]), abs=2e-3)


@pytest.mark.parametrize("variable", ["pr", "tas"])
@pytest.mark.parametrize("method", METHODS)
def test_values_beyond_the_training_range_stay_finite_and_in_order(method, variable):
    gauge, model = random_rain(1, 900) + random_rain(4, 900, 1, 0.01), random_rain(2, 900, wet=1)
    beyond = np.concatenate([model.min() - np.array([50, 1]), model.max() * np.array([1, 2, 50])])
    ours = corrected(method, beyond, gauge, model, variable=variable)
    assert_fitted(ours)
    assert np.isfinite(ours).all()
    assert (np.diff(ours) >= 0).all()


def test_a_short_tail_of_the_model_does_not_blow_up():
    gauge, model = random_rain(1, 600), np.random.default_rng(2).uniform(0, 10, 600)
    ours = mapped("gpqm", [10, 11], gauge, model, variable="pr")
    assert ours[0] < 2 * gauge.max()
    assert ours[1] - ours[0] == pytest.approx(1)


@pytest.mark.parametrize("model_wet", [0.15, 0.8])
@pytest.mark.parametrize("method", METHODS)
def test_new_days_are_wet_as_often_as_the_gauge(method, model_wet):
    gauge, model, new = random_rain(1, 9000), *random_rain(2, (2, 9000), model_wet)
    ours = mapped(method, new, gauge, model, variable="pr")
    assert (ours >= 0.1).mean() == pytest.approx((gauge >= 0.1).mean(), abs=0.02)
    assert ours.mean() == pytest.approx(gauge.mean(), rel=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_a_dry_model_is_listed_and_stays_bounded(method):
    ours = corrected(method, [0.05], [0] * 29 + [21], [0] * 30, variable="pr")
    assert ours.values.tolist() == [0.05]
    assert "wet days" in ours.attrs["fallbacks"]


@pytest.mark.parametrize("variable", ["pr", "tas"])
@pytest.mark.parametrize("method", METHODS)
def test_a_station_does_not_depend_on_its_neighbours(method, variable):
    """They differ in gaps and wetness, and one is too thin to fit."""
    gauge = random_rain(1, (800, 4), np.array([0.3, 0.5, 0.002, 0.4]))
    model = random_rain(2, (800, 4), np.array([0.7, 0.2, 0.5, 0.1]))
    gauge[:90, 0] = model[40:300, 1] = model[::7, 3] = np.nan
    gauge, model = (daily("2000-01-01", each, station=list("abcd")) for each in (gauge, model))
    options = {"observed": gauge, "historical": model, "variable": variable, "group": "none"}
    together = biasflow.correct(method, model, **options)
    assert np.array_equal(together.isnull(), model.isnull())
    for name in "abcd":
        alone = biasflow.correct(method, model.sel(station=[name]), **options)
        np.testing.assert_allclose(alone, together.sel(station=[name]), rtol=1e-9)


def test_no_month_of_a_monthly_series_is_dried_where_the_gauge_has_none():
    time = pd.date_range("1990-01-01", periods=360, freq="MS")
    model = xr.DataArray(1 + random_rain(1, 360, wet=1), {"time": time})
    ours = biasflow.correct("eqm", model, observed=model + 2, historical=model, variable="pr")
    np.testing.assert_allclose(ours, model + 2)


@pytest.mark.parametrize(
    ("method", "options", "words"),
    [
        ("eqm", {"quantiles": 1}, "3 or more"),
        ("pqm", {"family": "gamma"}, "it must be normal for temperature"),
        ("gpqm", {"tail": 95}, "between 0.5 and 1"),
    ],
)
def test_options_that_cannot_work_are_refused(method, options, words):
    with pytest.raises(InputError, match=words):
        mapped(method, *[np.arange(50)] * 3, **options)


@pytest.mark.parametrize(("kind", "name"), [(6, "weibull"), (7, "linear")])
def test_quantiles_of_rows_are_those_of_numpy(kind, name):
    values = np.random.default_rng(0).normal(size=(3, 20))
    values[1, 5:9] = np.nan
    shares = np.linspace(0, 1, 31)
    theirs = np.nanquantile(values, shares, axis=1, method=name).T
    assert_near(samples(values).quantiles(shares, kind), theirs, 1e-12)


def test_tied_knots_share_their_mean():
    knots, levels = np.array([[0, 1, 1, 2, np.nan]]), np.array([[0, 2, 4, 5, np.nan]])
    ours = interpolate(np.array([[-1, 0.5, 1, np.nan, 3]]), knots, levels, 1.0)
    assert_near(ours, [[-1, 1.5, 3, np.nan, 6]], 1e-12)
