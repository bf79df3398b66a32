"""Killed runs, full disks, broken inputs and odd names."""

import os
import resource
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
import xarray as xr
import yaml
from support import run_workflow, small_study

from biasflow.runtime.layout import ROOT

SCORES = "results/s/tables/scores.csv"
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", SCORES]
# A random method that, while the file `stall` exists, stops in the middle of writing its result.
STALLING = """
import pathlib, time, xarray

write = xarray.Dataset.to_netcdf

def half_written(dataset, path, **options):
    write(dataset, path, **options)
    if pathlib.Path("stall").exists():
        path.write_bytes(path.read_bytes()[:9000])
        pathlib.Path("stalled").touch()
        time.sleep(300)

xarray.Dataset.to_netcdf = half_written

def correct(simulated, *, observed, historical, rng):
    return simulated * rng.uniform(0.5, 1, simulated.size)
"""


def prepared(folder):
    (folder / "noisy.py").write_text(STALLING)
    studies = {"s": small_study(folder, methods={"noisy": {"file": "noisy.py"}})}
    (folder / "study.yaml").write_text(yaml.safe_dump({"studies": studies}))
    return studies


def assert_same_results(folder, clean):
    assert (folder / SCORES).read_bytes() == (clean / SCORES).read_bytes()
    for file in ("corrected/M/historical/noisy.nc", "held_out/M/noisy.nc"):
        ours, theirs = (xr.load_dataset(each / "results/s" / file) for each in (folder, clean))
        assert ours.identical(theirs)
    assert not list((folder / "results").rglob(".partial.*"))


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    run_workflow(folder, prepared(folder), SCORES, "--cores", "1")
    return folder


def test_files_with_awkward_names(tmp_path):
    study, folder = small_study(tmp_path), tmp_path / "data [2020]"
    folder.mkdir()
    gauges = (tmp_path / "gauges.csv").rename(folder / "g{1}.csv")
    (folder / "~$g.csv").write_bytes(b"\0lock")
    study["observed"]["path"] = "data [2020]/*.csv"
    run_workflow(tmp_path, {"s": study}, "results/s/observed.nc")
    gauges.write_text(gauges.read_text() + "2007-01-01,1,1\n")
    assert "ingest_gauges" in run_workflow(tmp_path, {"s": study}, "results/s/observed.nc", "-n")


def test_a_run_killed_in_mid_write_resumes_to_the_same_results(tmp_path, clean):
    studies = prepared(tmp_path)
    (tmp_path / "stall").touch()
    command = [*SNAKEMAKE, "--configfile", "study.yaml"]
    run = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL, start_new_session=True)
    try:
        while not (tmp_path / "stalled").exists():
            assert run.poll() is None
            time.sleep(0.1)
        assert "locked" in run_workflow(
            tmp_path, studies, SCORES, ok=False
        )  # a live run keeps its lock
    finally:
        os.killpg(run.pid, signal.SIGKILL)
        run.wait()
    assert not list(tmp_path.rglob("noisy.nc"))
    (tmp_path / "stall").unlink()
    output = run_workflow(tmp_path, studies, SCORES, "--cores", "64")
    assert f"Provided cores: {min(64, len(os.sched_getaffinity(0)))}" in output
    assert_same_results(tmp_path, clean)


def test_a_full_disk_is_reported_and_a_rerun_completes(tmp_path, clean):
    studies = prepared(tmp_path)
    done = subprocess.run(
        [*SNAKEMAKE, "--configfile", "study.yaml"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000)),
    )
    assert done.returncode != 0
    assert "Check the free disk space" in done.stderr
    assert "Traceback" not in done.stderr
    assert not list((tmp_path / "results").rglob("*.nc"))
    run_workflow(tmp_path, studies, SCORES)
    assert_same_results(tmp_path, clean)


def test_one_broken_study_leaves_the_other_whole_and_odd_names_stay_text(tmp_path):
    folder = tmp_path / "my basin's $HOME"
    folder.mkdir()
    good = small_study(folder)
    names = ["=1+1", "../../<b>$x_{$</b> 'a' b"]
    pd.DataFrame({"id": names, "name": names[::-1], "lon": [50, 51], "lat": [36, 35]}).to_csv(
        folder / "stations.csv", index=False
    )
    for file in ("gauges.csv", "model.csv"):
        pd.read_csv(folder / file).set_axis(["date", *names], axis=1).to_csv(
            folder / file, index=False
        )
    (folder / "cut.nc").write_bytes(b"\x89HDF\r\n\x1a\n" + bytes(100))
    broken = good | {"models": {"M": {"runs": {"historical": {"path": "cut.nc"}}}}}
    inputs = {file: file.read_bytes() for file in folder.iterdir()}

    output = run_workflow(folder, {"bad": broken, "good": good}, "--keep-going", ok=False)

    assert "Error: cut.nc" in output
    assert "Traceback" not in output
    assert all(file.read_bytes() == content for file, content in inputs.items())
    made = {path.name for path in folder.iterdir()} - {file.name for file in inputs}
    assert made == {"study.yaml", "results", "logs", ".snakemake"}
    assert list(tmp_path.iterdir()) == [folder]
    assert (
        xr.load_dataarray(folder / "results/good/observed.nc")["station"].values.tolist() == names
    )
    assert "<b>$x" not in (folder / "results/good/report.html").read_text()
    scores = pd.read_csv(folder / "results/good/tables/scores.csv")
    assert set(scores["station"]) == {"'=1+1", names[1]}
