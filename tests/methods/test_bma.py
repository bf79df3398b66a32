"""What `bma`, `emos` and `equal_weights` promise beyond R's answers."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize, special, stats
from support import daily

import biasflow
from biasflow.contract.context import Context
from biasflow.errors import InputError
from biasflow.fitting import compiled, sliding
from biasflow.fitting.bma_components import chance
from biasflow.fitting.bma_quantiles import invert
from biasflow.fitting.bma_weights import stirling
from biasflow.methods import bma, emos
from biasflow.scores.ensembles import crps
from biasflow.series.record import Record

EVERY_LAW = pytest.mark.parametrize(
    ("method", "variable"), [(m, v) for m in ("bma", "emos") for v in ("pr", "tas")]
)
LEVELS = (np.arange(50) + 0.5) / 50


def forecasts(variable, days=120, stations=2, members=6, seed=0):
    """Gauges, and an ensemble that follows them with a bias and too little spread."""
    rng = np.random.default_rng(seed)
    signal = rng.normal(size=(days, stations))
    truth = signal + 0.5 * rng.normal(size=signal.shape)
    model = signal[..., None] + 0.3 + 0.2 * rng.normal(size=(days, stations, members))
    truth, model = (
        np.maximum(2 * x, 0) ** 2 if variable == "pr" else 3 * x for x in (truth, model)
    )
    ids = [f"s{number}" for number in range(stations)]
    return (
        daily("2001-01-01", truth, station=ids).rename(variable),
        daily("2001-01-01", model, station=ids, member=range(members)).rename(variable),
    )


def run(method, observed, model, **options):
    return biasflow.correct(method, model, observed=observed, historical=model, **options)


def coefficients(module, observed, model, **options):
    context, model = Context(observed.name == "pr"), Record.of(model)
    given = {"observed": Record.of(observed), "historical": model, "context": context}
    module.correct(model, rain=context.rain, **given, **options)
    return context.tables["coefficients"]


@EVERY_LAW
@pytest.mark.parametrize("lead", [1, 3])
@pytest.mark.parametrize("options", [{}, {"window": "all"}, {"stations": "pooled"}])
def test_no_forecast_sees_an_observation_later_than_its_lag(method, variable, lead, options):
    observed, model = forecasts(variable)
    before = run(method, observed, model, lead_days=lead, **options)
    for changed in (observed[80:] + 5, np.nan):
        other = observed.copy()
        other[80:] = changed
        after = run(method, other, model, lead_days=lead, **options)
        np.testing.assert_array_equal(after[: 80 + lead], before[: 80 + lead])
        assert not np.allclose(after[80 + lead], before[80 + lead])
    first = 29 + lead
    assert before[:first].isnull().all()
    assert before[first:].notnull().all()


@EVERY_LAW
def test_forecasts_are_ordered_and_calibrated(method, variable):
    observed, model = forecasts(variable, days=900)
    result = run(method, observed, model, window="all")[100:]
    assert (result.diff("member") >= 0).all()
    ours, raw = (
        crps(each.values.T.swapaxes(0, 1), observed[100:].values.T)
        for each in (result, model[100:])
    )
    assert ours.mean() < 0.85 * raw.mean()
    if (method, variable) != ("bma", "pr"):  # these wet days do not follow BMA's gamma law
        above = (observed > result.sel(member=0.89)).mean()
        assert float(above) == pytest.approx(0.11, abs=0.025)
    if variable == "pr":
        assert float((result == 0).mean()) == pytest.approx(float((observed == 0).mean()), abs=0.03)


@EVERY_LAW
def test_threads_blocks_and_other_stations_change_nothing(method, variable, monkeypatch):
    observed, model = forecasts(variable)
    whole = run(method, observed, model)
    monkeypatch.setattr(sliding, "DATES_AT_ONCE", 7)
    np.testing.assert_array_equal(run(method, observed, model, threads=3), whole)
    np.testing.assert_array_equal(run(method, observed[:, 1:], model[:, 1:]), whole[:, 1:])


@EVERY_LAW
@pytest.mark.parametrize("members", ["exchangeable", "separate", "means"])
def test_gaps(method, variable, members):
    observed, model = forecasts(variable, stations=3)
    observed[50:55], observed[:, 2] = np.nan, np.nan
    model[:90, :, 0], model[70, 0], model[100, :, 1:4] = np.nan, np.nan, np.nan
    model[80, 1] = [1, *[np.nan] * 5]  # only the member that no window has seen
    result = run(method, observed, model, members=members)
    there = np.isfinite(result[60:]).all("member")
    np.testing.assert_array_equal(there[:, :2], model[60:, :2].notnull().any("member"))
    assert result[:, 2].isnull().all()
    assert "s2 all: no forecast follows 30 dates" in result.attrs["fallbacks"]
    unfitted = method == "bma" and members == "separate"
    assert ("s1 all: a day's members have no fit" in result.attrs["fallbacks"]) == unfitted


@EVERY_LAW
@pytest.mark.parametrize(
    "fault", ["model 0", "model constant", "gauge constant", "copy", "outlier"]
)
def test_degenerate_training_gives_finite_forecasts(method, variable, fault):
    observed, model = forecasts(variable)
    if fault == "copy":
        model[:] = observed.values[..., None]
    elif fault == "outlier":
        observed[45], model[60] = 900, 900
    elif fault == "gauge constant":
        observed[:] = 2
    else:
        model[:-1] = 0 if fault == "model 0" else 3
    result = run(method, observed, model)[40:]
    assert np.isfinite(result).all()
    assert (result.diff("member") >= 0).all()
    if fault == "gauge constant":
        np.testing.assert_allclose(result, 2, atol=0.2)


@pytest.mark.parametrize("method", ["bma", "emos"])
def test_a_gauge_that_has_never_had_rain_is_forecast_dry(method):
    observed, model = forecasts("pr")
    observed[:50, 0] = 0
    observed[50, 0] = 1
    result = run(method, observed, model)
    assert (result[30:51, 0] == 0).all()
    assert result[[29, 51], 0].isnull().all()
    assert result[-1, 0].notnull().all()
    assert result.attrs["fallbacks"].startswith("s0 all: the gauge has always been dry, set to dry")


def test_a_falling_mean_line_never_goes_below_zero():
    observed, model = forecasts("pr", members=1)
    observed[:] = 20 / (1 + model.values[..., 0]) ** 2
    model[-1] = 5000
    result = run("bma", observed, model)[-1]  # R gives NaN
    assert np.isfinite(result).all()
    assert (result >= 0).all()


def test_pooled_stations_share_one_fit():
    observed, model = forecasts("pr")
    pooled = coefficients(bma, observed, model, stations="pooled").iloc[-1]
    # The same 60 cases, one after another at a single station.
    gauge, members = (
        daily("2001-01-01", each.values[-31:].reshape(62, 1, -1), station=["s"]).rename("pr")
        for each in (observed, model)
    )
    alone = coefficients(bma, gauge, members, window=60).iloc[0]
    assert pooled["station"] == "all"
    np.testing.assert_allclose(*(fit["a0":].astype(float) for fit in (pooled, alone)), atol=1e-9)


def test_quantiles_do_not_keep_the_members_labels():
    observed, model = forecasts("pr")
    model = model.assign_coords(member_name=("member", list("abcdef")))
    result = run("bma", observed, model, quantiles=6)
    assert "member_name" not in result.coords
    np.testing.assert_allclose(result["member"], (np.arange(6) + 0.5) / 6)


def test_a_forecast_may_have_more_members_than_its_hindcast():
    observed, model = forecasts("pr")
    given = {"observed": observed, "historical": model[..., :3]}
    doubled = model[..., [0, 1, 2] * 2].assign_coords(member=range(6))
    results = [biasflow.correct("bma", each, **given) for each in (doubled, model[..., :3])]
    np.testing.assert_allclose(*results, atol=1e-6)
    with pytest.raises(InputError, match="the historical run lacks member 3"):
        biasflow.correct("bma", model, **given, members="separate")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 1}, "window is 1"),
        ({"window": "al"}, "Did you mean 'all'"),
        ({"quantiles": 0}, "quantiles is 0"),
        ({"lead_days": 0}, "lead_days must be 1 or more"),
        ({"distinct": [9]}, "unknown member '9'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        run("bma", *forecasts("pr"), **options)


def test_temperature_against_plain_em():
    observed, model = forecasts("tas", days=81, stations=1, members=3)
    model += np.random.default_rng(1).normal(size=model.shape) * [1, 1.5, 2]
    y, f = observed.values[:80], model.values[:, 0]
    b1, b0 = np.transpose([np.polyfit(member, y[:, 0], 1) for member in f[:80].T])
    means, weights, variance = b0 + b1 * f, np.full(3, 1 / 3), 1.0
    for _ in range(2000):
        z = weights * np.exp(-((y - means[:80]) ** 2) / (2 * variance))
        z /= z.sum(axis=1, keepdims=True)
        weights, variance = z.mean(axis=0), (z * (y - means[:80]) ** 2).sum() / 80
    options = {"members": "separate", "window": 80}
    fit = coefficients(bma, observed, model, **options)
    np.testing.assert_allclose(fit[["b0", "b1"]], np.transpose([b0, b1]), atol=1e-9)
    np.testing.assert_allclose(fit["weight"], weights, atol=1e-3)
    np.testing.assert_allclose(fit["c0"], variance, rtol=1e-3)
    for kind, shares in (("fitted", weights), ("equal", np.full(3, 1 / 3))):
        quantiles = run("bma", observed, model, weights=kind, **options).values[80, 0]
        reached = stats.norm.cdf(quantiles[:, None], means[80], np.sqrt(variance)) @ shares
        np.testing.assert_allclose(reached, LEVELS, atol=2e-4)


@pytest.mark.parametrize("variable", ["pr", "tas"])
def test_emos_against_a_general_optimiser(variable):
    observed, model = forecasts(variable, days=61, stations=1)
    rain = variable == "pr"
    y, f = (np.sqrt(each.values[:, 0]) if rain else each.values[:, 0] for each in (observed, model))

    def law(p, days):
        location = p[0] + p[1] * f[days, 0] + p[2] * f[days, 1:].mean(axis=-1)
        scale = np.exp(p[3] + p[4] * np.log(f[days].std(axis=-1) + 0.1))
        return (stats.logistic if rain else stats.norm)(location, scale)

    def cost(p):
        fitted = law(p, slice(60))
        fits = np.where(rain & (y[:60] == 0), fitted.logcdf(0), fitted.logpdf(y[:60]))
        return ((p[1] - 0.5) ** 2 + (p[2] - 0.5) ** 2 + p[4] ** 2) / 2 - fits.sum()

    best = optimize.minimize(cost, [0, 0.5, 0.5, 0, 0]).x
    options = {"window": 60, "distinct": [0]}
    fit = coefficients(emos, observed, model, **options)
    assert fit["group"].tolist() == ["member 0", "all"]
    ours = [fit["b0"][0], *fit["b1"], fit["c0"][0], fit["c1"][0]]
    np.testing.assert_allclose(ours, best, atol=1e-3)
    wanted = law(best, 60).ppf(LEVELS)
    wanted = np.maximum(wanted, 0) ** 2 if rain else wanted
    np.testing.assert_allclose(run("emos", observed, model, **options)[60, 0], wanted, atol=0.01)


def test_equal_weights_are_for_models_and_not_members():
    nan = np.nan
    values = [[[10, 1, 2, 3]], [[nan, 1, 2, nan]], [[0, nan, 5, nan]], [[nan] * 4]]
    model = daily("2001-01-01", values).assign_coords(source=("member", list("ABBB"))).rename("pr")
    result = run("equal_weights", model[..., 0].drop_vars("source"), model, quantiles=6)
    wanted = [[1, 2, 3, 10, 10, 10], [1, 1, 1, 2, 2, 2], [0, 0, 0, 5, 5, 5], [nan] * 6]
    np.testing.assert_array_equal(result[:, 0], wanted)


def test_special_functions_against_scipy():
    logits = np.linspace(-30, 30, 121)
    np.testing.assert_allclose([chance(x) for x in logits], special.expit(logits), rtol=1e-10)
    for a in (1e-4, 0.3, 1.0, 2.9, 3.0, 20.0, 1e3):
        wanted = (
            a * np.log(a) - a - special.gammaln(a) - np.log(a / (2 * np.pi)) / 2,
            a * (np.log(a) - special.digamma(a)),
            a - a * a * special.polygamma(1, a),
        )
        np.testing.assert_allclose(stirling(a), wanted, atol=1e-5)


def test_quantiles_of_awkward_mixtures():
    rng = np.random.default_rng(2)
    for _ in range(300):
        shares = rng.dirichlet(np.full(5, 0.5))
        mu, variance = rng.uniform(0.3, 5, 4), 10 ** rng.uniform(-6, -0.3, 4)
        shape, rate = mu**2 / variance, mu / variance
        constants = shape * np.log(rate) - special.gammaln(shape)
        quantiles = np.empty(50)
        invert(shares[0], np.c_[shares[1:], mu, variance, constants], LEVELS, True, quantiles)
        reached = shares[0] + special.gammainc(shape, rate * quantiles[:, None]) @ shares[1:]
        np.testing.assert_allclose(reached, np.maximum(LEVELS, shares[0]), atol=2e-4)


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    shutil.copy(compiled.__file__, tmp_path)
    (tmp_path / "one.py").write_text(
        "from compiled import kernel\n@kernel\ndef f(x): return x + 1\n"
    )
    blocked = tmp_path / "__pycache__"  # a file where each folder should be stops even root
    blocked.touch()
    env = os.environ | dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(blocked))
    command = [sys.executable, "-c", "import one; print(one.f(1), one.f.stats.cache_path)"]
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("2 None\n", "")
