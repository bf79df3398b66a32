"""The CMhyd methods against downscaleR, and against cases worked by hand."""

import numpy as np
import pytest
from scipy import stats
from support import assert_fitted, assert_near, daily, r_inputs, random_rain, read_reference

import biasflow

RAIN = {"rain": 1, "braganca": 1, "lisboa": 1, "palma": 1, "santiago_cfs": 0.1, "geiranger": 1}
TEMPERATURE = ["temperature", "lisboa_tas", "navacerrada_tas"]


def corrected(method, simulated, observed, historical, variable="pr", **options):
    new, gauge, past = (daily("2000-01-01", values) for values in (simulated, observed, historical))
    options |= {"variable": variable, "group": "none"}
    return biasflow.correct(method, new, observed=gauge, historical=past, **options)


def against_r(case, column, method, tolerance, roles=("mod", "new"), **options):
    series = r_inputs("downscaler", case)
    expected = read_reference(f"downscaler/{case}_expected.csv.gz")
    for role in roles:
        ours = corrected(method, series[role], series["obs"], series["mod"], **options)
        assert_near(ours, expected.loc[expected["role"] == role, column], tolerance)


@pytest.mark.parametrize("case", [*RAIN, "navacerrada"])
def test_rain_scaling_matches_r(case):
    against_r(case, "scaling_mult", "linear_scaling", 1e-9)
    against_r(case, "ptr", "power_transform", 2e-4)


@pytest.mark.parametrize("case", RAIN)
def test_loci_matches_r_in_sample(case):
    """Only there does R use the training threshold. It counts wet days, not their share, so the
    gauge is given the model's length; and it leaves the threshold itself wet."""
    series = r_inputs("downscaler", case)
    observed, model, threshold = series["obs"].values, series["mod"].values, RAIN[case]
    wet = observed[observed > threshold]
    ours = corrected(
        "loci", model, np.pad(wet, (0, model.size - wet.size)), model, wet_threshold=threshold
    )
    expected = read_reference(f"downscaler/{case}_expected.csv.gz").query("role == 'mod'")
    clear = model != np.sort(model)[-wet.size - 1]
    assert_near(ours[clear], expected["loci"][clear], 1e-9)


@pytest.mark.parametrize("case", TEMPERATURE)
def test_temperature_methods_match_r(case):
    against_r(case, "scaling_add", "linear_scaling", 1e-9, variable="tas")
    against_r(case, "variance", "variance_scaling", 1e-9, variable="tas")
    against_r(case, "mva", "distribution_mapping", 1e-9, variable="tas")
    series = r_inputs("downscaler", case)
    ours = corrected("delta_change", series["new"], series["obs"], series["mod"], "tas")
    assert_near(ours, read_reference(f"downscaler/{case}_delta.csv.gz")["delta"], 1e-9)


def test_distribution_mapping_of_rain_agrees_with_scipy():
    observed, model = random_rain(1, 1000, wet=0.3), random_rain(2, 1000, wet=0.8, scale=2)
    threshold = np.sort(model)[-np.count_nonzero(observed) - 1]
    source = stats.gamma(*stats.gamma.fit(model[model > threshold], floc=0))
    target = stats.gamma(*stats.gamma.fit(observed[observed > 0], floc=0))
    wanted = np.where(model > threshold, target.isf(source.sf(model)), 0)
    assert_near(corrected("distribution_mapping", model, observed, model), wanted, 1e-7)


def test_loci_keeps_the_training_threshold_for_a_short_series():
    # The gauge is wet on 2 days of 4, so T = 2 and S = 6 / 1.5.
    assert corrected("loci", [2, 5], [0, 0, 4, 8], [1, 2, 3, 4]).values.tolist() == [0, 12]


@pytest.mark.parametrize("method", ["loci", "distribution_mapping"])
def test_a_dry_model_is_never_made_wet_throughout(method):
    observed, model = random_rain(1, 900, wet=0.6), random_rain(2, 900, wet=0.3)
    assert np.array_equal(corrected(method, model, observed, model) > 0, model > 0)


def test_delta_change_keeps_the_dates_of_the_observations():
    observed, past = daily("1990-01-01", np.arange(96)), daily("1990-01-01", np.full(96, 4))
    future = daily("2050-01-01", np.full(36, 2))
    result = biasflow.correct(
        "delta_change", future, observed=observed, historical=past, variable="pr", group="none"
    )
    assert result.equals(observed / 2)


@pytest.mark.parametrize("method", ["linear_scaling", "variance_scaling", "distribution_mapping"])
def test_temperatures_below_zero_are_kept(method):
    model, observed = [1, 2, 3, 4, 5], [-2, -1, 0, 1, 2]
    assert_near(corrected(method, model, observed, model, "tas"), observed, 1e-12)


@pytest.mark.parametrize(
    "method", ["linear_scaling", "loci", "power_transform", "distribution_mapping"]
)
def test_values_beyond_the_training_range_stay_finite_and_in_order(method):
    probes = [0, 1e-9, 0.5, 5, 50, 500, 5000]
    result = corrected(method, probes, random_rain(1, 900), random_rain(2, 900, wet=0.8) + 0.01)
    assert np.isfinite(result).all()
    assert (np.diff(result) >= 0).all()
    assert_fitted(result)
