"""Nothing of the user's is lost, whatever is done between and during runs."""

import os
import random
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest
import xarray as xr
import yaml
from support import run_workflow, small_study

from biasflow.runtime.layout import ROOT

# For a longer search, set this to the number of sequences.
SEQUENCES = int(os.environ.get("BIASFLOW_SEQUENCES", 1))
METHOD = """
import os, tempfile, time
from pathlib import Path
import netCDF4, numpy as np

def correct(simulated, *, observed, historical):
    Path(f"seen/{os.getpid()}").write_text(f"{np.random.rand()} {tempfile.gettempdir()}")
    while os.path.exists("wait"):
        time.sleep(0.05)
    with netCDF4.Dataset("factor.nc") as file:
        return simulated * float(file["factor"][0])
"""
MINE = "results/s/corrected/M/historical/mine.nc"


def started(folder, study, *arguments):
    (folder / "study.yaml").write_text(yaml.safe_dump({"studies": {"s": study}}, sort_keys=False))
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", *arguments]
    command += ["--cores", "1", "--configfile", "study.yaml"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen(command, cwd=folder, start_new_session=True, **quiet)


def until(happened, run=None):
    for _ in range(12_000):
        if found := happened():
            return found
        if run and run.poll() is not None:
            return None
        time.sleep(0.01)
    raise AssertionError("it never happened")


def have_ended(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return until(lambda: all(map(ended, processes)))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    study = small_study(folder, export=["csv"])
    run_workflow(folder, {"s": study}, "--cores", "1")
    return folder, study


class User:
    """Each step is a method. `kept` holds what they wrote, all of which must survive."""

    def __init__(self, finished, folder, seed=0):
        self.folder, self.study = shutil.copytree(finished[0], folder / "0"), dict(finished[1])
        self.random, self.kept, self.results = random.Random(seed), set(), self.folder / "results/s"

    def files(self):
        found = (file.relative_to(self.results) for file in self.results.rglob("*"))
        shown = (f for f in found if not re.match(r"set_aside|(.*/)?\.|out_of_date", f.as_posix()))
        return sorted(file for file in shown if (self.results / file).is_file())

    def results_only(self):
        return [f for f in self.files() if (self.results / f).read_bytes() not in self.kept]

    def write(self, name):
        self.kept.add(text := f"mine {len(self.kept)}".encode())
        (self.results / name).parent.mkdir(parents=True, exist_ok=True)
        (self.results / name).write_bytes(text)

    def save(self):
        folder = self.random.choice(["figures", "export", "export/csv", "tables"])
        self.write(f"{folder}/own{len(self.kept)}.png")

    def edit(self):
        self.write(self.random.choice(self.results_only()))

    def delete(self):
        (self.results / self.random.choice(self.results_only())).unlink()

    def lose_receipts(self):
        shutil.rmtree(self.results / ".receipts", ignore_errors=True)

    def copy(self):
        place, skip = self.folder.with_name(self.folder.name + "0"), shutil.ignore_patterns("logs")
        self.folder = shutil.copytree(self.folder, place, ignore=skip, copy_function=shutil.copy)
        shutil.rmtree(self.folder / ".snakemake", ignore_errors=True)
        self.results = self.folder / "results/s"

    def change(self):
        self.study["title"] = f"Title {self.random.random()}"
        if self.random.random() < 0.3 and not self.study.pop("export", None):
            self.study["export"] = ["csv"]

    def change_gauges(self):
        gauges = self.folder / "gauges.csv"
        (pd.read_csv(gauges, index_col=0) * 1.1).to_csv(gauges)

    def touch(self):
        """That accepts the results as they are, so the inputs then change to outdate them."""
        started(self.folder, self.study, "--touch").wait()
        self.change_gauges()
        model = self.folder / "model.csv"
        (pd.read_csv(model, index_col=0) * 1.1).to_csv(model)

    def interrupt(self):
        """While a job writes into a folder, and just after the user has saved a file there."""
        self.change_gauges()
        for journal in self.results.glob(".receipts/*.wrote"):
            os.utime(journal, (0, 0))
        run, folder = started(self.folder, self.study), self.random.choice(["figures", "export"])

        def writing():
            journals = self.results.glob(".receipts/*.wrote")
            try:
                return any(j.stat().st_mtime and f"s/{folder}/" in j.read_text() for j in journals)
            except FileNotFoundError:
                return False

        if until(writing, run):
            self.write(f"{folder}/during{len(self.kept)}.png")
            family = psutil.Process(run.pid).children(recursive=True)
            run.send_signal(self.random.choice([signal.SIGINT, signal.SIGHUP, signal.SIGKILL]))
            have_ended(family)
        run.wait()

    def rerun(self):
        return run_workflow(self.folder, {"s": self.study}, "--cores", "1", quiet=True)

    def lost(self):
        there = (file for file in self.results.rglob("*") if file.is_file())
        return self.kept - {file.read_bytes() for file in there}


@pytest.mark.parametrize("seed", range(SEQUENCES))
def test_any_steps_end_in_a_fresh_runs_results_and_lose_nothing(finished, tmp_path, seed):
    user = User(finished, tmp_path, seed)
    steps = ["save", "edit", "delete"] * 3 + ["copy", "change", "interrupt", "rerun"]
    steps += user.random.sample(["touch", "lose_receipts", "change_gauges", "interrupt"], 2)
    user.random.shuffle(steps)
    for step in (*steps, "rerun"):
        getattr(user, step)()
        assert not user.lost(), steps
    (fresh := tmp_path / "fresh").mkdir()
    for file in user.folder.glob("*.csv"):
        shutil.copy(file, fresh)
    run_workflow(fresh, {"s": user.study}, "--cores", "1")
    ours, user.results = user.results, fresh / "results/s"
    wanted, user.results = user.files(), ours
    # Without receipts, a result that the study no longer makes cannot be told from the user's.
    extra = set(user.results_only()) - set(wanted)
    assert not extra or ("lose_receipts" in steps and all("export" in str(f) for f in extra)), steps
    for name in wanted:
        first, second = ours / name, fresh / "results/s" / name
        if name.suffix == ".nc":
            xr.testing.assert_identical(xr.load_dataset(first), xr.load_dataset(second))
        elif name.suffix in (".html", ".pdf"):  # they hold the time of writing
            assert first.read_bytes()[:5] == second.read_bytes()[:5], (name, steps)
        else:
            assert first.read_bytes() == second.read_bytes(), (name, steps)


def test_touch_without_receipts_claims_no_file(finished, tmp_path):
    user = User(finished, tmp_path)
    for name in ("figures/own.png", "report.html", next(user.results.glob("figures/*.png"))):
        user.write(name)
    user.lose_receipts()
    run_workflow(user.folder, {"s": user.study}, "--touch")
    user.study["title"] = "Another"
    assert "figures/own.png" in user.rerun()
    assert (user.results / "figures/own.png").exists() and not user.lost()
    assert len(list(user.results.glob("set_aside/**/*.png"))) == 1


def test_a_failure_beside_a_damaged_summary_gives_no_traceback(finished, tmp_path):
    user = User(finished, tmp_path)
    user.write("summary.json")
    (user.folder / "gauges.csv").write_text("date,A\nnever,1\n")
    said = run_workflow(user.folder, {"s": user.study}, "--cores", "1", ok=False, quiet=True)
    assert "gauges.csv" in said and "Traceback" not in said and not user.lost()


@pytest.fixture
def with_method(tmp_path):
    (tmp_path / "mine.py").write_text(METHOD)
    (tmp_path / "seen").mkdir()
    xr.Dataset({"factor": ("n", [2.0])}).to_netcdf(tmp_path / "factor.nc")
    return small_study(tmp_path, methods={"mine": {"file": "mine.py"}})


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_jobs_die_with_their_run(tmp_path, with_method, ending):
    (tmp_path / "wait").touch()
    run = started(tmp_path, with_method, MINE)
    try:
        assert until(lambda: list(tmp_path.glob("seen/*")), run)
        family = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(ending)
        assert have_ended(family) and run.wait()
    finally:
        (tmp_path / "wait").unlink()


def test_a_job_is_as_a_new_process_and_its_netcdf_file_counts(tmp_path, with_method):
    (tmp_path / "scratch").mkdir()
    run = (tmp_path, {"s": with_method}, MINE, "results/s/held_out/M/mine.nc")
    run_workflow(*run, "--default-resources", f"tmpdir='{tmp_path / 'scratch'}'")
    draws, folders = zip(*(f.read_text().split() for f in tmp_path.glob("seen/*")), strict=True)
    assert len(set(draws)) == 2 and set(folders) == {str(tmp_path / "scratch")}
    assert "Nothing to be done" in run_workflow(*run, "--dry-run")
    xr.Dataset({"factor": ("n", [3.0])}).to_netcdf(tmp_path / "factor.nc")
    assert "rule correct" in run_workflow(*run, "--dry-run")


def test_an_edited_result_of_another_study_is_read_again(finished, tmp_path):
    user = User(finished, tmp_path)
    source, target = user.results / "observed.nc", "results/t/observed.nc"
    other = {"t": user.study | {"observed": {"path": "results/s/observed.nc"}}}
    run_workflow(user.folder, other, target)
    xr.load_dataset(source).map(lambda rain: rain * 0 + 1, keep_attrs=True).to_netcdf(source)
    run_workflow(user.folder, other, target)
    assert xr.load_dataarray(user.folder / target).mean() == 1


def test_another_folder_and_another_disk(finished, tmp_path):
    user = User(finished, tmp_path)
    (user.folder / "mine.py").write_text("def correct(simulated, *, observed, historical): 1 / 0")
    methods = {"loci": {}, "mine": {"file": "mine.py"}}
    with tempfile.TemporaryDirectory(dir="/dev/shm" if Path("/dev/shm").is_dir() else None) as disk:
        (user.results / "corrected").symlink_to(shutil.move(user.results / "corrected", disk))
        run = (tmp_path, {"s": user.study | {"methods": methods}}, "--directory", user.folder.name)
        assert "Traceback" not in run_workflow(*run, "--keep-going", ok=False, quiet=True)
        assert "loci" in set(pd.read_csv(user.results / "tables/scores.csv")["method"])
        del methods["mine"]
        run_workflow(*run)
    assert (user.results / "set_aside/corrected/M/historical/linear_scaling.nc").is_file()


def test_the_manuals_module_leaves_its_host_alone(tmp_path):
    manual = (ROOT / "docs/running.md").read_text().split("## In your own workflow")[1]
    notes = 'rule basin:\n    output: "note_{x}"\n    params: 1\n    shell: "echo new > {output}"\n'
    host = re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1] + notes
    (tmp_path / "study.yaml").write_text(yaml.dump({"studies": {"basin": small_study(tmp_path)}}))
    (tmp_path / "note_a").write_text("old")

    def run(text, *targets):
        (tmp_path / "Snakefile").write_text(text)
        command = [sys.executable, "-m", "snakemake", *targets, "--cores", "1"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        return done.stdout + done.stderr

    assert "rule copy:" in run(host, "all", "note_a", "note_b")
    assert [(tmp_path / f"note_{x}").read_text() for x in "ab"] == ["old", "new\n"]
    assert xr.load_dataarray(tmp_path / "copy.nc").mean() > 0
    os.utime(tmp_path / "gauges.csv")
    assert "Nothing to be done" in run(host)
    assert "Params have changed" in run(host.replace("params: 1", "params: 2"), "note_b", "-n")
    assert "Remove the module's `prefix`" in run(
        host.replace("    config:", '    prefix: "x"\n    config:')
    )
