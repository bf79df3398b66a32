"""A study through a real Slurm gives the local results. `make test-slurm` runs this."""

import os
import re
import subprocess

import pandas as pd
import pytest
import xarray as xr
from support import random_rain, run_workflow, small_study

from biasflow.runtime.layout import ROOT

# A cluster without accounting.
ONE_NODE = [
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "3", "--seconds-between-status-checks", "2"),
]
TARGETS = ["results/s/tables/ranking.csv", "results/s/grids/M/historical/recommended.nc"]


def grid_in_two_parts(folder):
    axes = {"time": pd.date_range("2001-01-01", "2006-12-31"), "lat": [35.0, 36], "lon": [50.0, 51]}
    for seed, name in enumerate(("observed", "model")):
        rain = xr.DataArray(random_rain(seed, (len(axes["time"]), 2, 2)), axes, name="pr")
        rain.assign_attrs(units="mm/day").to_netcdf(folder / f"{name}.nc")
    return small_study(
        folder,
        stations="grid",
        observed={"path": "observed.nc"},
        models={"M": {"runs": {"historical": {"path": "model.nc"}}}},
        part_size=2,
    )


@pytest.mark.skipif("BIASFLOW_TEST_SLURM" not in os.environ, reason="run by `make test-slurm`")
@pytest.mark.parametrize("divided", [False, True])
def test_slurm_gives_the_local_results(tmp_path, divided):
    local, cluster = tmp_path / "local", tmp_path / "cluster"
    for folder, arguments in (
        (local, []),
        (cluster, ["--profile", ROOT / "profiles/slurm", *ONE_NODE]),
    ):
        folder.mkdir()
        study = grid_in_two_parts(folder) if divided else small_study(folder, methods=["eqm"])
        output = run_workflow(folder, {"s": study}, *TARGETS * divided, *arguments)
    for number in (1, 2) if divided else ():  # each part was corrected by a Slurm job of its own
        assert re.search(rf"submitted with SLURM jobid .*rule_correct/s.parts.{number}", output)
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
