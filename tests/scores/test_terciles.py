import numpy as np
import pytest
from support import assert_near, read_reference

from biasflow.scores import terciles
from biasflow.scores.terciles import CATEGORIES, Estimate, probabilities, rocss, rps

CASES = (
    "seasons",
    "europe_summer_temperature",
    "iberia_winter_lisboa_geofisica",
    "iberia_winter_navacerrada",
    "frankfurt_tied_terciles",
)


def classify(observed, members, *, leave_out):
    years = range(len(observed))
    used = [[other for other in years if other != year or not leave_out] for year in years]
    limits = terciles.thresholds(members[used].reshape(len(used), -1))
    return terciles.classify(observed, members, observed[used], limits)


@pytest.mark.parametrize("strategy", ["none", "crossval"])
@pytest.mark.parametrize("case", CASES)
def test_tercile_scores_are_those_of_r(case, strategy):
    data = read_reference(f"scores/{case}/data.csv")
    rows = read_reference(f"scores/{case}/expected_terciles.csv").query("strategy == @strategy")
    summary = read_reference(f"scores/{case}/expected_summary.csv").query("strategy == @strategy")
    gauge, members = data["obs"].to_numpy(), data.iloc[:, 2:].to_numpy()
    leave_out = strategy == "crossval"
    counts, observed, reference = classify(gauge, members, leave_out=leave_out)
    assert counts.tolist() == rows[[f"n_{c}" for c in CATEGORIES]].to_numpy().tolist()
    assert reference.tolist() == rows[[f"ref_{c}" for c in CATEGORIES]].to_numpy().tolist()
    assert (observed + 1).tolist() == rows["obs_category"].tolist()
    assert_near(rps(counts, observed), rows["rps"], 1e-8)
    assert_near(rps(counts, observed, fair=True), rows["fair_rps"], 1e-8)
    ours = {
        "rpss": terciles.skill(rps(counts, observed), rps(reference, observed)),
        "fair_rpss": terciles.skill(
            rps(counts, observed, fair=True), rps(reference, observed, fair=leave_out)
        ),
    }
    few = probabilities(classify(gauge, members[:, :4], leave_out=leave_out).counts)
    for place, name in enumerate(CATEGORIES):
        chance, happened = probabilities(counts)[:, place], observed == place
        ours[f"rocss_{name}"] = score = rocss(chance, happened)
        null = terciles.no_skill_error(happened.sum(), (~happened).sum())
        ours[f"rocss_null_se_{name}"] = score.value, null
        ours[f"auc_diff_vs_first4_{name}"] = np.divide(rocss(chance, happened, few[:, place]), 2)
        false_alarms, hits = terciles.roc_curve(chance, happened)
        ours[f"auc_{name}"] = np.trapezoid(hits, false_alarms), score.error / 2
    theirs = summary.set_index("score").loc[list(ours), ["value", "standard_error"]]
    assert_near(list(ours.values()), theirs, 1e-8)


def test_a_missing_member_is_not_counted():
    members = np.array([[1, 2], [3, np.nan], [4, 5.0]])
    counts = classify(np.array([1.0, 2, 3]), members, leave_out=False).counts
    assert counts.tolist() == [[2, 0, 0], [0, 1, 0], [0, 0, 2]]


def test_a_season_that_is_always_dry_has_no_skill_score():
    counts, observed, reference = classify(
        np.zeros(9), np.arange(18.0).reshape(9, 2), leave_out=True
    )
    assert np.isnan(terciles.skill(rps(counts, observed), rps(reference, observed)).value)
    assert np.isnan(rocss(probabilities(counts)[:, 0], observed == 0).value)


def test_p_is_one_sided():
    assert Estimate(0.329, 0.2).p == pytest.approx(0.05, abs=1e-4)
    assert (Estimate(0.0, 0.0).p, Estimate(0.1, 0.0).p) == (1, 0)


def test_reliability_by_hand():
    chance, happened = np.array([0, 0.1, 0.6, 0.7, 1]), np.array([0, 0, 1, 0, 1], dtype=bool)
    assert_near(
        terciles.reliability(chance, happened), [[0.05, 0.65, 1], [0, 0.5, 1], [2, 2, 1]], 1e-12
    )
