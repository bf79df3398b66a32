"""Filled gaps, against the values that were taken out."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from networks import hills, ingested
from support import shared

from biasflow.evaluation.filling import gap_scores, like_the_gaps
from biasflow.fitting.infilling import estimates
from biasflow.outputs.filled import put_in_order, save_filled
from biasflow.series.dates import Dates


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def with_gaps(variable):
    """One gauge lacks two years, one every January and one everything. Ten dates are absent."""
    study, truth = hills(variable, gauges=8, sites=0)
    gauges = truth.copy()
    gauges.loc["1982":"1983", "p0"] = gauges.loc[gauges.index.month == 1, "p1"] = np.nan
    gauges["p2"] = np.nan
    gauges = gauges.drop(gauges.index[1600:1610])
    gauges.to_csv(f"gauges_{variable}.csv", index_label="date")
    del study["sites"]
    save_filled([results := ingested(study)], "filled.nc")
    data = xr.load_dataset("filled.nc")
    tables = (data[name].to_pandas() for name in (variable, f"{variable}_flag"))
    return results, truth, gauges.reindex(truth.index), *tables


def test_only_gaps_are_filled_and_each_is_flagged():
    results, truth, gauges, filled, flags = with_gaps("tas")
    assert np.array_equal(filled.where(flags == 0), gauges, equal_nan=True)
    assert np.array_equal(flags == 3, filled.isna())
    assert (flags["p0"]["1982":"1983"] == 2).all() and (flags["p3"][1600:1610] == 1).all()
    assert filled["p2"].isna().all() and filled["p1"][filled.index.month == 1].isna().all()
    # A gauge's own noise is 0.9 degrees, which nothing can know; five neighbours add a fifth.
    assert (filled - truth)["p0"]["1982":"1983"].std() == pytest.approx(0.9 * 1.2**0.5, rel=0.08)
    rmse = gap_scores(results).query("station == 'p0'").set_index("method")["rmse"]
    assert 0.85 < rmse["filled"] < 1.2 < rmse["corrected_model"]


def test_filled_rain_does_not_drizzle():
    _, truth, _, filled, _ = with_gaps("pr")
    ours, theirs = (each["p0"]["1982":"1983"] for each in (filled, truth))
    assert (ours > 0).mean() == pytest.approx((theirs > 0).mean(), abs=0.03)
    assert ours.sum() == pytest.approx(theirs.sum(), rel=0.1)


def test_real_rain_keeps_its_total_wet_days_and_storms():
    table = pd.read_csv(shared("data/germany/gauges_pr.csv"), index_col=0, parse_dates=True)
    truth, dates = table["2000":].to_numpy().T, Dates.from_time(table["2000":].index.values)
    hidden = (dates.year % 9 == np.arange(len(truth))[:, None] % 9) & ~np.isnan(truth)
    shown, none = np.where(hidden, np.nan, truth), np.empty((len(truth), 0, len(dates)))
    ours = estimates(shown, none, dates, rain=True)[0][hidden]
    for statistic in (np.mean, lambda x: np.mean(x >= 1), lambda x: np.quantile(x, 0.99)):
        assert statistic(ours) == pytest.approx(statistic(truth[hidden]), rel=0.05)


def test_hidden_blocks_are_like_the_gaps():
    present = np.ones((3, 20_000), bool)
    present[:2, 500:520] = False
    hidden = like_the_gaps(present, 0)
    starts = np.flatnonzero(np.diff(1 * hidden[0]))
    assert np.median(np.diff(starts)[::2]) == 20 and 0.08 < hidden[0].mean() <= 0.1
    assert np.array_equal(hidden[0], hidden[1])
    assert not hidden[2].any() and not (hidden & ~present).any()


def test_only_filled_temperatures_are_moved_into_order():
    values = {"tasmin": [9, 9, 9, 1], "tas": [7, 7, 7, 9], "tasmax": [5, 5, 5, 5]}
    flags = {"tasmin_flag": [2, 0, 0, 0], "tas_flag": [2, 2, 0, 1], "tasmax_flag": [0, 2, 0, 0]}
    data = xr.Dataset({name: ("time", each) for name, each in (values | flags).items()})
    put_in_order(data)
    found = np.column_stack([data[name] for name in values])
    assert found.tolist() == [[5, 5, 5], [9, 9, 9], [9, 7, 5], [1, 5, 5]]
