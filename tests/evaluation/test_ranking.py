"""Rankings of generated series whose right order is known.

The stations are independent, so a study of many stations repeats one experiment many times.
"""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from generated import (
    DAYS,
    EACH_YEAR,
    FOLDS,
    SPLIT,
    Generated,
    Unfitted,
    false_alarms,
    rain,
    winters,
)

from biasflow.errors import InputError
from biasflow.evaluation.properties import distribution
from biasflow.evaluation.ranking.distances import whole
from biasflow.evaluation.ranking.table import ranking_table
from biasflow.scores.comparisons import clearly_lower
from biasflow.series.record import Record
from biasflow.study.load import check_metric


def overall(results):
    return (
        ranking_table(results).query("scope == 'overall' and subset == 'all'").set_index("method")
    )


@pytest.mark.parametrize("validation", [FOLDS, EACH_YEAR, SPLIT])
def test_a_projection_is_ranked_by_the_size_of_its_fault(validation):
    series = {"raw": 4 * rain(1, 8), "wet": 2 * rain(2, 8), "right": rain(3, 8)}
    table = overall(Unfitted("projection", rain(0, 8), series, validation))
    assert list(table.index) == ["right", "wet", "raw", "baseline"]
    assert table["rank"].tolist() == [1, 2, 3, pd.NA]
    assert table["tied_with_best"].tolist()[:3] == ["yes", "no", "no"]
    assert table.loc[["right", "wet"], "beats_raw"].tolist() == ["yes", "yes"]
    assert table.loc["wet", "beats_baseline"] == "no"
    assert ((table["low"] < table["value"]) & (table["value"] < table["high"])).all()


@pytest.mark.parametrize("validation", [FOLDS, EACH_YEAR, SPLIT, FOLDS | {"folds": 10}])
@pytest.mark.parametrize("fault", [1, 2])
def test_equally_good_projections_are_seldom_told_apart(validation, fault):
    """5% is promised; 9% is two and a half standard errors above that for 200 stations."""
    series = {m: fault * rain(seed, 200) for seed, m in enumerate(["raw", *"abcde"], start=1)}
    table = ranking_table(Unfitted("projection", rain(0, 200), series, validation))
    assert false_alarms(table) < 0.09


@pytest.mark.parametrize("years", [4, 20])
def test_equally_good_reanalyses_are_told_apart_about_as_often_as_promised(years):
    truth, rng = rain(0, 600, years), np.random.default_rng(1)
    series = {m: truth + rng.normal(size=truth.shape) for m in ["raw", *"abcde"]}
    assert 0.01 < false_alarms(ranking_table(Unfitted("reanalysis", truth, series))) < 0.075


def test_testing_each_pair_alone_would_raise_false_alarms():
    rng = np.random.default_rng(0)
    together = alone = 0
    for _ in range(400):
        values, departures = rng.normal(size=8), rng.normal(size=(8, 500))
        ends = [values.argmin(), values.argmax()]
        together += clearly_lower(values, departures, 1000).any()
        alone += clearly_lower(values[ends], departures[ends], 1000).any()
    assert together / 400 == pytest.approx(0.05, abs=0.025)
    assert alone / 400 > 0.4


def test_shared_draws_find_a_small_steady_gain_inside_wide_intervals():
    truth, error = rain(0), rain(1)
    series = {"raw": truth + error, "copy": truth + error, "gain": truth + 0.98 * error}
    table = overall(Unfitted("reanalysis", truth, series))
    assert table.loc["gain", "high"] > table.loc["raw", "value"]
    assert table.loc[["gain", "copy"], "beats_raw"].tolist() == ["yes", "unclear"]
    assert table.loc[["gain", "copy", "raw"], "rank"].tolist() == [1, 2, 2]


def test_stations_with_the_same_weather_add_no_certainty():
    series = {"raw": rain(1, 1), "a": rain(2, 1)}
    one = overall(Unfitted("projection", rain(0, 1), series))
    copies = {method: values.repeat(30, axis=0) for method, values in series.items()}
    many = overall(Unfitted("projection", rain(0, 1).repeat(30, axis=0), copies))
    np.testing.assert_allclose(many[["low", "high"]], one[["low", "high"]], rtol=1e-4)


@pytest.mark.parametrize("validation", [FOLDS, EACH_YEAR, SPLIT])
@pytest.mark.parametrize("method", ["raw", "baseline"])
@pytest.mark.parametrize("metric", ["wasserstein", "monthly_wasserstein"])
def test_the_interval_of_a_distance_covers_its_mean_over_many_records(validation, method, metric):
    series, ranking = {"raw": rain(1, 300)}, {"metric": metric}
    table = ranking_table(Unfitted("projection", rain(0, 300), series, validation, ranking=ranking))
    rows = table[(table["scope"] == "station") & (table["method"] == method)]
    truth = rows["value"].mean()
    assert ((rows["low"] <= truth) & (truth <= rows["high"])).mean() > 0.88
    if metric == "wasserstein":  # months lie nearer their floor, where intervals run wide
        assert (rows["high"] - rows["low"]).mean() < 1.5 * 3.92 * rows["value"].std()


def test_layers_add_up_to_the_distance():
    one, other = (Record(rain(s), winters(20), ("a", "b", "c")) for s in (0, 1))
    other = other.with_values(np.where(other.values > 0, 0.6 * other.values, 0.3))  # drizzle
    sides = distribution(SimpleNamespace(first_month=1), one, other)
    np.testing.assert_allclose(whole(sides._replace(exact=None)), sides.exact, rtol=0.05)


@pytest.mark.parametrize(
    ("kind", "metric"),
    [
        ("projection", "monthly_wasserstein"),
        ("projection", "wasserstein"),
        ("projection", "bias"),
        ("reanalysis", "rmse"),
        ("reanalysis", "mae"),
        ("seasonal", "rpss"),
        ("seasonal", "wasserstein"),
        ("ensemble", "crps"),
        ("ensemble", "rmse"),
    ],
)
def test_values_are_those_of_the_scores_table(kind, metric):
    gauges, members = rain(0), 5 if kind in ("seasonal", "ensemble") else 1
    gauges[0, :, 100:300] = np.nan
    series = {"raw": 2 * rain(1, members=members), "a": rain(2, members=members)}
    results = Generated(kind, gauges, series, ranking={"metric": metric}, seasons={"Feb": [2]})
    table = ranking_table(results).query("scope == 'station'")
    scores = results.scores.query("protocol == 'held_out' and metric == @metric")
    both = scores.merge(table, "left", ["model", "method", "station", "subset"])
    assert len(both) >= 12
    np.testing.assert_allclose(both["value_y"], both["value_x"], rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize(("kind", "metric"), [("seasonal", "rpss"), ("ensemble", "crps")])
def test_a_forecast_that_knows_the_weather_beats_climatology(kind, metric):
    truth = rain(0, 6)
    series = {"raw": 3 * rain(1, 6, members=9), "knows": truth + 0.1 * rain(2, 6, members=9)}
    table = overall(Unfitted(kind, truth, series, EACH_YEAR, seasons={"JF": [1, 2]}))
    assert set(table["metric"]) == {metric}
    assert list(table.index) == ["knows", "raw", "climatology"]
    assert table["beats_baseline"].tolist()[:2] == ["yes", "no"]


def test_a_method_that_learns_its_years_by_heart_is_flagged():
    truth = rain(0)
    series = {"raw": truth + rain(1), "plain": truth + rain(2) / 2, "by_heart": rain(3)}
    table = overall(Generated("reanalysis", truth, series, fitted={"by_heart": truth}))
    assert table.index[0] == "plain"
    assert table.loc["by_heart", "in_sample_rank"] == 1
    assert table.index[table["wins_only_in_sample"] == "yes"].tolist() == ["by_heart"]
    assert set(overall(Generated("reanalysis", truth, series))["wins_only_in_sample"][:3]) == {"no"}


def test_two_years_give_an_order_but_no_verdict():
    truth = rain(0, years=2)
    for kind in ("projection", "reanalysis"):
        table = overall(Unfitted(kind, truth, {"raw": truth + 5, "a": truth + 1}))
        assert table["rank"].tolist()[:2] == [1, 2]
        assert table[["low", "high", "beats_raw"]].isna().all(axis=None)
        assert set(table["tied_with_best"][:2]) == {"too little evidence"}


def test_the_mean_takes_only_stations_that_every_method_has():
    truth = rain(0)
    partial = truth + 2
    partial[1] = np.nan
    series = {"raw": truth + np.array([1, 50, 1])[:, None, None], "partial": partial}
    table = ranking_table(Unfitted("reanalysis", truth, series, ids=("all", "hard", "007")))
    mean = table.query("scope == 'overall'").set_index("method")
    assert mean.loc[["raw", "partial"], "value"].tolist() == pytest.approx([1, 2])
    assert set(mean["stations"]) == {2}
    assert set(table.query("station == 'all'")["scope"]) == {"overall", "station"}
    assert "partial" not in set(table.query("station == 'hard'")["method"])


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", ["projection", "reanalysis", "seasonal", "ensemble"])
def test_a_dry_station_ties_and_a_short_record_gets_no_verdict(kind):
    gauges, series = rain(0, 4), {"raw": rain(1, 4, members=3), "a": rain(2, 4, members=3)}
    for values in (gauges, *series.values()):
        values[0] = 0
    gauges[1, :, 2 * DAYS :] = gauges[2] = np.nan
    table = ranking_table(Unfitted(kind, gauges, series, seasons={"JF": [1, 2]}))
    table = table.dropna(subset="rank").set_index("station")
    if kind != "ensemble":  # whose blocks are weeks
        assert set(table.loc[table.index == "1", "tied_with_best"]) <= {"too little evidence"}
    assert table.loc["3", "tied_with_best"].notna().all()
    assert "2" not in table.index
    if kind != "seasonal":  # without rain there are no terciles
        assert set(table.loc["0", "rank"]) == {1}
        assert set(table.loc["0", "tied_with_best"]) == {"yes"}


def test_models_are_ranked_together():
    truth = rain(0)
    errors = {("A", "raw"): 4, ("A", "fix"): 2, ("B", "raw"): 3, ("B", "fix"): 1}
    series = {key: truth + size * rain(1) for key, size in errors.items()}
    table = ranking_table(Unfitted("reanalysis", truth, series)).dropna(subset="rank_across_models")
    assert table.set_index(["model", "method"])["rank_across_models"].to_dict() == errors
    assert table["tied_across_models"].tolist() == ["no", "no", "yes", "no"]


def test_days_never_rank_a_projection():
    with pytest.raises(InputError, match=r"rmse cannot rank .* Use one of monthly_cramer"):
        check_metric({"name": "s", "kind": "projection", "ranking": {"metric": "rmse"}})
