"""A study through a real Slurm gives the local results. `make test-slurm` runs this."""

import os
import subprocess

import pytest
import xarray as xr
from support import run_workflow, small_study

from biasflow.runtime.layout import ROOT

# A cluster without accounting.
ONE_NODE = [
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "3", "--seconds-between-status-checks", "2"),
]


@pytest.mark.skipif("BIASFLOW_TEST_SLURM" not in os.environ, reason="run by `make test-slurm`")
def test_slurm_gives_the_local_results(tmp_path):
    local, cluster = tmp_path / "local", tmp_path / "cluster"
    for folder, arguments in (
        (local, []),
        (cluster, ["--profile", ROOT / "profiles/slurm", *ONE_NODE]),
    ):
        folder.mkdir()
        run_workflow(folder, {"s": small_study(folder, methods=["eqm"])}, *arguments)
    jobs = subprocess.check_output(["squeue", "--noheader", "--states=COMPLETED"], text=True)
    assert len(jobs.splitlines()) >= 8
    files = [
        path.relative_to(local)
        for path in (local / "results").rglob("*")
        if path.suffix in (".nc", ".csv")
    ]
    assert len(files) >= 8
    for file in files:
        if file.suffix == ".nc":
            assert xr.load_dataset(cluster / file).identical(xr.load_dataset(local / file))
        else:
            assert (cluster / file).read_bytes() == (local / file).read_bytes()
