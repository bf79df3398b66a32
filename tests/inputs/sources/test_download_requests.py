"""Sources in a study file, before anything is downloaded."""

import re
from pathlib import Path

import pytest

from biasflow.errors import InputError
from biasflow.inputs.readers.stations import read_stations
from biasflow.inputs.sources.notices import add_notices
from biasflow.runtime.layout import CONFIG
from biasflow.study.download_requests import SOURCES, requests_of
from biasflow.study.extends import shipped_names
from biasflow.study.inputs import inputs_of
from biasflow.study.load import load_studies
from biasflow.study.schema import level, read_yaml

YEARS = {"period": [2001, 2002]}


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"source": "cmip"} | YEARS, "Did you mean 'cmip"),
        ({"source": "era5"}, "which years to download"),
        ({"source": "era5", "path": "stations.csv"} | YEARS, "`path` does not go with"),
        ({"source": "era5", "units": "mm"} | YEARS, "`units` does not go with"),
        ({"source": "cmip6", "via": "cds"} | YEARS, "`via` does not go with"),
        ({"path": "stations.csv", "via": "cds"}, "`via` goes with a `source`"),
        ({"source": "ncep", "fields": ["psl"]} | YEARS, "goes with predictors"),
        ({"source": "cfsv2", "months": [11, 1]} | YEARS, "consecutive `months`"),
        ({"source": "cfsv2", "months": [1, 2], "lead_months": 8} | YEARS, "runs for 9 months"),
        ({"source": "example"}, "name the `set`"),
        ({"source": "example", "set": "iberia_gauge"}, "Did you mean 'iberia_gauges'"),
        ({"source": "example", "set": "toulouse_gauge"}, "has no pr. Choose from tas"),
        ({"source": "tigge", "day_ends": 3} | YEARS, "multiple of 6"),
        ({"source": "gauges", "gsod": {"007": 40821099999}} | YEARS, "should be text"),
    ],
)
def test_faults_name_the_input(study_of, spec, message):
    with pytest.raises(InputError, match=rf"models\.M\.runs\.historical.*{re.escape(message)}"):
        study_of(spec)


def test_the_schema_and_the_code_name_the_same_sources_and_services():
    assert level("input")["properties"]["source"]["enum"] == list(SOURCES)
    services = read_yaml(CONFIG / "services.yaml")
    assert set(level("top")["properties"]["urls"]["properties"]) == set(services)


def test_era5_says_when_it_takes_the_route_without_an_account(study_of, monkeypatch):
    def route(spec):
        study = study_of({"source": "era5"} | YEARS | spec)
        return list(requests_of(study).values())[-1]["via"], " ".join(study.get("notices", ()))

    assert route({})[0] == "open_meteo" and "comes from Open-Meteo" in route({})[1]
    assert (
        route({"via": "cds"})[0] == "cds" and "needs an ECMWF account" in route({"via": "cds"})[1]
    )
    monkeypatch.setenv("CDSAPI_KEY", "token")
    assert route({}) == ("cds", "")


@pytest.mark.parametrize("name", shipped_names())
def test_a_public_paper_is_the_same_study_with_a_source_for_every_input(name):
    public, sample = (
        load_studies({"data": data, "studies": {name: {"extends": name}}})[name]
        for data in ("public", "sample")
    )
    assert public["origin"].startswith("real") and public["credit"]
    assert public["paper"] == sample["paper"] | {"data": data_of(public)}
    assert all("source" in spec for _, spec in inputs_of(public))
    periods = [{at: spec["period"] for at, spec in inputs_of(each)} for each in (public, sample)]
    assert periods[0] == periods[1]
    named = {*public["observed"].get("ghcn", ()), *public["observed"].get("gsod", ())}
    assert named <= set(read_stations(public["stations"])["id"])
    add_notices(public)
    assert "waiting" not in public


@pytest.mark.parametrize("name", shipped_names())
def test_own_gauges_change_only_the_gauges(name):
    Path("gauges.csv").write_text("date,A\n")
    paper = {"extends": name, "data": "public"}
    public, own = (
        load_studies({"studies": {name: paper | changes}})[name]
        for changes in ({}, {"observed": {"path": "gauges.csv", "units": "mm/day"}})
    )
    add_notices(own)
    assert own["observed"]["files"] == ["gauges.csv"] and "waiting" not in own
    assert own["models"] == public["models"] and own["origin"] == "real"
    assert (
        own["paper"] | {"data": data_of(public)} == public["paper"] and "data" not in own["paper"]
    )
    assert own["stations"] == str(CONFIG / f"stations/{name}.csv")
    assert "public record" not in " ".join(own.get("notices", ()))


def data_of(public):
    return "stand_in" if public["name"] in ("bashar", "gorganrud") else "copy"
