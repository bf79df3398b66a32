"""A user's hindcast: no leak between years, tercile tables, and a new forecast."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import daily, random_rain, run_workflow, small_study

from biasflow.contract.context import Context
from biasflow.engine.chain import hold_out, joined
from biasflow.engine.folds import make_plan
from biasflow.series.aggregate import season_means
from biasflow.series.record import Record
from biasflow.study.load import load_studies

SEASONS = {"Nov": [11], "NDJ": [11, 12, 1]}


def in_season(array):
    return array.sel(time=array["time.month"].isin(SEASONS["NDJ"]))


@pytest.mark.parametrize("method", ["linear_scaling", "power_transform", "eqm", "pqm", "gpqm"])
def test_a_seasons_observations_do_not_reach_its_held_out_forecast(method):
    study = load_studies({"studies": {"s": {"extends": "gorganrud"}}})["s"]
    gauge = daily("1983-11-01", random_rain(1, 2300))
    model = Record.of(in_season(daily("1983-11-01", random_rain(2, (2300, 1, 3), 0.6))))

    def held_out(observed):
        observed = Record.of(observed.expand_dims(station=list(model.stations)))
        plan = make_plan(study, "lead0", observed, model, model)
        folds = hold_out(study, "lead0", method, plan, model, observed, model, Context(rain=True))
        return joined(folds)

    changed = gauge.copy()
    changed.loc["1985-11":"1986-01"] *= 3
    before, after = held_out(gauge), held_out(changed)
    moved = (before.values != after.values).any(axis=(0, 1))
    months = before.dates.key // 100
    assert set(months) - set(months[moved]) == {198511, 198512, 198601}


def test_a_season_needs_all_its_months_and_weighs_them_by_their_days():
    rain = daily("2000-11-01", [1] * 30 + [2] * 31 + [4] * 31 + [9] * 340)
    years, means = season_means(Record.of(rain), SEASONS["NDJ"], 11)
    assert years.tolist() == [2000, 2001]
    np.testing.assert_allclose(means.ravel(), [216 / 92, np.nan])
    monthly = Record.of(rain.resample(time="MS").mean())
    assert season_means(monthly, [11], 11)[1].ravel().tolist() == [1, 9]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """At 007 each member is half the gauge's rain, and at B it is noise. The new forecast has two
    members: one drier than any year, and one wetter."""
    folder = tmp_path_factory.mktemp("seasonal")
    study = small_study(
        folder,
        years=10,
        kind="seasonal",
        seasons=SEASONS,
        validation={"scheme": "leave_one_year_out"},
        methods={"eqm": {"members": "pooled"}},
    )
    gauges = pd.read_csv(folder / "gauges.csv", index_col=0)
    hindcast = random_rain(5, (len(gauges), 2, 4), 0.6)
    hindcast[:, 0] = gauges[["007"]] / 2
    runs = {
        "historical": daily("2001-01-01", hindcast, station=["007", "B"]),
        "new": daily("2011-11-01", np.tile([0, 30], (92, 2, 1)), station=["007", "B"]),
    }
    for name, array in runs.items():
        in_season(array).rename("pr").assign_attrs(units="mm/day").to_netcdf(folder / f"{name}.nc")
    study["models"] = {"M": {"runs": {name: {"path": f"{name}.nc"} for name in runs}}}
    run_workflow(folder, {"s": study}, "--cores", "1")
    return folder / "results/s"


def table(results, name):
    return pd.read_csv(results / f"tables/{name}.csv", dtype={"station": str})


def test_a_perfect_forecast_has_full_skill_and_noise_has_not(results):
    scores = table(results, "scores").query("method == 'raw' and subset == 'NDJ'")
    values = scores.pivot(index=["protocol", "station"], columns="metric", values="value")
    skills = ["rpss", "fair_rpss", "rocss_below", "rocss_normal", "rocss_above", "correlation"]
    np.testing.assert_allclose(values.loc[("in_sample", "007"), skills], 1)
    assert values.loc[("held_out", "B"), "rpss"] < 0.3


def test_significance_counts_years(results):
    skill = table(results, "tercile_skill").query("protocol == 'in_sample' and subset == 'NDJ'")
    rows = skill.set_index(["method", "station", "metric"]).sort_index()
    perfect = rows.loc["raw", "007", "rocss_below"]
    assert perfect["years"] == 9
    assert perfect["p"] == pytest.approx(0.01007, abs=1e-5)  # z = 1 / sqrt(10 / 54)
    gains = (rows.loc["eqm", "value"] - rows.loc["raw", "value"]).drop("fair_rpss", level=1)
    np.testing.assert_allclose(rows.loc["eqm", "gain"][gains.index], gains, atol=1e-9)


def test_a_new_forecast_is_counted_in_the_hindcasts_terciles(results):
    forecast = table(results, "tercile_forecast")
    assert len(forecast) == 2 * 2 * len(SEASONS)
    wanted = {"year": 2011, "members": 2, "share_below": 0.5, "share_above": 0.5}
    assert (forecast[list(wanted)] == pd.Series(wanted)).all(axis=None)
    observed = xr.load_dataarray(results / "observed.nc").sel(station="B")
    novembers = observed.sel(time=observed["time.month"] == 11).groupby("time.year").mean()
    row = forecast.query("station == 'B' and subset == 'Nov'").iloc[0]
    limits = np.quantile(novembers, [1 / 3, 2 / 3], method="median_unbiased")
    assert [row["observed_lower"], row["observed_upper"]] == pytest.approx(limits)
    assert forecast["held_out_rpss"].notna().all()


def test_the_figures_are_drawn(results):
    drawn = {file.stem for file in (results / "figures").glob("*.png")}
    assert {"tercile_curves", "forecast_M_new"} <= drawn
