"""Studies that name no method, on series whose right answer is known."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal, stats
from stages import corrected, corrected_parts, judged, projected, recommended
from support import daily, random_rain

import biasflow
from biasflow.errors import InputError
from biasflow.evaluation.quality import quality_table
from biasflow.evaluation.trends import among_many, trend
from biasflow.outputs.report.cautions import answer_cautions
from biasflow.outputs.report.projections import change_sentences
from biasflow.runtime import layout
from biasflow.runtime.storage import save_table

DAYS = 365 * 20
SEASON = np.cos(2 * np.pi * np.arange(DAYS) / 365)[:, None]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def arid(seed, stations=1):
    """Rain in winter alone, with a share that all stations have in common."""
    rng = np.random.default_rng(seed)
    wet = rng.normal(size=(DAYS, 1)) + 1.2 * rng.normal(size=(DAYS, stations)) + 1.5 * SEASON - 2
    return 8 * wet.clip(0) ** 1.5


def warmth(seed, stations=1):
    noise = np.random.default_rng(seed).normal(0, 2, (DAYS, stations))
    return 15 - 10 * SEASON + signal.lfilter([1], [1, -0.7], noise, axis=0)


def series(values, first, variable):
    array = daily(f"{first}-01-01", values, "noleap", station=list("abcd")[: values.shape[1]])
    return array.rename(variable).assign_attrs(units="mm/day" if variable == "pr" else "degC")


def settings_of(gauge, past, future, variable="pr", firsts=(1986, 1986, 2071), **more):
    for name, values, first in zip(
        ("gauge", "past", "future"), (gauge, past, future), firsts, strict=True
    ):
        series(values, first, variable).to_netcdf(f"{name}.nc")
    places = {"id": list("abcd"), "lon": [50, 50.1, 50.2, 51], "lat": 35}
    pd.DataFrame(places)[: gauge.shape[1]].to_csv("stations.csv", index=False)
    runs = {"historical": {"path": "past.nc"}, "rcp45": {"path": "future.nc"}}
    study = {"kind": "projection", "variable": variable, "stations": "stations.csv"}
    study |= {"observed": {"path": "gauge.nc"}, "models": {"M": {"runs": runs}}}
    return study | {"scores": {"resamples": 200}} | more


def answer(*given, **more):
    results = recommended(judged(corrected(settings_of(*given, **more))))
    save_table(quality_table(results), results.path(layout.TABLE, table="quality"), "real")
    paths = (results.path(layout.RECOMMENDED, model="M", run=run) for run in results.runs("M"))
    return results, *(xr.load_dataarray(path).transpose("time", ...).values for path in paths)


def one_cell(rain):
    return rain.mean(axis=1, keepdims=True) + 0 * rain


def test_half_the_rain_is_mended_and_its_change_is_kept():
    gauge, past, future = arid(0), arid(1) / 2, 1.2 * arid(2) / 2
    results, before, after = answer(gauge, past, future)
    assert results.table("recommendation")["method"].item() == "anchored"
    assert before.mean() == pytest.approx(gauge.mean(), rel=0.01)
    assert after.mean() / before.mean() == pytest.approx(future.mean() / past.mean(), abs=0.01)
    card = results.table("scorecard").set_index(["method", "aspect"])["verdict"]
    assert card["anchored", "total"] == "better"


@pytest.mark.parametrize("years", [1, 3, 8])
def test_a_short_run_keeps_its_drought(years):
    gauge, drought = series(arid(0), 1986, "pr"), series(arid(2)[: 365 * years], 2071, "pr")
    ours = biasflow.correct("anchored", drought, observed=gauge, historical=2 * gauge)
    assert ours.mean().item() == pytest.approx(drought.mean().item() / 2, rel=0.02)


def test_four_gauged_years_of_a_long_run_get_the_gauges_total():
    gauge, model = (
        series(arid(0)[:1460], 1990, "pr"),
        series(one_cell(arid(1, 4))[:, :1], 1986, "pr"),
    )
    own = {"time": gauge["time"]}
    ours = biasflow.correct("anchored", model, observed=gauge, historical=model.sel(own))
    assert ours.sel(own).mean().item() == pytest.approx(gauge.mean().item(), rel=0.01)


def test_a_month_with_a_little_rain_stays_wet():
    gauge = series(arid(0), 1986, "pr").resample(time="MS").mean()
    ours = biasflow.correct("anchored", 2 * gauge, observed=gauge, historical=2 * gauge)
    assert (ours == 0).mean().item() == pytest.approx((gauge == 0).mean().item(), abs=0.03)


def test_heavy_days_that_grow_alone_keep_two_thirds_of_their_growth():
    past = random_rain(0, (DAYS, 1))
    gauge, future = (
        series(each, 1986, "pr") for each in (past, past * np.where(past > 15, 1.3, 1))
    )
    ours = biasflow.correct("anchored", future, observed=gauge, historical=gauge)
    before, after = (each.groupby("time.year").max().mean().item() for each in (gauge, ours))
    assert 2 / 3 < (after / before - 1) / 0.3 < 1.1


def test_a_storm_in_the_models_dry_season_does_not_run_away():
    gauge, past, future = arid(0), arid(1), arid(2)
    gauge[190], past[190], future[[190, 1285]] = 5, 0.01, 20
    given = {"observed": series(gauge, 1986, "pr"), "historical": series(past, 1986, "pr")}
    ours = biasflow.correct("anchored", series(future, 2071, "pr"), **given)
    assert ours.sel(time=ours["time.month"] == 7).max() < 30


@pytest.mark.parametrize("methods", [{}, {"methods": ["eqm", "qdm"]}])
def test_every_station_keeps_its_warming(methods):
    past = warmth(1, 3) * [0.6, 1, 1.5] - 3
    _, before, after = answer(warmth(0, 3), past, past + 4, "tasmax", **methods)
    np.testing.assert_allclose(after.mean(axis=0) - before.mean(axis=0), 4, atol=0.1)


def test_clear_evidence_replaces_the_default():
    Path("calm.py").write_text(
        "def correct(simulated, *, observed, historical):\n"
        "    shift = observed.mean() - historical.mean()\n"
        "    return shift + (simulated + 2 * simulated.mean()) / 3\n"
    )
    methods = {"calm": {"file": "calm.py"}, "qdm": {}}
    results = corrected(
        settings_of(warmth(0), warmth(1) + 3, warmth(2) + 5, "tas", methods=methods)
    )
    for default in methods:
        results.study["default_method"] = default
        row = judged(results).table("recommendation").iloc[0]
        assert row["method"] == "qdm"
        assert ("better than the default, calm" in row["reason"]) == (default == "calm")


def test_a_biased_raw_model_does_not_win_a_tie():
    short = slice(365 * 4)
    results, *_ = answer(arid(0)[short], arid(1)[short] / 2, arid(2)[short] / 2, methods=["qdm"])
    ranking = results.table("ranking", scope="overall").set_index("method")
    assert ranking.loc["raw", "tied_with_best"] != "no"
    assert results.table("recommendation")["method"].item() == "qdm"


def test_stations_under_one_cell_get_the_gauges_dependence_and_keep_their_values():
    given, one = (arid(0, 4), one_cell(arid(1, 4)), one_cell(arid(2, 4))), {"methods": ["anchored"]}

    def wettest(rain):
        return rain.mean(axis=1).reshape(20, 365).max(axis=1).mean()

    results, before, after = answer(*given, **one)
    assert wettest(before) == pytest.approx(wettest(given[0]), rel=0.1)
    assert np.corrcoef(after.T)[0, 1] == pytest.approx(np.corrcoef(given[0].T)[0, 1], abs=0.1)
    assert "dependence restored" in answer_cautions(results)[0]
    assert set(results.table("scorecard", aspect="basin")["verdict"]) >= {"worse"}
    results, _, apart = answer(*given, **one, restore_dependence=False)
    assert wettest(apart) > 1.3 * wettest(after)
    np.testing.assert_array_equal(np.sort(apart, axis=0), np.sort(after, axis=0))
    assert "not mended, since `restore_dependence` is off" in answer_cautions(results)[0]


def test_stations_with_the_right_dependence_are_left_in_their_order():
    results, *_ = answer(arid(0, 4), arid(1, 4), arid(2, 4), methods=["anchored"])
    assert answer_cautions(results) == []


def test_the_same_climate_gives_no_clear_change_and_a_dry_month_no_per_cent():
    results, before, after = answer(arid(0), arid(1), arid(2), methods=["anchored"])
    rows = projected(results)["projected_change"].query("station == 'basin' and model == 'M'")
    year, driest = rows.set_index("subset").loc["all"], rows.sort_values("past").iloc[0]
    past, future = (each.reshape(20, 365).mean(axis=1) for each in (before, after))
    low, high = stats.ttest_ind(
        future, past * future.mean() / past.mean(), equal_var=False
    ).confidence_interval()
    assert year["margin"] == pytest.approx(50 * (high - low) / past.mean())
    assert year["clear"] == "no" and "no clear change" in next(change_sentences([results]))
    assert driest["past"] < 0.1 and np.isnan(driest["change"])
    assert driest["difference"] == pytest.approx(driest["future"] - driest["past"])


def test_the_basins_mean_takes_thiessen_weights():
    past = warmth(1, 4)
    given = warmth(0, 4), past, past + np.array([0, 0, 0, 4]), "tas"
    corners = [[49.95, 34.9], [51.95, 34.9], [51.95, 35.1], [49.95, 35.1]]
    Path("b.json").write_text(f'{{"type": "Polygon", "coordinates": [{corners}]}}')
    results, *_ = answer(*given, methods=["linear_scaling"], basin={"outline": "b.json"})
    rows = projected(results)["projected_change"].query("station == 'basin' and subset == 'all'")
    np.testing.assert_allclose(rows["change"], 4 * (51.95 - 50.6) / 2, rtol=1e-6)


@pytest.mark.parametrize(
    ("first", "more"), [(1996, {"calibration": [1996, 2015]}), (2003, {}), (2006, {})]
)
def test_the_scenario_continues_the_historical_run(first, more):
    more |= {"methods": ["linear_scaling"], "firsts": (first, 1986, 2006)}
    results, *_ = answer(warmth(0), warmth(1), warmth(2) + 2, "tas", **more)
    assert results.plan("M").calibration == tuple(range(first, first + 20))
    assert f"continued with RCP4.5 in 2006–{first + 19}" in answer_cautions(results)[0]


def test_changes_are_measured_against_the_baseline_and_lost_years_are_named():
    past = warmth(1) + (np.arange(DAYS) >= 3650)[:, None]
    more = {"methods": ["linear_scaling"], "baseline": [1996, 2010]}
    results, *_ = answer(warmth(0), past, np.tile(past[3650:], (2, 1)) + 3, "tas", **more)
    rows = projected(results)["projected_change"].query("subset == 'all'")
    np.testing.assert_allclose(rows["change"], 3)
    assert "only 10 of those years, from 1996 to 2005" in answer_cautions(results)[0]
    with pytest.raises(InputError, match="no year of baseline"):
        answer(warmth(0), past, past, "tas", baseline=[1901, 1930])


def test_months_that_a_gauge_never_has_are_named_in_the_answer():
    gauge = np.where(SEASON > 0.5, np.nan, warmth(0))
    results, *_ = answer(gauge, warmth(1) + 9, warmth(2) + 9, "tas", methods=["anchored"])
    assert (
        "January, February and December. Those months are uncorrected"
        in answer_cautions(results)[0]
    )


def test_the_daily_range_is_the_gauges():
    def weather(seed, first, bias, narrow):
        high = warmth(seed) + bias
        low = high - narrow * np.random.default_rng(seed).gamma(3, 2.5, high.shape)
        return xr.merge([series(high, first, "tasmax"), series(low, first, "tasmin")])

    study = settings_of(warmth(0), warmth(1), warmth(2), "tasmax", methods=["anchored"])
    files = {"gauge": (0, 1986, 0, 1), "past": (1, 1986, 2, 0.3), "future": (2, 2071, 5, 0.3)}
    for name, given in files.items():
        weather(*given).to_netcdf(f"{name}.nc")
    high, low = corrected_parts(study | {"variable": ["tasmax", "tasmin"]})
    ours, gauge = (
        read(high).values - read(low).values
        for read in (lambda r: r.series("M", "anchored", "rcp45"), lambda r: r.observed)
    )
    coldest = [
        np.quantile(each.values, 0.002) for each in (low.series("M", "anchored"), low.observed)
    ]
    assert coldest[0] == pytest.approx(coldest[1], abs=0.5)
    shares = [0.01, 0.1, 0.5, 0.9]
    np.testing.assert_allclose(np.quantile(ours, shares), np.quantile(gauge, shares), atol=0.3)


def test_a_trend_is_in_doubt_where_years_persist_or_stations_are_many():
    years, rng = np.arange(1971, 2011), np.random.default_rng(0)
    found = [trend(years, signal.lfilter([1], [1, -0.6], rng.normal(size=40))) for _ in range(200)]
    alarms = [row for row in found if row["p"] < 0.05]
    assert len(alarms) > 40 and sum("doubt" not in row for row in alarms) < len(alarms) / 2
    assert "doubt" not in trend(years, years / 10 + rng.normal(size=40))
    assert among_many(pd.Series([0.04, 0.0001, *[0.5] * 18])).tolist()[:3] == [True, False, False]
