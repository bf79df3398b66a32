"""What holds for every method. A new file in methods/ is covered by its declarations alone.

Each station is one awkward input, so a failure names the inputs on which it occurs.
"""

from functools import cache

import numpy as np
import pytest
import xarray as xr
from support import daily, random_rain

import biasflow
from biasflow.contract.method import load_method
from biasflow.errors import InputError
from biasflow.methods import LARGEST_RATIO
from biasflow.runtime import plugins

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

METHODS = [load_method(name) for name in plugins.names_in("methods")]
MEMBERS = 4


def uses(suits=lambda method: True):
    """The methods that suit, each with rain and a temperature as far as it takes them."""
    return [
        (method.name, variable)
        for method in filter(suits, METHODS)
        for variable in {v == "pr": v for v in reversed(method.variables)}.values()
    ]


def maps_values(method):
    """It is fitted to samples without their dates, and returns the model's days."""
    return method.takes != "record" and not method.replays_observed


EVERY = pytest.mark.parametrize(("name", "variable"), uses())
RAIN = pytest.mark.parametrize("name", [name for name, variable in uses() if variable == "pr"])
MAPPINGS = pytest.mark.parametrize(("name", "variable"), uses(maps_values))


def correct(name, simulated, *, variable=None, **given):
    """`biasflow.correct`. A method for several variables gets a second one, set by the date."""
    if not load_method(name).joint:
        return biasflow.correct(name, simulated, variable=variable, **given)

    def with_second(array):
        phase = np.sin(1e3 * (array["time.year"] * 400 + array["time.dayofyear"]) ** 1.1)
        second = (5 + 4 * phase).broadcast_like(array)
        return xr.Dataset({variable: array, "tas" if variable == "pr" else "pr": second})

    given |= {side: with_second(given[side]) for side in ("observed", "historical")}
    result = biasflow.correct(name, with_second(simulated), **given)
    return result[variable].assign_attrs(result.attrs)


def weather(seed, shape, variable):
    if variable == "pr":
        return random_rain(seed, shape)
    return np.random.default_rng(seed).normal(0, 4, shape)  # ratios fail around 0 degC


def awkward_stations(variable, days, training, members):
    """By station id, the gauge and the model, both by (day, member)."""
    gauge, model = weather(1, (days, 1), variable), 1.5 * weather(2, (days, members), variable)
    later = np.arange(days)[:, None] >= training
    gaps = np.random.default_rng(3).random((2, days, 1)) < 0.01
    stations = {
        "000212": (gauge.round(1), model),
        "gaps": (np.where(gaps[0], np.nan, gauge), np.where(gaps[1], np.nan, model)),
        "no gauge": (gauge * np.nan, model),
        "no model": (gauge, model * np.nan),
        "constant model": (gauge, np.where(later, model, 2.0)),
        "constant gauge": (np.full_like(gauge, 2.0), model),
        "whole numbers": (gauge.round(), model.round()),
        "beyond the range": (gauge, np.where(later, 20 * model, model)),
    }
    if variable == "pr":
        one_storm = np.where(np.arange(days)[:, None] == 9, 21.0, 0)
        stations |= {
            "dry model": (one_storm, np.where(later, 0.05, 0 * model)),
            "dry gauge": (0 * gauge, model),
            "traces": (gauge, np.where(model > 0, 1e-4, 0)),
            "traces later": (gauge, np.where(later & (model == 0), 1e-4, model)),
            "drier model": (gauge, random_rain(4, model.shape, wet=0.2)),
            "packing noise": (gauge, model - 1e-10),
        }
    return stations


@cache
def inputs(name, variable):
    """The arguments of `biasflow.correct` that suit a method's declarations."""
    method = load_method(name)
    ensemble = not {"projection", "reanalysis"} & set(method.kinds)
    days, training = (150, 100) if method.sliding else (7 * 365, 5 * 365)
    stations = awkward_stations(variable, days, training, MEMBERS if ensemble else 1)
    gauges, model = (
        daily("2001-01-01", np.stack(side, axis=1), "noleap", station=list(stations))
        for side in zip(*stations.values(), strict=True)
    )
    if ensemble:
        model = model.assign_coords(member=range(MEMBERS), source=("member", list("AABB")))
    else:
        model = model.squeeze("member")
    seen = slice(None if method.sliding else training)
    given = {
        "simulated": model,
        "observed": gauges.squeeze("member")[seen],
        "historical": model[seen],
    }
    if method.needs_predictors:
        noise = np.random.default_rng(5).normal(size=(days, len(stations), 3))
        fields = daily(
            "2001-01-01",
            noise + gauges.fillna(0).values * [0.3, 0.1, 0],
            "noleap",
            ("time", "station", "predictor"),
            station=list(stations),
            predictor=["a", "b", "c"],
        )
        given["predictors"] = {
            "reanalysis": fields[seen],
            "historical": fields[seen],
            "simulated": fields,
        }
    return given


@cache
def corrected(name, variable):
    return correct(name, variable=variable, **inputs(name, variable))


def stations_with(fault):
    """The ids at which an array of truth values has any that is true."""
    somewhere = fault.any([dim for dim in fault.dims if dim != "station"])
    return fault["station"].values[somewhere.values].tolist()


def on_any_member(flags):
    return flags.any("member") if "member" in flags.dims else flags


def present(name, variable):
    """By station and day, whether the series that the method alters has a value."""
    source = "observed" if load_method(name).replays_observed else "simulated"
    return on_any_member(inputs(name, variable)[source].notnull())


@EVERY
def test_finite_in_gives_finite_out(name, variable):
    result, due = corrected(name, variable), present(name, variable)
    assert result["time"].equals(due["time"])
    if load_method(name).sliding:  # nothing is due until the first window has filled
        started = on_any_member(result.notnull()).cumsum("time") > 0
        never_fills = {"no gauge", "no model", "dry model"}  # the last one's gauge has one wet day
        assert set(stations_with(~started[len(started) // 2 :])) <= never_fills
        due = due & started
    assert stations_with(due & ~np.isfinite(result)) == []


@EVERY
def test_gaps_stay_gaps(name, variable):
    gaps = ~present(name, variable)
    assert gaps.sel(station="gaps").any()
    assert stations_with(gaps & corrected(name, variable).notnull()) == []


@EVERY
def test_nothing_blows_up(name, variable):
    given = inputs(name, variable)
    largest = [abs(given[side]).max("time").fillna(0) for side in ("simulated", "observed")]
    limit = np.maximum(*largest)
    limit = LARGEST_RATIO * (limit.max("member") if "member" in limit.dims else limit)
    assert stations_with(abs(corrected(name, variable)) > 1.001 * limit) == []


@EVERY
def test_station_order_and_company_do_not_matter(name, variable):
    given, expected = dict(inputs(name, variable)), corrected(name, variable)
    others = expected["station"].values[:0:-1]
    given["simulated"] = given["simulated"].sel(station=others)
    given["observed"] = given["observed"].roll(station=3, roll_coords=True)
    result = correct(name, variable=variable, **given)
    xr.testing.assert_allclose(result, expected.sel(station=others), rtol=1e-9, atol=1e-12)


@EVERY
def test_the_inputs_are_left_as_they_were(name, variable):
    corrected(name, variable)
    for side in ("simulated", "observed", "historical"):
        xr.testing.assert_identical(
            inputs(name, variable)[side], inputs.__wrapped__(name, variable)[side]
        )


@RAIN
def test_rain_is_never_negative(name):
    assert stations_with(corrected(name, "pr") < 0) == []


@RAIN
def test_a_drier_model_does_not_turn_always_wet(name):
    rain = corrected(name, "pr").sel(station="drier model").dropna("time")
    assert 0.1 < (rain > 0).mean() < 0.55  # the model has 0.2, the gauge 0.4


@pytest.mark.parametrize("name", [name for name, v in uses(maps_values) if v == "pr"])
def test_a_dry_gauge_gives_no_rain_and_a_dry_model_is_listed(name):
    assert not corrected(name, "pr").sel(station="dry gauge").any()
    given = {side: array.sel(station=["dry model"]) for side, array in inputs(name, "pr").items()}
    result = correct(name, variable="pr", **given)
    assert result.max() <= 21
    assert "dry model January" in result.attrs["fallbacks"]


def ordinary(name, variable):
    return {side: array.sel(station="000212") for side, array in inputs(name, variable).items()}


@MAPPINGS
def test_a_gap_in_training_is_as_if_the_day_were_not_there(name, variable):
    given = ordinary(name, variable)
    kept = given["observed"]["time"] != given["observed"]["time"][40]
    with_gap, without = (
        correct(name, variable=variable, **given | {"observed": gauge})
        for gauge in (given["observed"].where(kept), given["observed"][kept])
    )
    assert with_gap.notnull().all()
    xr.testing.assert_allclose(with_gap, without)


@MAPPINGS
def test_summer_alone_gets_the_summer_fits(name, variable):
    given = ordinary(name, variable)
    summer = given["simulated"]["time"].dt.month.isin([6, 7, 8])
    whole = correct(name, variable=variable, **given)
    part = correct(name, variable=variable, **given | {"simulated": given["simulated"][summer]})
    xr.testing.assert_allclose(part, whole[summer])


@MAPPINGS
def test_values_beyond_both_ends_stay_in_order(name, variable):
    given = ordinary(name, variable)
    low = [0] if variable == "pr" else [-8, -4, -2]
    probes = np.array([*low, 2, 4, 8]) * float(abs(given["historical"]).max())
    given["simulated"] = given["simulated"].copy()
    given["simulated"].transpose(..., "time")[..., : probes.size] = probes
    result = correct(name, variable=variable, group="none", **given)
    assert np.isfinite(result).all()
    assert (result[: probes.size].diff("time") >= 0).all()


@MAPPINGS
def test_pooled_members_share_a_fit_and_stay_apart(name, variable):
    gauge = daily("2001-01-01", weather(1, 2000, variable))
    members = np.stack([random_rain(2, 2000, wet=0.8), random_rain(3, 2000, wet=0.2)], axis=1)
    model = daily("2001-01-01", members, dims=("time", "member"))
    result = correct(
        name, model, observed=gauge, historical=model, variable=variable, members="pooled"
    )
    wetter, drier = result.mean("time").values
    assert wetter - drier > 0.5 * gauge.std()


@pytest.mark.parametrize(("name", "variable"), [use for use in uses(maps_values) if use[1] != "pr"])
def test_temperatures_below_zero_are_not_taken_for_dry_days(name, variable):
    values = np.random.default_rng(0).uniform(-2, 2, 2000)
    gauge, model = daily("2001-01-01", values), daily("2001-01-01", values + 3)
    result = correct(name, model, observed=gauge, historical=model, variable=variable, group="none")
    assert abs(result - gauge).max() < 0.05


# They map a whole distribution, so in sample they owe the gauge its total.
QUANTILE_METHODS = ["eqm", "pqm", "gpqm", "qdm", "dqm", "quant", "rquant"]
BY_THE_TAIL = ["gpqm", "quant", "rquant"]
THIRTY_YEARS = 30 * 365


def long_record(seed, variable, **changes):
    if variable == "pr":
        return daily("1971-01-01", random_rain(seed, THIRTY_YEARS, **changes), "noleap")
    return daily("1971-01-01", np.random.default_rng(seed).normal(10, 2, THIRTY_YEARS), "noleap")


@MAPPINGS
def test_a_perfect_model_is_left_alone(name, variable):
    gauge = long_record(1, variable, scale=2).round(1)
    result = correct(name, gauge, observed=gauge, historical=gauge, variable=variable)
    assert abs(result - gauge).mean() < 0.01 * gauge.mean()


@pytest.mark.parametrize("name", QUANTILE_METHODS)
@pytest.mark.parametrize("digits", [1, 6])
def test_quantile_methods_keep_the_gauges_total(name, digits):
    gauge = (long_record(1, "pr", scale=1) ** 1.5).round(1)  # many readings of just 0.1 mm
    if name == "pqm":  # a law keeps the total only of rain that follows it
        gauge = long_record(1, "pr", scale=3).round(1)
    model = long_record(2, "pr", wet=0.8, scale=2).round(digits)
    result = correct(name, model, observed=gauge, historical=model, variable="pr")
    assert float(result.sum() / gauge.sum()) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("name", [name for name, v in uses(maps_values) if v == "pr"])
def test_a_storm_far_outside_training_stays_possible_and_is_listed(name):
    gauge = long_record(1, "pr")
    model = daily("1971-01-01", np.random.default_rng(2).uniform(0, 0.3, THIRTY_YEARS), "noleap")
    run = model.copy()
    run[100] = 15
    result = correct(name, run, observed=gauge, historical=model, variable="pr")
    assert result.max() <= 6 * gauge.max()
    assert (
        result.max() < 6 * gauge.max() or "April: impossible amounts" in result.attrs["fallbacks"]
    )


@pytest.mark.parametrize("name", [name for name, v in uses(maps_values) if v != "pr"])
def test_a_climate_far_warmer_than_training_keeps_its_warming(name):
    gauge, model = long_record(1, "tas"), long_record(2, "tas") + 2
    result = correct(name, model + 8, observed=gauge, historical=model, variable="tas")
    # Those that follow R take the offset of one record value, or of a fitted tail.
    assert abs(result.groupby("time.month").mean() - 18).max() < (3 if name in BY_THE_TAIL else 1.5)


@pytest.mark.parametrize(("name", "variable"), uses(lambda method: method.running))
def test_a_single_day_takes_its_rank_from_the_training_years(name, variable):
    gauge, model = long_record(1, variable), 0.8 * long_record(2, variable)
    given = {"observed": gauge, "historical": model, "variable": variable}
    day = int(np.argsort(model.values)[-30])
    alone = correct(name, model[day : day + 1], **given)
    assert alone.item() == pytest.approx(correct(name, model, **given)[day].item(), 0.2)


@pytest.mark.parametrize("name", [name for name, v in uses(lambda m: m.running) if v != "pr"])
def test_a_long_run_keeps_its_warming_where_it_happens(name):
    gauge, model = long_record(1, "tas"), 2 * long_record(2, "tas")
    noise = np.random.default_rng(3).normal(20, 4, 3 * THIRTY_YEARS)
    run = daily("2001-01-01", noise + np.linspace(0, 6, len(noise)), "noleap")

    def warming(**options):
        given = {"observed": gauge, "historical": model, "variable": "tas"}
        years = correct(name, run, **given, **options).groupby("time.year").mean()
        return float(years[-30:].mean() - years[:30].mean())

    assert warming() == pytest.approx(4, abs=0.3)
    assert name in ("anchored", "dqm", "isimip") or warming(running_years="all") < 2.5


@pytest.mark.parametrize("options", [{"quantiles": 10**9}, {"group": 10**9}])
def test_huge_options_are_refused(options):
    rain = long_record(1, "pr")
    with pytest.raises(InputError, match="at most"):
        correct("eqm", rain, observed=rain, historical=rain, variable="pr", **options)
