"""The examples, from a server that has the publishers' files, against copies converted apart."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from support import shared

from biasflow.command.cli import main
from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input
from biasflow.inputs.readers.predictors import read_predictors
from biasflow.inputs.readers.stations import read_stations
from biasflow.inputs.sources.cache import checksum
from biasflow.study.examples import data_sets
from biasflow.study.extends import example_names, shipped_names
from biasflow.study.inputs import inputs_of
from biasflow.study.load import load_studies

CENTRES = {"eccc": "cwao", "ncmrwf": "dems", "ecmwf": "ecmf", "ukmo": "egrr", "kma": "rksl"}
CONVERTED = {
    "iberia_gauges": "iberia/gauges_{}.csv",
    "iberia_cfsv2": "iberia/cfsv2_{}.nc",
    "iberia_ncep": "iberia/ncep_{}.nc",
    "iberia_cnrm_historical": "iberia/cnrm-cm5_historical_{}.nc",
    "iberia_cnrm_rcp85": "iberia/cnrm-cm5_rcp85_{}.nc",
    "vancouver_gauge": "canada/ahccd_1950-2013.nc",
    "vancouver_canesm2": "canada/CanESM2_1950-2100.nc",
    "frankfurt_gauge": "frankfurt/gauges_pr.csv",
    "frankfurt_ecmwf": "frankfurt/ecmwf_pr.nc",
    "toulouse_gauge": "toulouse/gauges_tas.csv",
    "mazandaran_gauges": "iran_mazandaran/data.csv",
    "mazandaran_era5_land": "iran_mazandaran/ERA5.csv",
} | {f"toulouse_{name}": f"toulouse/tigge_{code}_tas.nc" for name, code in CENTRES.items()}
UNSTATED = {"iberia": {"pr": "mm/day", "tas": "degC"}, "frankfurt": {"pr": "mm/day"}}
UNSTATED |= {"toulouse": {"tas": "K"}, "mazandaran": {"pr": "mm/month"}}


def example(name):
    return next(iter(load_studies({"studies": {"s": {"extends": name}}}).values()))


def test_the_sets_are_the_files_of_the_manifest():
    keys = ["repository", "commit", "path", "bytes", "sha256"]
    ours = {
        tuple((entry | file)[key] for key in keys)
        for entry in data_sets().values()
        for file in entry["files"].values()
        if "made_of" not in file
    }
    manifest = pd.read_csv(shared("data/originals/manifest.csv"))
    origins = pd.read_csv(shared("data/origins.csv"))
    assert set(manifest[keys].itertuples(index=False)) <= ours
    assert ours <= set(pd.concat([manifest, origins])[keys].itertuples(index=False))


def test_berlin_from_files_that_are_split_again_from_the_converted_copy(fetch, server, monkeypatch):
    """The originals are not at hand, so these stand in with checksums of their own."""
    copy = xr.load_dataset(shared("data/isimip/obs-hist_1979-2014.nc"))
    entry = data_sets()["berlin_reference"]
    server.originals = {}
    for name, file in entry["files"].items():
        if "path" in file:
            copy[name].transpose("lon", "lat", "time").to_netcdf(path := Path(f"{name}.nc"))
            monkeypatch.setitem(file, "sha256", checksum(path))
            server.originals[f"{entry['repository']}/{entry['commit']}/{file['path']}"] = path
    Path("stations.csv").write_text("id,lon,lat\nA,12.5,53.5\n")
    cell = copy.sel(lon=12.5, lat=53.5)
    low = cell["tas"] - cell["tasskew"] * cell["tasrange"] - 273.15
    wanted = {"pr": 86400 * cell["pr"], "tasmin": low, "tasmax": low + cell["tasrange"]}
    for name in example("berlin")["whole"]["variables"]:
        found = fetch({"source": "example", "set": "berlin_reference"}, variable=name)
        np.testing.assert_allclose(found[:, 0], wanted.get(name, cell.get(name)), atol=1e-3)


@pytest.mark.parametrize("name", sorted(set(example_names()) - {"berlin"}))
def test_every_input_reads_as_its_converted_copy_does(fetch, server, name):
    folder, study = shared("data"), example(name)
    variable, stations = study["variable"], read_stations(study["stations"])
    for _, spec in inputs_of(study):
        fetch.files(study, spec)
        pattern = CONVERTED[spec["set"]]
        copy = {key: spec[key] for key in ("period",) if key in spec}
        copy["files"] = [str(folder / pattern.format(f)) for f in spec.get("fields", [variable])]
        if pattern.endswith(".csv"):
            copy["units"] = UNSTATED[spec["set"].split("_")[0]][variable]
        if spec["set"] == "frankfurt_ecmwf":
            copy["members"] = [f"P{number}" for number in range(1, 51)]
        read = read_predictors if "fields" in spec else read_input
        ours, theirs = (
            read(Request(each, variable, stations, study["interpolation"], study["kind"]))
            for each in (spec, copy)
        )
        xr.testing.assert_equal(ours["time"], theirs["time"])
        assert ours.dims == theirs.dims and ours.notnull().any("time").all()
        np.testing.assert_allclose(ours, theirs, rtol=1e-6, atol=1e-4)
    assert len(server.asked) == len(set(server.asked)) and study["credit"]


def test_a_file_that_is_not_the_published_one_is_refused_and_not_kept(fetch, server):
    spec, entry = {"source": "example", "set": "frankfurt_gauge"}, data_sets()["frankfurt_gauge"]
    server.originals = {}
    with pytest.raises(InputError, match="publisher may have removed it"):
        fetch(spec)
    server.originals = {f"cran/isodistrreg/{entry['commit']}/data/rain.rda": Path("stations.csv")}
    with pytest.raises(InputError, match="does not have the checksum"):
        fetch(spec)
    assert not list(Path("cache").rglob("*.rda")) and not list(Path("cache").rglob("*.json"))


@pytest.mark.parametrize("paper", shipped_names())
def test_each_paper_has_an_example_with_its_own_methods(paper):
    own, examples = load_studies({})[paper], load_studies({"data": "examples"})
    studies = [study for name, study in examples.items() if name.startswith(f"{paper}_example")]
    methods = {label: entry for study in studies for label, entry in study["methods"].items()}
    assert methods == own["methods"] and {study["kind"] for study in studies} == {own["kind"]}
    extended = load_studies({"studies": {"s": {"extends": paper, "data": "examples"}}})["s"]
    assert extended["title"] == examples[f"{paper}_example"]["title"]


@pytest.mark.parametrize("name", example_names())
def test_init_writes_the_example_out_in_full(monkeypatch, name):
    monkeypatch.setattr("sys.argv", ["biasflow", "init", "mine", "--example", name])
    main()
    with pytest.raises(SystemExit, match="already holds"):
        main()
    monkeypatch.chdir("mine")
    text = Path("study.yaml").read_text("utf-8")
    written, shipped = next(iter(load_studies(yaml.safe_load(text)).values())), example(name)
    assert "extends" not in text and written["stations"] == "stations.csv"
    assert read_stations("stations.csv").equals(read_stations(shipped["stations"]))
    for key in ("methods", "validation", "calibration", "seasons", "credit"):
        assert written[key] == shipped[key]


def test_init_names_the_examples(monkeypatch):
    monkeypatch.setattr("sys.argv", ["biasflow", "init", "mine", "--example", "mazanderan"])
    with pytest.raises(SystemExit, match="Did you mean 'mazandaran'"):
        main()
    assert not Path("mine").exists()
