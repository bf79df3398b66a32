"""Files of different simulations are never joined, and every gap in a run is named."""

import zipfile

import numpy as np
import pandas as pd
import pytest
import yaml
from model_files import grid, read, saved
from support import small_study

from biasflow.command.check import check
from biasflow.errors import InputError
from biasflow.study.load import load_studies

CORDEX = "{variable}_EUR-11_MPI-M-MPI-ESM-LR_{run}_r1i1p1_{rcm}_v1_day_{year}0101-{year}1231.nc"
RCA, CCLM = "SMHI-RCA4", "CLMcom-CCLM4-8-17"
YEARS = {"historical": 2005, "rcp85": 2006}


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return small_study(tmp_path)


def write(name, year, last=None, variable="pr", lon=(49, 52), lat=(34, 37), **attrs):
    time = pd.date_range(f"{year}-01-01", f"{last or year}-12-31")
    dataset = grid(np.full(len(time), 2.0), time, variable, lon=lon, lat=lat)
    return saved(dataset.assign_attrs(attrs), name)


def cordex(rcm, run):
    return write(CORDEX.format(variable="pr", run=run, rcm=rcm, year=YEARS[run]), YEARS[run])


def models_of(study, **changes):
    return load_studies({"studies": {"s": study | changes}})["s"]["models"]


def test_two_regional_models_of_one_driver_are_two_models(study):
    files = {rcm: {run: [cordex(rcm, run)] for run in YEARS} for rcm in (RCA, CCLM)}
    models = models_of(study, models="pr_EUR-11_{model}_{run}_*.nc")
    found = {m: {run: spec["files"] for run, spec in models[m]["runs"].items()} for m in models}
    assert found == {f"MPI-M-MPI-ESM-LR_{rcm}": runs for rcm, runs in files.items()}


def test_attributes_tell_members_apart_where_names_do_not(study):
    for letter, member in (("a", "r1i1p1f1"), ("b", "r2i1p1f1")):
        write(f"M_historical_{letter}.nc", 2005, variant_label=member)
    assert list(models_of(study, models="{model}_{run}_?.nc")) == ["M_r1i1p1f1", "M_r2i1p1f1"]


def test_a_scenario_of_another_regional_model_is_refused_until_vouched_for(study):
    runs = {
        "historical": {"path": cordex(RCA, "historical")},
        "rcp85": {"path": cordex(CCLM, "rcp85")},
    }
    pattern = "pr_EUR-11_{model}_{run}_*.nc"
    for models in (pattern, {"M": {"runs": runs}}):
        with pytest.raises(InputError, match=r"in model \(.*CCLM.*`same_model: true`"):
            models_of(study, models=models)
    runs["rcp85"]["same_model"] = True
    for models in ({"path": pattern, "same_model": True}, {"M": {"runs": runs}}):
        (model,) = models_of(study, models=models).values()
        assert list(model["runs"]) == list(YEARS)


@pytest.mark.parametrize(
    ("facet", "first", "second"),
    [
        ("model", {"source_id": "CESM2"}, {"source_id": "CESM2-WACCM"}),
        ("driver", {"driving_model_id": "A"}, {"driving_model_id": "B"}),
        ("grid", {"grid_label": "gn"}, {"grid_label": "gr"}),
        ("spacing of longitudes", {}, {"lon": (49, 51)}),
        ("spacing of latitudes", {}, {"lat": (34, 36)}),
        ("version", {"rcm_version_id": "v1"}, {"rcm_version_id": "v2"}),
        ("scenario", {"experiment_id": "ssp126"}, {"experiment_id": "ssp585"}),
        ("experiment", {"experiment_id": "historical"}, {"experiment_id": "hist-nat"}),
    ],
)
def test_the_files_of_one_run_must_agree(facet, first, second):
    files = [write("2001.nc", 2001, **first), write("2002.nc", 2002, **second)]
    with pytest.raises(InputError, match=f"differ in {facet}"):
        read(files)
    assert read(files, same_model=True).sizes["time"] == 730


def test_a_scenario_may_continue_its_historical_run_under_another_spelling():
    past = write("a.nc", 2005, experiment_id="historical", driving_model_id="MPI-M-MPI-ESM-LR")
    future = write("b.nc", 2006, experiment_id="rcp85", driving_model_id="MPI-ESM-LR")
    assert read([past, future]).sizes["time"] == 730


def test_the_variables_of_one_run_must_agree(study):
    for variable, member in (("pr", 1), ("tas", 2)):
        write(f"{variable}_day_M_historical_r{member}i1p1f1_gn_2001.nc", 2001, variable=variable)
    with pytest.raises(InputError, match="run historical of M, but they differ in member"):
        models_of(study, variable=["pr", "tas"], models="{variable}_day_{model}_{run}_*.nc")
    assert list(models_of(study, models="*_day_{model}_{run}_*.nc")) == ["M"]


def test_every_gap_of_a_run_is_named_with_its_dates(study, tmp_path):
    write("M_historical_2001.nc", 2001, 2006)
    for run, years in {"a": (2007, 2010, 2012), "b": (2009, 2010), "c": range(2007, 2013)}.items():
        for year in years:
            write(f"M_{run}_{year}.nc", year)
    table = pd.read_csv("model.csv", index_col=0).drop(index="2004-02-29")
    table.loc["2003-03-01":"2003-03-31", "B"] = np.nan
    table.to_csv("model.csv")
    studies = {"s": study | {"models": "{model}_{run}_2*.nc"}, "t": study}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump({"studies": studies}))
    lines = list(check("study.yaml"))
    assert [line.split(". Check")[0] for line in lines if "No value" in line] == [
        "  warning, M a: No value from 2008-01-01 to 2009-12-31 (731 days), nor from 2011-01-01 "
        "to 2011-12-31",
        "  warning, M b: No value from 2007-01-01 to 2008-12-31, after the historical run",
        "  warning, M historical at B: No value from 2003-03-01 to 2003-03-31 (31 days)",
    ]
    assert "read the warnings" in lines[-1]


def as_runs(**paths):
    return {"M": {"runs": {run: {"path": path} for run, path in paths.items()}}}


def test_a_run_named_for_a_scenario_holds_no_other(study):
    past, future = write("a.nc", 2005), write("b.nc", 2015, experiment_id="ssp585")
    with pytest.raises(InputError, match="scenario ssp585, but is given as the run ssp126"):
        models_of(study, models=as_runs(historical=past, ssp126=future))
    natural = write("c.nc", 2005, experiment_id="hist-nat")
    runs = as_runs(historical=past, ssp5_85=future, high=future, natural=natural)
    assert len(models_of(study, models=runs)["M"]["runs"]) == 4


def test_zips_and_second_downloads_are_known_by_their_names(study):
    past = write("pr_day_A_historical_r1i1p1f1_gn_2005.nc", 2005)
    for name, model in (("same.zip", "A"), ("other.zip", "B")):
        with zipfile.ZipFile(name, "w") as archive:
            archive.write(write(f"pr_day_{model}_ssp585_r1i1p1f1_gn_2015.nc", 2015))
    assert "M" in models_of(study, models=as_runs(historical=past, ssp585="same.zip"))
    for future in ("other.zip", write("pr_day_B_ssp585_r1i1p1f1_gn (1).nc", 2015)):
        with pytest.raises(InputError, match="differ in model"):
            models_of(study, models=as_runs(historical=past, ssp585=future))


def test_longitudes_of_text_are_left_to_the_reader(study):
    dataset = grid(np.ones(9), pd.date_range("2015-01-01", periods=9), lat=(34, 37))
    future = saved(dataset.assign_coords(lon=["a", "b"]), "b.nc")
    assert "M" in models_of(study, models=as_runs(historical=write("a.nc", 2005), later=future))
    with pytest.raises(InputError, match=r"b\.nc"):
        read([future])


def test_monthly_totals_are_not_joined_with_mean_days():
    for year, methods in (
        (2001, "time: sum"),
        (2002, "time: sum within days time: mean over days"),
    ):
        dataset = grid(np.ones(12), pd.date_range(str(year), periods=12, freq="MS"), units="mm")
        dataset["pr"].attrs["cell_methods"] = methods
        saved(dataset, f"{year}.nc")
    with pytest.raises(InputError, match=r"different cell_methods \(totals; mean days\)"):
        read(["2001.nc", "2002.nc"])


@pytest.mark.parametrize(("last", "lacking"), [(2009, [2]), (2009, [7, 8]), (2011, [2])])
def test_months_that_a_run_lacks_are_named_and_cost_no_others(study, tmp_path, last, lacking):
    time = pd.date_range("2009-01-01", f"{last}-12-31")
    time = time[~time.month.isin(lacking)]
    saved(grid(np.full(len(time), 2.0), time, lon=(49, 52), lat=(34, 37)), "b.nc")
    assert read(["b.nc"], period=[2009, last]).indexes["time"].equals(time)
    study |= {"models": as_runs(historical=write("a.nc", 2001, 2008), later="b.nc")}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump({"studies": {"s": study}}))
    assert f"No value from 2009-0{lacking[0]}-01 to" in "".join(check("study.yaml"))
