"""Real series on which the right verdict, total or warming is known."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from stages import corrected, judged
from support import daily, shared

import biasflow


def data(path):
    return str(shared(f"data/{path}"))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def overall(results):
    ranking = results.table("ranking").query("scope == 'overall' and subset == 'all'")
    return ranking.set_index(["model", "method"])


@pytest.mark.parametrize("method", ["eqm", "pqm", "gpqm"])
def test_norways_rain_keeps_its_total(method):
    gauges, model = (
        pd.read_csv(data(f"norway/{name}.csv"), index_col=0)
        for name in ("gauges_pr", "model_pr_360day")
    )
    observed = daily("1961-01-01", gauges, station=list(gauges)).rename("pr")
    raw = daily("1961-01-02", model, "360_day", station=list(model)).rename("pr")
    ours = biasflow.correct(method, raw, observed=observed, historical=raw)
    np.testing.assert_allclose(ours.mean("time"), gauges.mean(), rtol=0.03)
    own = biasflow.correct(
        method, observed, observed=observed, historical=observed, wet_threshold=0.05
    )
    np.testing.assert_allclose(own.mean("time"), gauges.mean(), rtol=0.02)


@pytest.mark.parametrize("method", ["qdm", "dqm", "variance_scaling"])
def test_vancouver_does_not_jump_where_the_scenario_begins(method):
    model, gauge = (
        xr.load_dataset(data(f"canada/{name}.nc"))["tasmax"].sel(location="Vancouver", drop=True)
        for name in ("CanESM2_1950-2100", "ahccd_1950-2013")
    )
    past, future = model.loc[:"2005"] - 273.15, model.loc["2006":] - 273.15
    given = {"observed": gauge.loc[:"2005"], "historical": past, "variable": "tasmax"}
    ours = [biasflow.correct(method, run, **given) for run in (past, future)]
    step, raw_step = (float(b[:3650].mean() - a[-3650:].mean()) for a, b in (ours, (past, future)))
    assert step == pytest.approx(raw_step, abs=0.3)


def test_one_factor_leaves_iberias_rpss_as_it_was():
    study = {
        "kind": "seasonal",
        "variable": "pr",
        "stations": data("iberia/stations.csv"),
        "observed": {"path": data("iberia/gauges_pr.csv"), "units": "mm/day"},
        "models": {"CFSv2": {"runs": {"historical": {"path": data("iberia/cfsv2_pr.nc")}}}},
        "seasons": {"DJF": [12, 1, 2]},
        "validation": {"scheme": "leave_one_year_out"},
        "methods": {"linear_scaling": {"group": "none", "members": "pooled"}},
    }
    results = judged(corrected(study))
    assert np.ptp(overall(results).dropna(subset="rank")["value"]) < 1e-9
    assert results.table("recommendation")["method"].tolist() == ["linear_scaling"]


def test_toulouses_700_forecasts_tell_a_raw_centre_from_the_best():
    models = {
        name: {"lead_days": 2, "runs": {"historical": {"path": data(f"toulouse/tigge_{c}_tas.nc")}}}
        for name, c in (("ECCC", "cwao"), ("UKMO", "egrr"))
    }
    study = {
        "kind": "ensemble",
        "variable": "tas",
        "stations": data("toulouse/stations.csv"),
        "observed": {"path": data("toulouse/gauges_tas.csv"), "units": "K"},
        "models": models,
        "methods": ["emos"],
    }
    raw = overall(judged(corrected(study))).loc["ECCC", "raw"]
    assert raw[["tied_with_best", "tied_across_models"]].tolist() == ["no", "no"]
