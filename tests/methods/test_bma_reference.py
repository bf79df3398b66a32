"""BMA against the answers of R's ensembleBMA, within the tolerances measured for them."""

import numpy as np
import pandas as pd
import pytest
from support import assert_near, read_reference

from biasflow.contract.context import Context
from biasflow.fitting.bma_components import chance, dry_logit, mean_line
from biasflow.fitting.bma_weights import LEAST_VARIANCE
from biasflow.methods import bma
from biasflow.scores.ensembles import crps
from biasflow.series.dates import Dates
from biasflow.series.record import Record

ONE_GROUP = ["eight_exchangeable", "frankfurt_50x_30d"]
SEVERAL_GROUPS = [
    "four_distinct",
    "frankfurt_4_30d",
    "frankfurt_4_365d",
    "frankfurt_3groups_90d",
    "northwest_pooled",
    "northwest_missing",
]
SLIDING = {"sliding": 1, "sliding_frankfurt_dry_start": 1, "sliding_frankfurt_gap_lag2": 2}
TWO_MAXIMA = {"sliding_frankfurt_gap_lag2": [20160701]}


def records(table, dates, members, groups=()):
    gauge = Record(table["obs"].to_numpy(float)[None, None], dates, ("s",))
    values = table[list(members)].to_numpy(float).T[None]
    return gauge, Record(values, dates, ("s",), tuple(members), tuple(groups))


def single_fit(case, new="new", **options):
    """R's one fit on all rows: they are dated one after another, and the new rows follow."""
    members = read_reference(f"bma/{case}/expected_members.csv")
    days, names = Dates.of_years(1900, 1910), (members["member"], members["group"])
    train, new = (read_reference(f"bma/{case}/{name}.csv") for name in ("train", new))
    observed, historical = records(train, days[: len(train)], *names)
    simulated = records(new, days[len(train) : len(train) + len(new)], *names)[1]
    context = Context(rain=True)
    given = {"observed": observed, "historical": historical, "rain": True, "context": context}
    result = bma.correct(simulated, **given, window="all", **options)
    fit = context.tables["coefficients"].drop_duplicates("group").set_index("group")
    return result.values[0], fit.loc[members["group"]], members


def sliding_fit(case, **options):
    table = read_reference(f"bma/{case}/data.csv")
    dates = Dates.from_keys(table["date"].to_numpy())
    observed, model = records(table, dates, table.columns[2:])
    context = Context(rain=True, lead_days=SLIDING[case])
    given = {"observed": observed, "historical": model, "rain": True, "context": context}
    result = bma.correct(model, **given, **options)
    return pd.DataFrame(result.values[0], columns=dates.key), context.tables["coefficients"]


def assert_same_cdf(quantiles, expected, tolerance):
    for column in expected.filter(like="cdf_"):
        ours = (quantiles <= float(column.removeprefix("cdf_"))).mean(axis=0)
        assert np.abs(ours - expected[column].to_numpy()).max() <= tolerance, column


@pytest.mark.parametrize("case", ONE_GROUP + SEVERAL_GROUPS)
def test_single_fits(case):
    quantiles, fit, members = single_fit(case, quantiles=5000)
    shared = read_reference(f"bma/{case}/expected_fit.csv").iloc[0]
    expected = read_reference(f"bma/{case}/expected_forecast.csv")
    assert_near(fit[["a0", "a1", "a2"]], members[["a0", "a1", "a2"]], 1e-5)
    assert_near(fit[["b0", "b1"]], members[["b0", "b1"]], 1e-8)
    # R's EM stops short of the optimum where there are weights to find, and ours does not.
    assert -1e-3 <= fit["log_likelihood"].iloc[0] - shared["loglik"] < 1e-2
    assert_same_cdf(quantiles, expected, 1e-3 if case in ONE_GROUP else 0.02)
    assert_near(fit["weight"], members.groupby("group")["weight"].transform("sum"), 0.02)
    assert fit["c0"].iloc[0] == pytest.approx(shared["c0"], rel=1e-2)
    assert fit["c1"].iloc[0] == pytest.approx(shared["c1"], abs=1e-3)


@pytest.mark.parametrize("case", ONE_GROUP + SEVERAL_GROUPS + list(SLIDING))
def test_the_default_quantiles_have_the_exact_crps(case):
    expected = read_reference(f"bma/{case}/expected_forecast.csv")
    if case in SLIDING:
        quantiles = sliding_fit(case)[0][expected["date"]].to_numpy()
    else:
        quantiles = single_fit(case)[0]
    ours = crps(quantiles, expected["obs"].to_numpy(float))
    assert ours.mean() == pytest.approx(expected["crps_exact"].mean(), rel=0.005)


@pytest.mark.parametrize("case", ONE_GROUP)
def test_quantiles_are_exact(case):
    quantiles, expected = single_fit(case)[0], read_reference(f"bma/{case}/expected_forecast.csv")
    for level in (0.25, 0.75, 0.99):
        ours = quantiles[int(level * len(quantiles))]
        assert_near(np.cbrt(ours), np.cbrt(expected[f"qexact_{level}"]), 2e-4)


@pytest.mark.parametrize("case", SLIDING)
def test_sliding_windows(case):
    quantiles, fits = sliding_fit(case, quantiles=5000)
    expected = read_reference(f"bma/{case}/expected_fit.csv").query("fitted == 1")
    expected = expected[expected["date"].isin(quantiles.columns)]
    assert quantiles.dropna(axis=1).columns.tolist() == expected["date"].tolist()
    for column in ("date", "window_first", "window_last"):
        assert fits[column].str.replace("-", "").astype(int).tolist() == expected[column].tolist()
    members = read_reference(f"bma/{case}/expected_members.csv").set_index("date")
    members = members.loc[expected["date"]]
    assert_near(fits[["a0", "a1", "a2"]], members[["a0", "a1", "a2"]], 1e-5)
    assert_near(fits[["b0", "b1"]], members[["b0", "b1"]], 1e-8)
    same = np.isclose(fits["c0"], expected["c0"], rtol=1e-2, atol=LEAST_VARIANCE)
    same &= np.isclose(fits["c1"], expected["c1"], rtol=0, atol=1e-3)
    # On this date the likelihood has two maxima, and R's is the lower.
    assert expected["date"][~same].tolist() == TWO_MAXIMA.get(case, [])
    forecasts = read_reference(f"bma/{case}/expected_forecast.csv")
    forecasts = forecasts[forecasts["date"].isin(expected["date"][same])]
    assert_same_cdf(quantiles[forecasts["date"]].to_numpy(), forecasts, 1e-3)


def test_a_window_with_no_dry_day_forecasts_none():
    quantiles, fit, members = single_fit("frankfurt_no_dry_day", new="train")
    shared = read_reference("bma/frankfurt_no_dry_day/expected_fit.csv").iloc[0]
    assert_near(fit[["b0", "b1"]], members[["b0", "b1"]], 1e-8)
    assert fit["log_likelihood"].iloc[0] == pytest.approx(shared["loglik"], abs=1e-3)
    assert (quantiles > 0).all()  # R says 50% dry


def test_every_branch_of_the_regressions():
    samples = read_reference("bma/regression_branches/data.csv").groupby("case")
    for row in read_reference("bma/regression_branches/expected.csv").itertuples():
        u, t = (np.cbrt(samples.get_group(row.case)[key].to_numpy()) for key in ("forecast", "obs"))
        assert_near(mean_line(u, t, np.ones(len(u)), True)[:2], [row.b0, row.b1], 1e-8)
        ours, theirs = dry_logit(u, t, np.ones(len(u))), (row.a0, row.a1, row.a2)
        if row.situation == "complete_separation":
            ours, theirs = (
                [chance(a @ np.array([1, x, x == 0])) for x in u] for a in (ours, theirs)
            )
        assert_near(ours, theirs, 1e-5)
