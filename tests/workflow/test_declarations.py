"""A new variable is one row, a job opens only what it declares, and Snakemake is checked."""

import os
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import run_workflow, small_study

from biasflow.runtime import layout
from biasflow.runtime.storage import load_table, save_table

CLOUD = """
from biasflow.series.variables import VARIABLES, Variable

VARIABLES["clt"] = Variable(
    "Cloud cover", "cloud_area_fraction", "cloud", "%", "%", possible=(0, 100),
    methods="temperature", read_in={"%": (0, 1), "okta": (0, 12.5)}, bounds=(0, 100),
)
"""


def at_start(folder, code):
    """An environment in which every Python process runs this first."""
    (folder / "start").mkdir()
    (folder / "start/sitecustomize.py").write_text(code)
    paths = [str(folder / "start"), *filter(None, [os.environ.get("PYTHONPATH")])]
    return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}


def test_a_bounded_variable_is_one_row(tmp_path):
    study = small_study(tmp_path, variable="clt", export=["csv"], periods={"late": [2004, 2006]})
    dates, rng = pd.date_range("2001", "2006-12-31", name="date"), np.random.default_rng(0)
    oktas, model = rng.binomial(8, 0.75, (len(dates), 2)), rng.uniform(0, 100, (len(dates), 2))
    for name, values in (("gauges", oktas), ("model", model)):
        pd.DataFrame(values, dates, ["007", "B"]).to_csv(tmp_path / f"{name}.csv")
    study["observed"]["units"], study["models"]["M"]["runs"]["historical"]["units"] = "okta", "%"
    study["methods"] = ["linear_scaling", "qdm"]
    output = run_workflow(tmp_path, {"s": study}, env=at_start(tmp_path, CLOUD), quiet=True)
    folder = tmp_path / "results/s"
    shifted = xr.load_dataarray(folder / "corrected/M/historical/linear_scaling.nc")
    assert shifted.max() == 100  # a shift of 25 would take a quarter of the days beyond
    assert xr.load_dataarray(folder / "recommended/M/historical.nc").mean() == pytest.approx(
        75, 0.02
    )
    assert not re.search(
        "°C|degC|mm/day", output + (folder / "tables/projected_change.csv").read_text()
    )


def test_a_job_cannot_open_a_result_that_its_rule_does_not_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("named/a", "other"):
        save_table(pd.DataFrame({"x": [1]}), f"results/{name}.csv", "real")
    layout.DECLARED.add(tmp_path.joinpath("results/named").relative_to(tmp_path))
    try:
        assert len(load_table("results/named/a.csv")) == 1
        with pytest.raises(RuntimeError, match="does not declare"):
            load_table("results/other.csv")
    finally:
        layout.DECLARED.clear()


def test_an_unknown_snakemake_decides_by_itself_and_still_redoes_a_change(tmp_path):
    code = "from biasflow.runner import start\nstart.PRIVATE['dag.DAG'] += ' renamed'"
    study, env = small_study(tmp_path), at_start(tmp_path, code)
    target, means = "results/s/observed.nc", []
    for factor in (1, 2):
        study["observed"]["factor"] = factor
        assert "it lacks DAG.renamed" in run_workflow(tmp_path, {"s": study}, target, env=env)
        means.append(float(xr.load_dataarray(tmp_path / target).mean()))
    assert means[1] == pytest.approx(2 * means[0])
    assert not (tmp_path / "results/s/.receipts").exists()


def test_only_the_runner_touches_snakemakes_private_names():
    files = [*layout.PACKAGE.rglob("*.py"), *(layout.ROOT / "workflow").rglob("*.smk")]
    private = re.compile(r"workflow\._|(from|import) snakemake\.(?!cli|utils|iocontainers)")
    assert {file.parent.name for file in files if private.search(file.read_text())} == {"runner"}
