"""Series at sites, against a made-up basin whose true weather is known, and real gauges."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from networks import at_sites, germany, hills, ingested, real_study, scored

from biasflow.command.check import check
from biasflow.errors import InputError
from biasflow.outputs.report.sites import site_cautions

TABLES = "stations.csv", "sites.csv"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def edit(file, change):
    change(pd.read_csv(file, index_col=0)).to_csv(file)


def test_a_site_gets_its_own_heights_temperature_and_the_models_warming():
    study, truth = hills("tas", kind="projection")
    results = ingested(study)
    assert scored(results)["delivered"]["regional"] == "yes"
    past, later = at_sites(results), at_sites(results, "ssp585")
    assert past.mean("time").values == pytest.approx(truth.mean()[12:], abs=0.15)
    assert (later.mean("time") - past.mean("time")).values == pytest.approx(3, abs=0.05)


def test_rain_keeps_its_dry_days_extremes_and_change():
    study, truth = hills("pr", years=10, kind="projection")
    scored(results := ingested(study))
    past, heights = at_sites(results).to_pandas(), pd.concat(map(pd.read_csv, TABLES))["elevation"]
    factors = 2 ** (heights.to_numpy() / 1000)
    law = (truth / factors).to_numpy().reshape(-1, 1) * factors[12:]  # all places' days, pooled
    assert past.mean().values == pytest.approx(law.mean(axis=0), rel=0.08)
    assert (past >= 1).mean().values == pytest.approx((law >= 1).mean(axis=0), abs=0.025)
    assert past.quantile(0.99).values == pytest.approx(np.quantile(law, 0.99, axis=0), rel=0.12)
    later = at_sites(results, "ssp585").to_pandas()
    assert (later.mean() / past.mean()).values == pytest.approx(1.2, abs=0.01)


def test_a_gauge_has_no_part_in_its_own_score():
    study, _ = hills("tas")
    edit("gauges_tas.csv", lambda table: table.assign(p3=table["p3"] + 4))
    scored(results := ingested(study, "linear_scaling"))
    bias = results.table("site_scores", method="regional", station="p3")["bias"].item()
    assert bias == pytest.approx(-4, abs=0.15)


def test_gauges_that_saw_only_warm_years_do_not_warm_the_sites():
    study, truth = hills("tas")
    model = xr.load_dataarray("historical_tas.nc")
    model[1095:] += 2
    model.to_netcdf("historical_tas.nc")
    truth[1095:] += 2
    gauges = truth.iloc[:, :12].copy()
    gauges.iloc[:1095, 1:] = np.nan
    gauges.to_csv("gauges_tas.csv", index_label="date")
    scored(results := ingested(study))
    assert at_sites(results).mean("time").values == pytest.approx(truth.mean()[12:], abs=0.3)


def test_the_raw_model_is_delivered_where_the_gauges_only_mislead():
    study, _ = hills("tas", gauges=4)
    model = xr.load_dataarray("historical_tas.nc").values[:, :1, 0]
    edit("gauges_tas.csv", lambda table: 0 * table + model + [2, -2, 2, -2])
    scores = scored(results := ingested(study))
    assert scores["monthly_mean_error"]["raw"] == pytest.approx(2)
    assert at_sites(results).values == pytest.approx(model * np.ones(3))
    assert "the sites get the raw model" in next(site_cautions(results))


def test_sites_unlike_the_gauges_are_warned_of_and_a_table_lends_its_series():
    study, truth = hills("tas")
    rows = "peak,50.5,35.5,3000", "away,55,35.5,900", "flat,50.5,35.5,", "fine,50.5,35.5,900"
    Path("sites.csv").write_text("\n".join(["id,lon,lat,elevation", *rows]))
    (truth.iloc[:, :12] + 8).to_csv("model.csv", index_label="date")
    study["models"]["M"]["runs"]["historical"] = {"path": "model.csv", "units": "degC"}
    scores = scored(results := ingested(study))
    assert scores["rmse"]["regional"] > 1  # a neighbour's days; its own would give nearly 0
    far, high, flat, lent = site_cautions(results)
    assert far.startswith("Site away: much further") and high.startswith("Site peak: far higher")
    assert flat.startswith("Site flat: no elevation") and "have no values there" in lent
    means = at_sites(results).mean("time").to_series()
    assert means.notna().all() and means["fine"] - means["peak"] == pytest.approx(10.5, abs=0.5)


@pytest.mark.parametrize(
    ("gauges", "row", "keys", "message"),
    [
        (2, "a,50.5,35.5", {}, "sites need 3 gauges or more.*Found: p0, p1"),
        (3, "a,60,35.5", {}, "a is outside the grid"),
        (3, "a,,35.5", {}, "sites.csv: site a has no position"),
        (3, "p1,50.5,35.5", {}, "sites.csv: p1 is also the id of a station"),
        (3, "a,50.5,35.5", {"kind": "ensemble"}, "only a reanalysis or a projection"),
        (3, "a,50.5,35.5", {"sites": "none.csv"}, "sites: no file matches none.csv"),
    ],
)
def test_refusals(gauges, row, keys, message):
    study, _ = hills("tas", gauges=gauges, years=2)
    Path("sites.csv").write_text(f"id,lon,lat\n{row}\n")
    with pytest.raises(InputError, match=message):
        scored(ingested(study | keys))
    Path("study.yaml").write_text(yaml.safe_dump({"studies": {"s": study | keys}}))
    with pytest.raises(InputError, match=message):
        list(check("study.yaml"))


def test_german_monthly_means_are_within_half_a_degree():
    results = ingested(germany())
    assert scored(results)["monthly_mean_error"]["regional"] <= 0.5
    assert results.table("site_scores")["station"].nunique() == 25


def test_iberias_gauges_are_too_sparse_to_improve_its_rain():
    scores = scored(ingested(real_study("iberia", "pr", "ncep_pr.nc")))
    assert scores["bias"]["raw"] == pytest.approx(41, abs=1)
    assert scores["delivered"]["raw"] == "yes"
