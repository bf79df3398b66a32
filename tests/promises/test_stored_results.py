"""A project of the first release opens, and runs again with all its paths and columns."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from support import FIRST_RELEASE, run_workflow, unpacked

from biasflow.evaluation.results import Results
from biasflow.study.load import load_studies


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    return unpacked(FIRST_RELEASE / "project.tar.xz", tmp_path_factory.mktemp("old"))


@pytest.fixture(scope="module")
def new(tmp_path_factory):
    """The same project after a run of today's code, with the old results in place."""
    folder = unpacked(FIRST_RELEASE / "project.tar.xz", tmp_path_factory.mktemp("new"))
    studies = yaml.safe_load((folder / "study.yaml").read_text())["studies"]
    run_workflow(folder, studies, "--forceall")
    return folder


def test_stored_series_and_tables_open(old, monkeypatch):
    monkeypatch.chdir(old)
    for study in load_studies(yaml.safe_load((old / "study.yaml").read_text())).values():
        results = Results(study)
        for method in results.methods("M"):
            assert results.series("M", method).stations == ("007", "B")
            assert len(results.held_out("M", method)) == len(results.plan("M").folds)
        assert set(results.table("ranking")["station"]) == {"all", "007", "B"}


def test_every_path_is_still_written(old, new):
    for file in filter(lambda path: path.is_file(), (old / "results").rglob("*")):
        again = new / file.relative_to(old)
        assert again.stat().st_mtime > file.stat().st_mtime, file


def test_every_table_keeps_its_columns(old, new):
    for file in (old / "results").glob("*/tables/*.csv"):
        before, after = (pd.read_csv(f, nrows=0) for f in (file, new / file.relative_to(old)))
        assert [name for name in after if name in before] == list(before), file


def test_every_series_keeps_its_layout_and_values(old, new):
    for file in (old / "results").rglob("*.nc"):
        before, after = (xr.load_dataset(f) for f in (file, new / file.relative_to(old)))
        assert set(before.variables) <= set(after.variables), file
        assert before["pr"].dims == after["pr"].dims, file
        np.testing.assert_allclose(after["pr"], before["pr"], rtol=1e-6, err_msg=str(file))
