"""The answer and the joined files of studies that are less tidy than the manual's."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from basins import basin_study
from forecasts import trained, write_study
from stages import delivered, projected

from biasflow.evaluation.quality import quality_table
from biasflow.outputs.all_variables import join_series
from biasflow.outputs.export.files import export_studies
from biasflow.outputs.report.answer import answer_values
from biasflow.runtime import layout
from biasflow.runtime.storage import save_table


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runs = {run: {"path": f"gcm/B_{run}.nc"} for run in ("historical", "high")}
    return basin_study(tmp_path, models={"B": {"runs": runs}}, variable=["tasmax", "tasmin"])


def answered(study, **methods):
    parts = delivered(study, dict.fromkeys(study["variable"], "linear_scaling") | methods)
    for part in parts:
        save_table(quality_table(part), part.path(layout.TABLE, table="quality"), "real")
        if study["kind"] == "projection":
            projected(part)
    return answer_values(parts, "s")


def joined(study, run="high"):
    join_series([f"results/s/{name}/recommended/B/{run}.nc" for name in study["variable"]], "j.nc")
    return xr.load_dataset("j.nc")


def altered(file, change):
    change(xr.load_dataset(file)).drop_encoding().to_netcdf(file)


def test_variables_may_have_different_stations(study):
    pd.read_csv("stations.csv", dtype=str)[1:].to_csv("one.csv", index=False)
    answer = answered(study | {"by_variable": {"tasmax": {"stations": "one.csv"}}})
    assert "for the mean of 1 or 2 stations" in answer["changes"][-1]
    series = joined(study)
    assert series["station_name"].values.tolist() == ["South", "North"]
    assert series["lat"].values.tolist() == [35, 36]
    assert series["tasmax"].notnull().all("time").values.tolist() == [True, False]
    assert (series["tasmin"] < series["tasmax"]).sel(station="B").all()


def test_warnings_name_the_variable_and_the_station(study):
    def spoil(gauges):
        gauges["tasmin"].loc[:, "007"] = np.nan
        gauges["tasmax"].loc["2003", "B"] = 12.0
        return gauges

    altered("gauges.nc", spoil)
    answer = answered(study)
    text = " ".join(answer["warnings"])
    assert "no observations of minimum temperature to fit on: North" in text
    assert "Maximum temperature, the gauges at South: " in text
    assert "warnings" in answer["sentences"][-1]


def test_replayed_and_modelled_days_together_are_warned_of(study):
    study["by_variable"] = {"tasmin": {"methods": ["delta_change"]}}
    assert "tasmin replay the observed" in answered(study, tasmin="delta_change")["warnings"][0]


def test_monthly_gauges_give_a_change_and_no_indices(study):
    altered("gauges.nc", lambda gauges: gauges.resample(time="MS").mean(keep_attrs=True))
    answer = answered(study)
    assert "maximum temperature rises by 5.0 ± 0.2 °C" in answer["changes"][0]
    assert "tables/projected_indices.csv" not in [sheet.file for sheet in answer["sheets"]]
    assert (joined(study)["tasmin"] < joined(study)["tasmax"]).all()


def test_forecasts_with_members_and_quantiles(study):
    def members(run):
        noise = xr.DataArray(
            np.random.default_rng(0).normal(0, 2, (730, 3)), dims=("time", "member")
        )
        with xr.set_options(keep_attrs=True):
            return (run.isel(time=slice(730)) + noise).assign_coords(member=[0, 1, 2])

    altered("gcm/B_historical.nc", members)
    del study["models"]["B"]["runs"]["high"]
    study |= {"kind": "ensemble", "methods": ["linear_scaling", "emos"]}
    answer = answered(study, tasmax="emos")
    assert answer["changes"] == answer["sheets"] == []
    assert answer["sentences"][0].startswith("Maximum temperature: use EMOS.")
    series = joined(study, "historical")
    assert not (series["tasmin"].max("member") > series["tasmax"].min("member")).any()


@pytest.mark.parametrize(
    ("methods", "name"), [(None, "recommended"), (["raw"], "raw"), (["linear_scaling"], None)]
)
def test_the_answer_leads_to_the_export_of_a_recommended_raw_model(study, methods, name):
    export = {"formats": ["swat"]} | ({"methods": methods} if methods else {})
    study |= {"variable": "pr", "methods": ["linear_scaling"], "export": export}
    (results,) = delivered(study, {"pr": "raw"})
    projected(results)
    for table, make in (
        ("quality", quality_table),
        ("exports", lambda each: export_studies([each.study], "s")),
    ):
        save_table(make(results), results.path(layout.TABLE, table=table), "real")
    answer = answer_values([results], "s")
    links, said = list(answer["files"][0]["links"])[1:], " ".join(answer["sentences"])
    assert Path("results/s/export/swat/B/high/linear_scaling/pcp.txt").exists() == (name != "raw")
    if name is None:
        assert not links and "They are not in results/s/export/" in said
        return
    assert links == [f"export/swat/B/historical/{name}/pcp.txt"] and f"name `{name}`" in said
    days = np.loadtxt(f"results/s/export/swat/B/historical/{name}/pcp_South.txt", skiprows=1)
    raw = xr.load_dataarray("results/s/raw/B/historical.nc").sel(station="B")
    np.testing.assert_allclose(days[:365], raw[:365], atol=5e-4)


@pytest.mark.parametrize(("variables", "up"), [(["pr"], ""), (["tasmax", "tasmin"], "../")])
def test_a_daily_forecasts_answer_leads_to_its_scenarios(variables, up, tmp_path, monkeypatch):
    """The recommended members are quantiles, which cannot be summed."""
    monkeypatch.chdir(tmp_path)
    results = trained(write_study(variables))[0]
    save_table(quality_table(results), results.path(layout.TABLE, table="quality"), "real")
    answer = answer_values([results], results.study["name"])
    assert "a runoff model, take results/s/scenarios/." in " ".join(answer["sentences"])
    assert all(f"{up}scenarios/A/historical.nc" in row["links"] for row in answer["files"])
