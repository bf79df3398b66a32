"""Adding a method as docs/adding-a-method.md says, and what reruns after a change."""

import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from support import run_tables, run_workflow, small_study

from biasflow.runtime.layout import ROOT

PAGE = (ROOT / "docs/adding-a-method.md").read_text()


def example(name):
    """The page's code block that opens with a comment naming this file."""
    return re.search(rf"```\w*\n(# {re.escape(name)}\n.*?)```", PAGE, re.DOTALL)[1]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extension")
    for name in ("heavy_scaling.py", "halved.smk"):
        (folder / name).write_text(example(name))
    methods = yaml.safe_load(example("with a method file"))["methods"]
    methods |= yaml.safe_load(example("with a rule"))["methods"]
    studies = {"s": small_study(folder, methods=methods), "other": small_study(folder)}
    run_workflow(folder, studies)
    return folder, studies


def pending(folder, studies):
    """The files that a run would write."""
    output = run_workflow(folder, studies, "--dry-run")
    return set(re.findall(r"results/[^,\s]+", "\n".join(re.findall(r"output: .*", output))))


def test_a_method_file_and_a_rule_join_the_scores(run):
    results = run[0] / "results/s"
    scores = pd.read_csv(results / "tables/scores.csv").groupby("protocol")["method"].agg(set)
    assert {"heavy", "halved"} <= scores["in_sample"]
    assert "heavy" in scores["held_out"]
    assert "halved" not in scores["held_out"]
    raw = xr.load_dataarray(results / "raw/M/historical.nc")
    np.testing.assert_array_equal(
        xr.load_dataarray(results / "corrected/M/historical/halved.nc"), raw / 2
    )
    percentiles = [
        array.groupby("time.month").quantile(0.9)
        for array in map(
            xr.load_dataarray,
            (results / "observed.nc", results / "corrected/M/historical/heavy.nc"),
        )
    ]
    np.testing.assert_allclose(*percentiles)


def test_a_rule_that_reads_the_folds_is_ranked_like_its_shipped_twin(tmp_path):
    (tmp_path / "scaled.smk").write_text(example("scaled.smk"))
    methods = yaml.safe_load(example("with a ranked rule"))["methods"]
    methods.append({"linear_scaling": {"group": "none"}})
    (ranking,) = run_tables(tmp_path, small_study(tmp_path, methods=methods), "ranking")
    scores = ranking.query("scope == 'overall'").set_index("method")["value"]
    assert scores["scaled"] == pytest.approx(scores["linear_scaling"])


def test_a_second_run_does_nothing(run):
    assert "Nothing to be done" in run_workflow(*run)


def test_a_changed_setting_reruns_only_its_study(run):
    folder, studies = run
    files = pending(folder, studies | {"other": studies["other"] | {"calibration": [2001, 2004]}})
    assert "results/other/corrected/M/historical/linear_scaling.nc" in files
    assert not [file for file in files if file.startswith("results/s/") or "/raw/" in file]


def test_an_edited_method_reruns_only_itself_and_what_follows(run):
    folder, studies = run
    file = folder / "heavy_scaling.py"
    file.write_text(file.read_text() + "\n# edited\n")
    try:
        files = pending(folder, studies)
    finally:
        file.write_text(example("heavy_scaling.py"))
    assert {file for file in files if file.endswith(".nc")} == {
        "results/s/corrected/M/historical/heavy.nc",
        "results/s/held_out/M/heavy.nc",
        "results/s/recommended/M/historical.nc",
    }
    assert "results/s/tables/scores.csv" in files
    assert not [file for file in files if file.startswith("results/other/")]
