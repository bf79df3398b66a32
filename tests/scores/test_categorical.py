import numpy as np
import pytest

from biasflow.scores import categorical, errors, taylor
from biasflow.scores.changes import changes

NAN = np.nan


def test_finleys_tornado_forecasts():
    observed = np.repeat([1.0, 1, 0, 0], [28, 23, 72, 2680])
    forecast = np.repeat([1.0, 0, 1, 0], [28, 23, 72, 2680])
    table = categorical.terms(forecast, observed, 0.1).sum(axis=-1)
    assert table.tolist() == [28, 23, 72, 2680]
    expected = {
        "acc": 2708 / 2803,
        "sr": 0.28,
        "pod": 28 / 51,
        "pofd": 72 / 2752,
        "far": 0.72,
        "csi": 28 / 123,
        "frequency_bias": 100 / 51,
    }
    departures = [95 / 2803, 0.72, 23 / 51, 72 / 2752, 0.72, 95 / 123, 49 / 51]
    expected["distance_from_ideal"] = np.square(departures).mean()
    assert categorical.from_sums(table) == pytest.approx(expected)


def test_the_threshold_is_an_event_and_a_gap_is_nothing():
    simulated = np.array([np.float32(0.7), 0.69, NAN, 5, 0], dtype=float)
    observed = np.array([0.7, 0.7, 5, NAN, NAN])
    assert categorical.terms(simulated, observed, 0.7).sum(axis=-1).tolist() == [1, 1, 0, 0]
    frost = categorical.terms(np.array([-5.0, -5.1]), np.array([-5.0, -5.0]), -5)
    assert frost.sum(axis=-1).tolist() == [1, 1, 0, 0]


@pytest.mark.filterwarnings("error")
def test_without_an_observed_event_some_scores_are_undefined():
    scores = categorical.from_sums(np.array([0.0, 0, 2, 8]))
    defined = {name: value for name, value in scores.items() if not np.isnan(value)}
    assert defined == {"acc": 0.8, "sr": 0, "pofd": 0.2, "far": 1, "csi": 0}


def test_taylor_statistics_follow_their_definitions():
    rng = np.random.default_rng(0)
    observed = rng.gamma(1, 3, 500)
    simulated = 7 + 1.5 * observed + rng.normal(0, 4, 500)
    with_gap = np.append(simulated, 900), np.append(observed, NAN)
    scores = taylor.from_sums(errors.terms(*with_gap).sum(axis=-1))
    assert scores["sd_ratio"] == pytest.approx(simulated.std() / observed.std())
    assert scores["centred_rmsd"] == pytest.approx((simulated - observed).std())
    distance = taylor.relative_rmsd(scores["sd_ratio"], np.corrcoef(simulated, observed)[0, 1])
    assert distance == pytest.approx(scores["centred_rmsd"] / observed.std())


def change_of_mean(before, after):
    """Of yearly values by (station, year)."""
    sums = [np.stack([np.ones_like(values), values]) for values in (before, after)]
    (change,) = changes(*sums, lambda total: {"mean": total[1] / total[0]}, 1000, 0)
    return change


@pytest.mark.parametrize("years", [4, 30])
def test_one_change_in_twenty_is_found_by_chance(years):
    change = change_of_mean(*np.random.default_rng(1).normal(size=(2, 2000, years)))
    assert ((change.low > 0) | (change.high < 0)).mean() == pytest.approx(0.05, abs=0.015)


def test_pairing_finds_a_small_change_among_very_different_years():
    rng = np.random.default_rng(2)
    before = rng.normal(0, 100, (1, 20))
    change = change_of_mean(before, before + rng.normal(1, 0.1, (1, 20)))
    assert 0.9 < change.low[0] < change.high[0] < 1.1


def test_two_years_give_no_interval():
    change = change_of_mean(np.array([[1.0, 2]]), np.array([[3.0, 5]]))
    assert (change.before[0], change.after[0]) == (1.5, 4)
    assert np.isnan([change.low, change.high]).all()
