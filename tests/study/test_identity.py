"""Files of different simulations are never joined, and every gap in a run is named."""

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


def write(name, year, last=None, variable="pr", lon=(49, 52), **attrs):
    time = pd.date_range(f"{year}-01-01", f"{last or year}-12-31")
    dataset = grid(np.full(len(time), 2.0), time, variable, lon=lon, lat=(34, 37))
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
        ("spacing", {}, {"lon": (49, 51)}),
        ("version", {"rcm_version_id": "v1"}, {"rcm_version_id": "v2"}),
        ("scenario", {"experiment_id": "ssp126"}, {"experiment_id": "ssp585"}),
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
