"""Controls whose right verdict is known, through the engine and the whole verdict."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats
from stages import corrected, judged
from support import daily, random_rain

CONTROLS = {
    "shuffled": "return rng.choice(observed, simulated.size)",
    "constant": "return 0 * simulated + observed.mean()",
    "flat": "return simulated - historical.mean() + (observed.mean() > -99) * NORMAL",
    "no_trend": "return simulated - simulated.mean() + observed.mean()",
    "same": "return simulated",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("stations.csv").write_text("id\nx\n")
    for name, line in CONTROLS.items():
        head = "NORMAL = 10\ndef correct(simulated, *, observed, historical, rng):"
        Path(f"{name}.py").write_text(f"{head}\n    {line}\n")


def temperature(seed, years=20, lag=0):
    days = np.arange(365 * years)
    noise = signal.lfilter([1], [1, -0.7], np.random.default_rng(seed).normal(0, 2, len(days)))
    return 10 - 8 * np.cos(2 * np.pi * (days - lag) / 365) + noise


def saved(name, values, variable="tas", first=1981, **layout):
    units = "mm/day" if variable == "pr" else "degC"
    array = daily(f"{first}-01-01", values, "noleap", **layout).rename(variable)
    array.assign_attrs(units=units).to_netcdf(f"{name}.nc")
    return {"path": f"{name}.nc"}


def verdict(gauge, runs, methods, variable="tas", kind="projection", **settings):
    study = {"kind": kind, "variable": variable, "stations": "stations.csv", "observed": gauge}
    study |= {"models": {"M": {"runs": runs}}, "methods": methods, "scores": {"resamples": 300}}
    results = judged(corrected(study | settings))
    ranking = results.table("ranking").query("scope == 'overall' and subset == 'all'")
    card = results.table("scorecard").groupby(["method", "aspect"])["verdict"].agg(set)
    return results.table("recommendation").iloc[0], ranking.set_index("method"), card


def control(name, **options):
    return {name: {"file": f"{name}.py", **options}}


def warming_model():
    return {
        "historical": saved("past", 3 + temperature(1)),
        "future": saved("future", 7 + temperature(2), first=2071),
    }


def test_a_model_with_summer_in_winter_is_clearly_beaten():
    runs = {"historical": saved("past", temperature(1, lag=182))}
    row, ranking, card = verdict(saved("gauge", temperature(0)), runs, ["eqm"])
    assert (row["method"], ranking.loc["eqm", "beats_raw"]) == ("eqm", "yes")
    assert ranking.loc["raw", "value"] > 5 * ranking.loc["eqm", "value"]
    assert card["eqm", "seasons"] == {"better"}


@pytest.mark.parametrize(
    ("name", "group", "spoiled"),
    [
        ("shuffled", "none", "seasons"),
        ("shuffled", "month", "spells"),
        ("constant", "none", "extremes"),
        ("flat", "month", "seasons"),
        ("no_trend", "month", "change"),
    ],
)
@pytest.mark.parametrize("rival", [{}, {"linear_scaling": {}}])
def test_a_control_is_never_recommended(name, group, spoiled, rival):
    methods = control(name, group=group) | rival
    row, _, card = verdict(saved("gauge", temperature(0)), warming_model(), methods)
    assert row["method"] == ("linear_scaling" if rival else "raw")
    assert "worse" in card[name, spoiled]


def test_shuffled_rain_is_not_recommended_over_a_model_that_always_drizzles():
    runs = {"historical": saved("past", random_rain(1, 7300, 1.0), "pr")}
    row, ranking, _ = verdict(
        saved("gauge", random_rain(0, 7300), "pr"), runs, control("shuffled"), "pr"
    )
    assert ranking.loc["shuffled", "rank"] == 1
    assert row["method"] == "raw" and "does not follow the model's weather" in row["reason"]


def test_among_equals_the_change_is_kept_and_a_perfect_model_is_left_alone():
    gauge, methods = saved("gauge", temperature(0)), ["qdm", "variance_scaling", "linear_scaling"]
    assert verdict(gauge, warming_model(), methods)[0]["method"] == "linear_scaling"
    perfect = {"historical": saved("past", temperature(1))}
    assert verdict(gauge, perfect, methods)[0]["method"] == "raw"


def test_the_noise_of_monthly_fits_does_not_rule_out_a_needed_correction():
    gauge = saved("gauge", random_rain(0, 7300, 0.15), "pr")
    runs = {"historical": saved("past", random_rain(1, 7300, 0.5, 2.5), "pr")}
    row, _, card = verdict(gauge, runs, ["eqm"], "pr")
    assert row["method"] == "eqm" and "worse" not in card["eqm", "seasons"]


def test_a_method_that_doubles_the_drying_loses_to_one_that_keeps_it():
    runs = {
        "historical": saved("past", 1.5 + random_rain(1, 7300, 1.0, 1), "pr"),
        "future": saved("future", 0.75 * (1.5 + random_rain(2, 7300, 1.0, 1)), "pr", 2071),
    }
    row, _, card = verdict(saved("gauge", random_rain(0, 7300), "pr"), runs, ["eqm", "qdm"], "pr")
    assert row["method"] == "qdm" and "EQM: it turns the projected change of M" in row["reason"]
    assert (card["eqm", "change"], card["qdm", "change"]) == ({"worse"}, {"unclear"})


def test_a_smooth_reanalysis_does_not_win_by_its_smoothness():
    weather = random_rain(0, 7300)
    runs = {"historical": saved("past", 0.8 + 0.3 * weather + 0.3 * random_rain(1, 7300), "pr")}
    row, _, card = verdict(saved("gauge", weather, "pr"), runs, ["eqm"], "pr", "reanalysis")
    assert row["method"] == "eqm" and card["eqm", "extremes"] == {"better"}


def test_a_weather_generator_is_scored_by_a_member_and_not_by_their_mean():
    members = random_rain(1, (3650, 20))
    runs = {"historical": saved("past", members, "pr", dims=("time", "member"))}
    gauge = random_rain(0, 3650)
    settings = {"kind": "reanalysis", "ranking": {"metric": "rmse"}}
    ranking = verdict(saved("gauge", gauge, "pr"), runs, control("same"), "pr", **settings)[1]
    assert ranking.loc["raw", "value"] == pytest.approx(np.mean((members.T - gauge) ** 2) ** 0.5)


@pytest.mark.parametrize("validation", [{"scheme": "leave_one_year_out"}, {"folds": 4}])
def test_one_factor_leaves_the_terciles_alone_and_removes_the_bias(validation):
    members = 0.4 * random_rain(1, (7300, 8))
    runs = {"historical": saved("past", members, "pr", dims=("time", "member"))}
    methods = {"linear_scaling": {"group": "none", "members": "pooled"}}
    settings = {"kind": "seasonal", "seasons": {"JF": [1, 2]}, "validation": validation}
    gauge = saved("gauge", random_rain(0, 7300), "pr")
    row, ranking, _ = verdict(gauge, runs, methods, "pr", **settings)
    assert ranking.loc["linear_scaling", "value"] == pytest.approx(ranking.loc["raw", "value"])
    assert (row["model"], row["method"]) == ("M", "linear_scaling")


def test_two_years_of_daily_forecasts_are_enough():
    weather = temperature(0, 2)
    members = weather[:, None] + 2 + np.random.default_rng(1).normal(size=(730, 5))
    runs = {"historical": saved("past", members, dims=("time", "member"))}
    row, ranking, _ = verdict(saved("gauge", weather), runs, ["linear_scaling"], kind="ensemble")
    assert (row["method"], ranking.loc["raw", "tied_with_best"]) == ("linear_scaling", "no")


def test_a_short_record_gets_the_best_score_and_says_that_evidence_is_lacking():
    runs = {"historical": saved("past", 5 + temperature(1, 2))}
    row, ranking, _ = verdict(saved("gauge", temperature(0, 2)), runs, ["linear_scaling"])
    assert row["method"] == "linear_scaling" and "too little evidence" in row["reason"]
    assert ranking.loc["raw", "tied_with_best"] == "too little evidence"


def test_the_monthly_distance_is_scipys_month_by_month():
    gauge, model = temperature(0, 6), temperature(1, 6)
    split = {"validation": {"scheme": "split", "period": [1984, 1986]}}
    split["ranking"] = {"metric": "monthly_wasserstein"}
    ranking = verdict(saved("g", gauge), {"historical": saved("m", model)}, ["eqm"], **split)[1]
    months = daily("1984-01-01", gauge[1095:], "noleap")["time.month"].values
    distances = [
        stats.wasserstein_distance(gauge[1095:][months == m], model[1095:][months == m])
        for m in range(1, 13)
    ]
    assert ranking.loc["raw", "value"] == pytest.approx(np.mean(distances))


@pytest.mark.parametrize("metric", ["monthly_wasserstein", "wasserstein"])
def test_one_more_month_of_a_gauge_hardly_moves_the_baseline(metric):
    Path("stations.csv").write_text("id\na\nb\n")
    names = {"station": ["a", "b"]}
    gauges = np.stack([temperature(0, 21), temperature(1, 21)], axis=1)
    runs = {"historical": saved("past", gauges[::-1] + 1, **names)}
    gauges[:365, 0], found = np.nan, []
    for first_day in (365, 334):
        values = gauges.copy()
        values[:first_day, 1] = np.nan
        settings = {"validation": {"scheme": "leave_one_year_out"}, "ranking": {"metric": metric}}
        ranking = verdict(saved("gauge", values, **names), runs, control("same"), **settings)[1]
        found.append(ranking["value"])
    pd.testing.assert_series_equal(*found, rtol=0.03)


def test_flattened_seasons_are_not_recommended_over_reversed_ones():
    runs = {"historical": saved("past", temperature(1, lag=182))}
    row = verdict(saved("gauge", temperature(0)), runs, control("flat"))[0]
    assert row["method"] == "raw" and "flattens the seasons" in row["reason"]


def test_a_trend_erased_inside_a_short_scenario_is_seen():
    head = "import numpy as np\ndef correct(simulated, *, observed, historical):\n"
    Path("level.py").write_text(
        head + "    x = np.linspace(-1, 1, simulated.size)\n"
        "    return simulated - 3 - np.polyfit(x, simulated, 1)[0] * x\n"
    )
    future = 3 + temperature(2, 28) + np.linspace(0, 3, 28 * 365)
    runs = warming_model() | {"future": saved("soon", future, first=2023)}
    row, _, card = verdict(saved("gauge", temperature(0)), runs, control("level") | {"qdm": {}})
    assert (row["method"], card["level", "change"]) == ("qdm", {"worse"})


@pytest.mark.parametrize("wet", [0, 0.004])
def test_rare_rain_is_not_taken_for_ignoring_the_model(wet):
    runs = {"historical": saved("past", random_rain(1, 7300, 0.6, 1), "pr")}
    methods = {"qdm": {"group": "none"}}
    row = verdict(saved("gauge", random_rain(0, 7300, wet), "pr"), runs, methods, "pr")[0]
    assert row["method"] == "qdm"


def test_a_wet_season_does_not_hide_a_backward_forecast_of_a_dry_one():
    rng, january = np.random.default_rng(0), np.tile(np.arange(365) < 180, 20)
    wetness = rng.uniform(0.3, 1.7, 40).repeat(np.tile([180, 185], 20))

    def model(name, signal, noise):
        errors = rng.lognormal(0, noise, (40, 9)).repeat(np.tile([180, 185], 20), axis=0)
        values = (np.where(january, 20, 1) * signal)[:, None] * errors
        return {"runs": {"historical": saved(name, values, "pr", dims=("time", "member"))}}

    models = {
        "backward": model("x", np.where(january, wetness, 2 - wetness), 0.02),
        "fair": model("y", wetness, 0.3),
    }
    gauge = saved("gauge", np.where(january, 20, 1) * wetness, "pr")
    settings = {"kind": "seasonal", "seasons": {"Jan": [1], "Aug": [8]}, "models": models}
    assert verdict(gauge, {}, ["linear_scaling"], "pr", **settings)[0]["model"] == "fair"
