"""The qmap family against R's qmap, and where it departs from R on purpose."""

import numpy as np
import pytest
from scipy import optimize, stats
from support import assert_fitted, assert_near, daily, r_inputs, random_rain, read_reference

import biasflow
from biasflow.errors import InputError
from biasflow.fitting.pairs import pair_up
from biasflow.fitting.transfer import fit_transfer, terms

RAIN_CASES = ["rain", "moss", "geiranger", "lisboa", "palma", "navacerrada"]
# R's column: our method, its options and the tolerance.
CALLS = {
    "ptf_scale": ("ptf", {"form": "scale"}, 1e-7),
    "ptf_linear": ("ptf", {"form": "linear"}, 1e-7),
    "ptf_linear_allpairs": ("ptf", {"form": "linear", "quantiles": None}, 1e-7),
    "ptf_power": ("ptf", {}, 5e-3),
    "ptf_power_x0": ("ptf", {"form": "power_x0"}, 5e-3),
    "dist": ("dist", {}, 3e-3),
    "quant": ("quant", {}, 1e-9),
    "quant_step001": ("quant", {"quantiles": 1001}, 1e-9),
    "quant_tricub": ("quant", {"curve": "cubic"}, 1e-9),
    "rquant": ("rquant", {}, 1e-9),
    "ssplin": ("ssplin", {}, 5e-4),
    "ssplin_spar05": ("ssplin", {"smoothing": 0.5}, 1e-9),
}
EXPASYMPT = ["expasympt", "expasympt_x0"]
VARIANTS = {name: call[:2] for name, call in CALLS.items()}
VARIANTS |= {form: ("ptf", {"form": form}) for form in EXPASYMPT}
METHODS = ["ptf", "dist", "quant", "rquant", "ssplin"]


def corrected(method, values, observed, historical, variable="pr", **options):
    simulated, observed, historical = (
        daily("1900-01-01", each) for each in (values, observed, historical)
    )
    return biasflow.correct(
        method,
        simulated,
        observed=observed,
        historical=historical,
        variable=variable,
        group="none",
        **options,
    )


def r_case(case):
    inputs = r_inputs("qmap", case)
    expected = read_reference(f"qmap/{case}_expected.csv.gz")
    return inputs["obs"].values, inputs["mod"].values, expected


@pytest.mark.parametrize("case", RAIN_CASES)
def test_rain_is_as_in_r(case):
    observed, historical, expected = r_case(case)
    for column, (method, options, tolerance) in CALLS.items():
        ours = corrected(method, expected["x"], observed, historical, **options).values
        sound = (expected["x"] > 0) | (expected[column] == 0)  # R may make every dry day wet
        assert sound.all() or case == "navacerrada"
        assert_near(ours[sound], expected[column][sound], tolerance)


@pytest.mark.parametrize("case", ["temperature", "braganca_tas"])
@pytest.mark.parametrize("call", ["ptf_linear", "quant", "rquant", "ssplin"])
def test_temperature_is_as_in_r(case, call):
    observed, historical, expected = r_case(case)
    method, _, tolerance = CALLS[call]
    ours = corrected(method, expected["x"], observed, historical, "tas")
    sound = expected["x"].between(historical.min(), historical.max()) | (call != "ssplin")
    assert_near(ours.values[sound], expected[f"{call}_nowet"][sound], tolerance)


@pytest.mark.parametrize("case", RAIN_CASES)
@pytest.mark.parametrize("form", EXPASYMPT)
def test_expasympt_is_rs_curve_and_fits_at_least_as_well(case, form):
    observed, historical, expected = r_case(case)
    fits = read_reference(f"qmap/{case}_params.csv.gz")
    r = fits[fits["call"] == f"ptf_{form}"].set_index("name")["value"]
    wet = expected[expected["x"] >= r["threshold"]]
    curve = r[["a", "b"]].to_numpy() @ terms(form, wet["x"].to_numpy(), r["tau"], r.get("x0", 0))
    assert_near(np.maximum(curve, 0), wet[f"ptf_{form}"], 1e-9)
    pairs = pair_up(observed, historical, True, 0.0, 1001)
    ours = fit_transfer(form, pairs.model, pairs.gauge)(pairs.model)
    assert np.square(ours - pairs.gauge).sum() <= 1.001 * r["rss"]


def test_expasympt_x0_finds_the_minimum_that_r_misses():
    observed, historical, _ = r_case("rain")
    pairs = pair_up(observed, historical, True, 0.0, 1001)
    x, y = pairs.model, pairs.gauge

    def squares(p):
        return np.square((p[0] + p[1] * x) * (1 - np.exp(-(x - p[2]) / p[3])) - y).sum()

    bounds = [(-10, 10), (0, 5), (-5, x[0]), (0.1, 30)]
    least = optimize.differential_evolution(squares, bounds, seed=0, tol=1e-6).fun
    ours = corrected("ptf", x, observed, historical, form="expasympt_x0").values
    assert np.square(ours - y).sum() <= 1.001 * least < 0.7 * 61.56  # R stops at 61.56


@pytest.mark.parametrize(
    "call", ["ptf_linear", "ptf_power_x0", "dist", "quant", "quant_tricub", "rquant", "ssplin"]
)
def test_a_drier_model_gains_only_the_wet_days_it_lacks(call):
    observed, historical = random_rain(1, 8000, wet=0.5), random_rain(2, 8000, wet=0.3)
    method, options = VARIANTS[call]
    ours = corrected(method, historical, observed, historical, **options).values
    assert (ours > 0).mean() == pytest.approx((observed > 0).mean(), abs=0.02)
    if method != "ptf":  # a formula need not keep the mean
        assert ours.mean() == pytest.approx(observed.mean(), rel=0.05)


@pytest.mark.parametrize("method", ["dist", "quant", "rquant", "ssplin"])
def test_navacerrada_is_wet_as_often_as_its_gauge_and_not_always(method):
    observed, historical, expected = r_case("navacerrada")
    assert (expected[method] > 0).all()
    ours = corrected(method, historical, observed, historical).values
    assert (ours > 0).mean() == pytest.approx((observed > 0).mean(), abs=0.03)


@pytest.mark.parametrize("method", METHODS)
def test_a_wet_threshold_is_taken_at_the_gauge(method):
    observed, historical = random_rain(1, 4000).round(), random_rain(2, 4000, wet=0.9, scale=9)
    ours = corrected(method, historical, observed, historical, wet_threshold=1).values
    assert (ours > 0).mean() == pytest.approx((observed >= 1).mean(), abs=0.005)


def test_dist_goes_on_where_the_probability_rounds_to_one():
    rain = random_rain(1, 3000)
    shape, _, scale = stats.gamma.fit(rain[rain > 0], floc=0)
    far = np.array([300.0, 1000.0])
    assert (stats.gamma.cdf(far, shape, scale=scale) == 1).all()
    assert corrected("dist", far, 2 * rain, rain).values == pytest.approx(2 * far)


@pytest.mark.parametrize("call", VARIANTS)
@pytest.mark.parametrize("power", [0.3, 1, 2.5])
def test_values_beyond_both_ends_stay_in_order(call, power):
    observed, historical = random_rain(3, 600) ** power, random_rain(4, 600, wet=0.7)
    method, options = VARIANTS[call]
    values = np.concatenate([[0, 1e-9], historical.max() * np.geomspace(1.001, 1000, 30)])
    ours = corrected(method, values, observed, historical, **options)
    assert_fitted(ours)
    assert (np.diff(ours) >= 0).all()
    assert ours[-1] > 0


@pytest.mark.parametrize("method", ["ptf", "quant", "rquant", "ssplin"])
def test_temperatures_below_zero_are_kept(method):
    ours = corrected(method, [1, 2, 3, 4, 5], [-2, -1, 0, 1, 2], [1, 2, 3, 4, 5], "tas")
    assert "fallbacks" not in ours.attrs
    assert ours.values == pytest.approx([-2, -1, 0, 1, 2], abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("historical", "cause"), [([0] * 97 + [1, 2, 3], "fewer than 5 wet days"), ([2] * 100, "same")]
)
def test_a_thin_fit_is_listed(method, historical, cause):
    ours = corrected(method, [0, 1], random_rain(1, 100), historical)
    assert cause in ours.attrs["fallbacks"]


@pytest.mark.parametrize(
    ("method", "variable", "options", "message"),
    [
        ("ptf", "tas", {"form": "power"}, "form is power; it must be linear for temperature"),
        ("ptf", "pr", {"form": "power.x0"}, "power_x0"),
        ("quant", "pr", {"quantiles": 1}, "2 or more"),
        ("rquant", "pr", {"neighbours": 0}, "2 or more"),
        ("ssplin", "pr", {"smoothing": 9}, "from -1.5 to 1.5"),
        ("dist", "tas", {}, "corrects pr"),
    ],
)
def test_unsuitable_options_are_refused(method, variable, options, message):
    rain = random_rain(1, 100)
    with pytest.raises(InputError, match=message):
        corrected(method, rain, rain, rain, variable, **options)
