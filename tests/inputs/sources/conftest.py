import os
import subprocess

import provider_files
import pytest
from providers import TOKEN, Providers

from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input
from biasflow.inputs.readers.stations import read_stations
from biasflow.inputs.sources import irimo
from biasflow.inputs.sources.cache import checksum
from biasflow.inputs.sources.download import Download
from biasflow.inputs.sources.notices import add_notices
from biasflow.runtime import plugins
from biasflow.runtime.storage import whole
from biasflow.study.download_requests import requests_of
from biasflow.study.load import load_studies


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    """No test sees the user's cache, token or proxy."""
    for name in list(os.environ):
        if name.upper().endswith("_PROXY") or name.startswith(
            ("ECMWF_DATASTORES", "CDSAPI", "XDG_CACHE")
        ):
            monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("BIASFLOW_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "home").mkdir()
    (tmp_path / "stations.csv").write_text("id,name,lon,lat\n007,North,50,36.25\n")


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The seconds that would have been slept."""
    slept = []
    monkeypatch.setattr("time.sleep", slept.append)
    return slept


@pytest.fixture
def account(monkeypatch):
    monkeypatch.setenv("ECMWF_DATASTORES_KEY", TOKEN)


@pytest.fixture
def server():
    with Providers() as providers:
        yield providers
        providers.shutdown()


@pytest.fixture
def with_irimo(server, tmp_path, monkeypatch):
    def serve(*sites, **options):
        """Made-up files of IRIMO's form, which this process takes for the published ones."""
        daily, monthly = provider_files.irimo(tmp_path, sites, **options)
        blob = subprocess.run(["git", "hash-object", daily], capture_output=True, text=True)
        monkeypatch.setitem(irimo.DAILY, "blob", blob.stdout.strip())
        monkeypatch.setitem(irimo.MONTHLY, "sha256", checksum(monthly))
        for entry, file in ((irimo.DAILY, daily), (irimo.MONTHLY, monthly)):
            server.originals["{repository}/{commit}/{path}".format(**entry)] = file
        return daily

    return serve


@pytest.fixture
def study_of():
    def load(model=None, *, name="M", run="historical", extra=None, **changes):
        """A study whose model has this input."""
        other = {"source": "ncep", "period": [2001, 2001]}
        runs = {"historical": other} | {run: model or other}
        study = {"kind": "projection", "variable": "pr", "stations": "stations.csv"}
        study |= {"observed": other, "models": {name: {"runs": runs} | (extra or {})}}
        study |= {"methods": ["linear_scaling"], "interpolation": {"method": "nearest"}}
        study = load_studies({"studies": {"s": study | changes}})["s"]
        add_notices(study)
        return study

    return load


@pytest.fixture
def fetch(server, study_of):
    def files(study, spec, **settings):
        config = {"urls": server.urls, "retry": {"tries": 4}} | settings
        for file in spec["files"]:
            order = requests_of(study)[file]
            download = Download.of(order, read_stations(study["stations"]), config)
            with whole(file) as partial:
                plugins.module("inputs.sources", order["source"]).write(partial, download)

    def series(spec, name="M", run="historical", settings=None, **changes):
        """Download an input as the workflow does, and read it at the stations."""
        study = study_of(spec, name=name, run=run, **changes)
        spec = study["models"][name]["runs"][run]
        files(study, spec, **settings or {})
        stations = read_stations(study["stations"])
        return read_input(
            Request(spec, study["variable"], stations, study["interpolation"], study["kind"])
        )

    series.files = files
    return series
