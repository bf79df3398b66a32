import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats
from support import daily

import biasflow
from biasflow.contract.context import Context
from biasflow.engine.chain import hold_out
from biasflow.engine.folds import Fold, Plan
from biasflow.errors import InputError
from biasflow.fitting.predictor_selection import screen
from biasflow.series.record import Record

DAYS = 7305


def fields(values, start="2001-01-01", names="abc"):
    return daily(start, values, dims=("time", "predictor"), predictor=list(names))


def normal(seed, *shape):
    return np.random.default_rng(seed).normal(size=shape)


X = normal(0, DAYS, 3)


def sdsm(gauge, variable="tas", reanalysis=None, historical=None, simulated=None, **options):
    """By default the model's predictors are the reanalysis's, X."""
    reanalysis = fields(X) if reanalysis is None else reanalysis
    historical = reanalysis if historical is None else historical
    simulated = historical if simulated is None else simulated
    return biasflow.correct(
        "sdsm",
        options.pop("run", xr.zeros_like(simulated.isel(predictor=0, drop=True))),
        observed=gauge if isinstance(gauge, xr.DataArray) else daily("2001-01-01", gauge),
        historical=xr.zeros_like(historical.isel(predictor=0, drop=True)),
        variable=variable,
        predictors={"reanalysis": reanalysis, "historical": historical, "simulated": simulated},
        **options,
    )


@pytest.mark.parametrize(
    ("group", "label"),
    [("month", lambda m: m), ("season", lambda m: m % 12 // 3), ("none", lambda m: 0 * m)],
)
def test_without_noise_it_is_least_squares_in_each_group(group, label):
    month = fields(X)["time"].dt.month.values
    gauge = month * X[:, 0] + normal(1, DAYS)
    wanted = np.empty(DAYS)
    for each in np.unique(label(month)):
        days = label(month) == each
        terms = np.c_[np.ones(days.sum()), X[days]]
        wanted[days] = terms @ np.linalg.solve(terms.T @ terms, terms.T @ gauge[days])
    ours = sdsm(gauge, group=group, screen=False, variance_inflation=0, ensemble_size=1)
    np.testing.assert_allclose(ours, wanted, atol=1e-9)


def test_each_source_has_its_own_baseline_and_a_scenario_keeps_its_change():
    model = 100 + 7 * X  # other units, and biased
    future = fields(model + np.array([14, 0, 0]), "2081-01-01")
    gauge, options = 10 + 3 * X[:, 0], {"variance_inflation": 0, "ensemble_size": 1}
    np.testing.assert_allclose(sdsm(gauge, historical=fields(model), **options), gauge)
    projected = sdsm(gauge, historical=fields(model), simulated=future, **options)
    np.testing.assert_allclose(projected, gauge + 3 * 14 / 7)


def test_the_baseline_can_be_other_years():
    drifting = fields(X + (np.arange(DAYS) >= 3652)[:, None])
    options = {"baseline": [2001, 2010], "variance_inflation": 0, "ensemble_size": 1}
    np.testing.assert_allclose(
        sdsm(X[:, 0], historical=drifting, **options), drifting[:, 0], atol=1e-9
    )


@pytest.mark.parametrize("inflation", [3, 12, 24])
def test_the_noise_has_the_residual_variance_times_inflation_over_twelve(inflation):
    gauge = X[:, 0] + 2 * normal(1, DAYS)
    fit, drawn = (sdsm(gauge, variance_inflation=v).values for v in (0, inflation))
    assert drawn.shape == (DAYS, 20)
    residual = (gauge - fit[:, 0]).var()
    assert (drawn - fit).var() == pytest.approx(residual * inflation / 12, rel=0.02)
    assert abs(np.corrcoef((drawn - fit)[:, :2].T)[0, 1]) < 0.05


def test_draws_follow_the_seed_and_not_the_period_or_the_ensemble_size():
    gauge = X[:, 0] + normal(1, DAYS)
    whole = sdsm(gauge)
    part = sdsm(gauge, simulated=fields(X)[400:900], ensemble_size=3)
    np.testing.assert_allclose(part, whole[400:900, :3], atol=1e-12)
    assert (sdsm(gauge, seed=1) != whole).all()


def test_autoregression_restores_persistence():
    gauge = np.zeros(DAYS)
    for day, shock in enumerate(X[:, 0] + normal(1, DAYS)):
        gauge[day] = 0.7 * gauge[day - 1] + shock
    plain, lagged = (sdsm(gauge, autoregression=on).values[:, 0] for on in (False, True))
    assert abs(np.corrcoef(plain[1:], plain[:-1])[0, 1]) < 0.05
    assert np.corrcoef(lagged[1:], lagged[:-1])[0, 1] == pytest.approx(0.7, abs=0.03)
    assert lagged.std() == pytest.approx(gauge.std(), rel=0.05)


def test_a_lagged_predictor_is_found():
    gauge = np.roll(X[:, 1], 1)
    gauge[0] = np.nan
    ours = sdsm(gauge, lags=[1], variance_inflation=0, ensemble_size=1)
    np.testing.assert_allclose(ours[1:], gauge[1:], atol=1e-9)
    assert np.isfinite(ours[0])


@pytest.mark.parametrize(
    ("transform", "inverse"),
    [("none", lambda y: y), ("fourth_root", lambda y: y**4), ("log", np.exp)],
)
def test_rain_without_noise_is_the_inverse_of_the_fit_on_wet_days(transform, inverse):
    switch = np.c_[np.sign(X[:, 0]), np.tanh(X[:, 1:])]
    gauge = (switch[:, 0] > 0) * inverse(2 + switch[:, 1])
    options = {"variance_inflation": 0, "occurrence": "fixed", "ensemble_size": 1}
    ours = sdsm(gauge, "pr", fields(switch), transform=transform, bias_correction=1.1, **options)
    np.testing.assert_allclose(ours, 1.1 * gauge, atol=1e-7)


def test_rain_is_wet_as_often_as_the_fit_says():
    chance = 0.4 + 0.3 * np.tanh(X[:, 0])
    wet = np.random.default_rng(1).random(DAYS) < chance
    gauge = wet * (1.5 + 0.2 * X[:, 1] + 0.15 * normal(2, DAYS)) ** 4
    ours = sdsm(gauge, "pr", fields(np.c_[chance, X[:, 1:]])).values
    for days in (chance < 0.3, chance > 0.5):
        assert (ours[days] > 0).mean() == pytest.approx(wet[days].mean(), abs=0.015)
    assert ours[ours > 0].min() > 0.1
    assert ours.mean() == pytest.approx(gauge.mean(), rel=0.02)


def test_rain_stays_bounded_far_beyond_the_training_range():
    gauge = np.exp(X[:, 0] / 2)
    ours = sdsm(gauge, "pr", simulated=fields(X + 1e4), transform="log")
    assert float(ours.max()) == pytest.approx(5 * gauge.max())


def test_a_desert_month_is_dry_and_a_thin_one_is_listed():
    month = fields(X)["time"].dt.month.values
    gauge = np.where(np.isin(month, [7, 8]), 0, np.maximum(X[:, 0], 0))
    gauge[np.flatnonzero(month == 8)[:4]] = 2
    ours = sdsm(gauge, "pr")
    assert ours.notnull().all()
    assert not ours[month == 7].any()
    np.testing.assert_allclose(np.unique(ours[month == 8].round(9)), [0, 2])
    assert "August: amount: fewer than 10 values" in ours.attrs["fallbacks"]
    assert "July" not in ours.attrs["fallbacks"]


def test_gaps():
    gauge, run, gappy = daily("2001-01-01", X[:, 0].copy()), daily("2001-01-01", X[:, 1] + 0), X + 0
    gauge[::7] = gauge[gauge["time"].dt.month == 3] = run[3] = gappy[5, 0] = np.nan
    ours = sdsm(gauge, simulated=fields(gappy), run=run, ensemble_size=1)
    assert np.flatnonzero(ours.isnull()).tolist() == [3, 5]
    np.testing.assert_array_equal(ours[59:90], run[59:90])
    assert "March: no training data, left uncorrected" in ours.attrs["fallbacks"]
    assert "January: the run's predictors have gaps" in ours.attrs["fallbacks"]


def test_a_monthly_model_is_downscaled_by_month():
    gauge = daily("2001-01-01", 5 + 2 * X[:, 2])
    months = gauge.resample(time="MS").mean()
    np.testing.assert_allclose(sdsm(gauge, run=0 * months, ensemble_size=1), months, atol=1e-9)


def test_screening_against_regressions_of_residuals():
    a, b, c, noise = normal(3, 4, 300)
    candidates, target = np.array([a, a + 0.5 * c, b, 0 * a]), 2 * a - b + noise
    found = screen(candidates, target, np.empty((0, 300)), most=3, significance=0.01)

    def partial(row, given):
        terms = np.c_[np.ones(300), candidates[given].T]
        left = [y - terms @ np.linalg.lstsq(terms, y)[0] for y in (candidates[row], target)]
        return np.corrcoef(left)[0, 1]

    assert found.step.tolist() == [1, 0, 2, 0]  # the second only echoes the first
    plain = stats.pearsonr(candidates[:3], target, axis=1)
    np.testing.assert_allclose(found.correlation[:3], plain.statistic)
    np.testing.assert_allclose(found.correlation_p[:3], plain.pvalue, rtol=1e-6)
    wanted = [partial(0, [1, 2]), partial(1, [0, 2]), partial(2, [0, 1]), np.nan]
    np.testing.assert_allclose(found.partial_correlation, wanted)
    assert found.partial_at_step[2] == pytest.approx(partial(2, [0]))


def test_each_fold_screens_on_its_own_years():
    late = np.arange(DAYS) >= 3652
    gauge = Record.of(daily("2001-01-01", np.where(late, X[:, 1], X[:, 0])))
    context = Context(rain=False)
    sources = ("reanalysis", "historical", "simulated")
    context.predictors = dict.fromkeys(sources, Record.of(fields(X), "predictor"))
    entry = {"method": "sdsm", "file": None, "after": None, "options": {"group": "none"}}
    entry["rule"] = None
    study = {"kind": "projection", "models": {"M": {"methods": {"sdsm": entry}}}}
    first, second = tuple(range(2001, 2011)), tuple(range(2011, 2021))
    plan = Plan(1, first + second, (Fold(second, first), Fold(first, second)))
    hold_out(study, "M", "sdsm", plan, gauge, gauge, gauge, context)
    used = context.tables["screening"].query("used")
    pd.testing.assert_series_equal(
        used.set_index("fold")["predictor"], pd.Series({1: "b", 2: "a"}), check_names=False
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"candidates": ["aa"]}, "unknown reanalysis predictor 'aa'. Did you mean 'a'"),
        ({"historical": fields(X, names="xyz")}, "no predictor in common"),
        ({"historical": fields(X, "1901-01-01")}, "share no month with the training years"),
        ({"run": daily("2091-01-01", [1, 2])}, "share no date"),
        ({"simulated": fields(X).resample(time="MS").mean(), "run": fields(X)[:, 0]}, "monthly"),
        ({"transform": "log"}, "transform is log; it must be none for temperature"),
        ({"ensemble_size": 0}, "ensemble_size is 0; it must be from 1 to 100"),
        ({"baseline": [1961]}, "baseline is .* must be like"),
        ({"lags": ["one"]}, "lags is .* must be whole numbers"),
    ],
)
def test_faults_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        sdsm(X[:, 0], **changes)
