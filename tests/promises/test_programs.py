"""Imports, method files and study files that were written against the first release."""

import importlib

import numpy as np
import pytest
import yaml
from support import FIRST_RELEASE, daily, random_rain

import biasflow
from biasflow.moved import MOVED
from biasflow.study.load import load_studies

NAMED_IN_THE_DOCS = [
    "biasflow:correct",
    "biasflow.cli:main",
    "biasflow.digest:digest",
    "biasflow.engine.context:Context",
    "biasflow.methods:TooThin",
    "biasflow.methods:at_least",
    "biasflow.papers.gorganrud.claims:claims",
    "biasflow.trends:station_trends",
]


@pytest.mark.parametrize("name", NAMED_IN_THE_DOCS)
def test_a_documented_import_works(name):
    module, function = name.split(":")
    assert callable(getattr(importlib.import_module(module), function))


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_gives_the_very_module_of_today(old):
    today = importlib.import_module(f"biasflow.{MOVED[old]}")
    assert importlib.import_module(f"biasflow.{old}") is today


@pytest.mark.parametrize("method", ["linear_scaling", "delta_change", "nested"])
def test_a_copied_method_gives_the_shipped_ones_answer(method):
    run, gauge, model = (
        daily("2001-01-01", random_rain(seed, 4383, wet)).rename("pr")
        for seed, wet in ((1, 0.6), (2, 0.4), (3, 0.7))
    )
    file = FIRST_RELEASE / "methods" / f"{method}.py"
    copied = biasflow.correct("mine", run, observed=gauge, historical=model, file=file)
    shipped = biasflow.correct(method, run, observed=gauge, historical=model)
    np.testing.assert_allclose(copied, shipped)
    assert not np.allclose(copied, run)


@pytest.mark.parametrize("name", ["urmia", "iran_era5", "yazd", "gorganrud", "bashar"])
def test_a_copied_paper_is_still_the_paper(name):
    settings = yaml.safe_load((FIRST_RELEASE / "studies" / f"{name}.yaml").read_text())
    del settings["stations"]
    study = load_studies({"studies": {"mine": settings | {"extends": name}}})["mine"]
    assert list(study["methods"]) == list(settings["methods"])
    assert study["paper"]["module"] == name


def test_the_starter_loads(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stations.csv").write_text("id\nvalley\n")
    for name in ("gauges", "model_historical", "model_future"):
        (tmp_path / f"{name}.csv").write_text("date,valley\n2001-01-01,1\n2001-01-02,0\n")
    studies = load_studies(yaml.safe_load((FIRST_RELEASE / "studies/starter.yaml").read_text()))
    assert list(studies["my_basin"]["methods"]) == ["linear_scaling", "eqm", "quant"]
