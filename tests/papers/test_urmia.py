"""The Lake Urmia paper's tables and claims, on its sample with one gauge left empty."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from stages import corrected

from biasflow.evaluation.results import Results
from biasflow.evaluation.table import score_table
from biasflow.papers.reproduction import reproduction_table
from biasflow.papers.urmia import basin, claims, figures, tables
from biasflow.papers.urmia.future import Future
from biasflow.runtime import layout
from biasflow.runtime.storage import load_array, save_array, save_table


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("urmia"))
        study = corrected({"extends": "urmia"}).study
        path = Path(layout.OBSERVED.format(study="s"))
        gauges = load_array(path)
        save_array(gauges.where(gauges["station"] != "takab"), path, "synthetic")
        results = Results(study)
        save_table(score_table(results), results.path(layout.TABLE, table="scores"), "synthetic")
        yield results


def test_delta_change_is_perfect_in_sample_only(results):
    order = tables.both_rankings(results).set_index("method")
    assert order.loc["delta_change", "in_sample_rmse"] == 0
    assert order.loc["delta_change", "held_out_wasserstein"] > 0.05


def test_a_projection_is_the_observations_times_the_models_change(results):
    def monthly(pattern, years, **names):
        array = load_array(results.path(pattern, model="GFDL-ESM4", **names)).sel(station="40712")
        return array.sel(time=slice(*years)).groupby("time.month").mean().values

    change = monthly(layout.RAW, ("2051", "2075"), run="ssp585")
    change /= monthly(layout.RAW, ("1990", "2014"), run="historical")
    first = results.observed_array.sel(station="40712", time="1990").groupby("time.month").mean()
    wanted = (first.values * change) @ pd.date_range("1990", periods=12, freq="MS").days_in_month
    assert basin.projections(results)["mid", "SSP5-8.5"].loc[2051, "40712"] == pytest.approx(wanted)


def test_a_missing_station_year_does_not_move_the_basin_mean():
    table = pd.DataFrame({"dry": [100, 200, 150], "wet": [300, 600, None]})
    assert basin.basin_mean(table).tolist() == [200, 400, 300]


def test_claims_are_judged_only_on_real_data(results):
    def verdicts(origin):
        table = reproduction_table(Results(results.study | {"origin": origin}))
        return table.loc[table["type"] == "claim", "verdict"].tolist()

    assert set(verdicts("synthetic")) == {"not judged"}
    assert verdicts("real")[1] == "holds"
    assert set(verdicts("real")) == {"holds", "fails", "cannot tell"}


@pytest.mark.parametrize(
    ("data", "words", "judged"),
    [("example", "other data", {"methods"}), ("stand_in", "a stand-in", {"methods", "place"})],
)
def test_a_verdict_says_what_it_was_reached_on(results, data, words, judged):
    study = results.study | {"origin": "real", "paper": {"module": "urmia", "data": data}}
    table = reproduction_table(Results(study))
    rows = table.query("type == 'claim'")
    reached = rows[rows["verdict"] != "not judged"]
    assert set(rows["about"]) == {"methods", "place"} and set(reached["about"]) == judged
    assert set(reached["judged_on"]) == {words}
    assert (table["type"] == "number").any() == (data == "stand_in")
    shown = next(tables.tables(Results(study))).shown
    assert shown["Urmia"].str.contains("[", regex=False).all() == (data == "stand_in")


def test_a_claim_still_unpacks_into_three(results):
    claim = next(claims.claims(results))
    text, _, _ = claim
    assert (text, claim.about) == (claim.text, "place")


def test_the_near_periods_years_are_counted_from_2021(results):
    projected = basin.projections(results)
    rain = basin.basin_mean(projected["near", "SSP2-4.5"]).tolist()
    rain += rain[:5]
    table = tables.projection_table(results, projected).set_index(["period", "scenario"])
    row = table.loc["near", "SSP2-4.5"]
    assert row["dry_years"] == sum(year < 280 for year in rain)
    assert row["wet_years"] == ";".join(str(2021 + n) for n, mm in enumerate(rain) if mm > 378)
    assert row["basin_mm"] == pytest.approx(sum(rain[:25]) / 25)


def test_the_printed_table_gives_the_texts_order_only_by_pbias():
    first, by_correlation, by_rmse, by_pbias, _ = claims.printed_checks()
    assert [c.holds for c in (first, by_correlation, by_rmse, by_pbias)] == [1, 0, 0, 1]
    assert "DC, LOCI, LS, PT, DM, but the text has DC, LS, LOCI" in by_rmse.evidence


def test_all_seven_figures_are_drawn(results):
    assert [plate.name[:5] for plate in figures.figures(results)] == [
        f"fig0{n}" for n in range(1, 8)
    ]


def test_the_margin_of_a_change_is_that_of_the_models_years(results):
    """Against Student's interval for a ratio of two means of independent years."""
    past, far = (
        basin.basin_mean(basin.yearly(results, results.series("GFDL-ESM4", run=run))).loc[first:]
        for run, first in (("historical", 1990), ("ssp585", 2076))
    )
    error = np.hypot(*(each.sem() / each.mean() for each in (past, far)))
    future = Future.of(results)
    ratio = future.maps["far", "SSP5-8.5"].mean(axis=1) / future.observed.mean(axis=1)
    assert future.luck.margin(ratio) == pytest.approx(2.06 * error * ratio[0], rel=0.25)
    change = tables.projection_table(results, basin.projections(results)).iloc[-1]
    assert 100 * (ratio[0] - 1) == pytest.approx(change["basin_change_percent"])
