"""Results are redone when the content of what they were made from changes, and only then."""

import hashlib
import os
import re
import shutil

import pandas as pd
import pytest
import xarray as xr
from support import run_workflow, small_study

METHOD = """
import importlib
from pathlib import Path

from helpers.sizes import FACTOR

def correct(simulated, *, observed, historical):
    if Path("fail").exists():
        raise ValueError("<b>boom</b>")
    extra = importlib.import_module("la" + "te").EXTRA + float(Path("extra.txt").read_text())
    return simulated * FACTOR + extra
"""
RULE = """
rule copied:
    input: "results/{study}/raw/{model}/{run}.nc"
    output: "results/{study}/corrected/{model}/{run}/copied.nc"
    shell: "sh copy.sh {input} {output}"
"""
FILES = {
    "own/mine.py": METHOD,
    "own/helpers/sizes.py": "from .deep import FACTOR\n",
    "own/helpers/deep.py": "FACTOR = 0.5\n",
    "own/late.py": "EXTRA = 0\n",
    "extra.txt": "0\n",
    "copied.smk": RULE,
    "copy.sh": 'cp "$1" "$2"\n',
}
MINE = {"corrected/M/historical/mine.nc", "held_out/M/mine.nc"}
COPIED = {"corrected/M/historical/copied.nc"}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fresh")
    for name, text in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    methods = {"linear_scaling": {}, "mine": {"file": "own/mine.py"}}
    methods["copied"] = {"rule": "copied.smk"}
    study = small_study(folder, methods=methods, export=["csv"])
    return folder, study, run_workflow(folder, {"s": study}, quiet=True)


@pytest.fixture
def project(finished, tmp_path):
    """A copy with new dates, the results older than their inputs, and without .snakemake."""
    folder = tmp_path / "copy"
    shutil.copytree(finished[0], folder, ignore=shutil.ignore_patterns(".snakemake", "logs"))
    for file in folder.rglob("*"):
        os.utime(file, (1e9, 1e9) if "results" in file.relative_to(folder).parts else None)
    return folder, finished[1]


def redone(folder, study):
    """The series that a run would write."""
    outputs = re.findall(r"output: .*", run_workflow(folder, {"s": study}, "--dry-run"))
    return set(re.findall(r"results/s/([^,\s]+\.nc)", "\n".join(outputs)))


def edit(file, old, new):
    """Change the content and keep the size and the date."""
    status, text = file.stat(), file.read_text()
    assert old in text and len(old) == len(new)
    file.write_text(text.replace(old, new, 1))
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_the_terminal_is_quiet_and_ends_with_the_report(finished):
    folder, _, output = finished
    assert len(output.splitlines()) <= 40
    assert output.splitlines()[-1] == f"The report is {folder / 'results/s/report.html'}"
    assert "rule correct" not in output
    assert "rule correct" in next((folder / ".snakemake/log").iterdir()).read_text()


def test_a_copied_project_reruns_nothing(project):
    folder, study = project
    assert "Nothing to be done" in run_workflow(folder, {"s": study}, quiet=True)


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("own/helpers/deep.py", "0.5", "0.6", MINE),
        ("own/late.py", "0", "1", MINE),
        ("extra.txt", "0", "1", MINE),
        ("copy.sh", "cp", "ln", COPIED),
    ],
)
def test_users_code_and_what_it_loads_rerun_that_method_alone(project, file, old, new, expected):
    edit(project[0] / file, old, new)
    assert redone(*project) - {"recommended/M/historical.nc"} == expected


def test_a_setting_counts_without_snakemakes_folder_and_a_dry_run_changes_nothing(project):
    folder, study = project
    before = contents(folder / "results")
    files = redone(folder, study | {"observed": {"path": "gauges.csv", "units": "cm/day"}})
    assert "observed.nc" in files and "raw/M/historical.nc" not in files
    assert contents(folder / "results") == before


def test_results_without_receipts_do_not_pass_as_fresh(project):
    shutil.rmtree(project[0] / "results/s/.receipts")
    assert {"observed.nc", "raw/M/historical.nc", *MINE, *COPIED} <= redone(*project)


def test_a_deleted_result_is_remade(project):
    shutil.rmtree(project[0] / "results/s/recommended")
    assert redone(*project) == {"recommended/M/historical.nc"}


def test_other_gauges_and_fewer_methods_leave_nothing_old_and_lose_nothing_of_the_users(project):
    folder, study = project
    results, gauges = folder / "results/s", folder / "gauges.csv"
    (pd.read_csv(gauges, index_col=0) * 2).to_csv(gauges)
    os.utime(gauges, (1e8, 1e8))
    old_mean = xr.load_dataarray(results / "observed.nc").mean()
    own = [results / "figures/own.png", results / "export/own.txt"]
    edited = next(results.glob("figures/*.pdf"))
    for file in (*own, edited):
        file.write_text("mine")
    study = {key: value for key, value in study.items() if key != "export"}
    study["methods"] = ["linear_scaling"]

    run_workflow(folder, {"s": study}, "results/s/observed.nc")
    assert "Out of date" in (results / "report.html").read_text()
    output = run_workflow(folder, {"s": study}, quiet=True)

    assert xr.load_dataarray(results / "observed.nc").mean() == pytest.approx(2 * old_mean)
    inputs = pd.read_csv(results / "tables/inputs.csv", index_col="file")
    assert inputs.loc["gauges.csv", "sha256"] == hashlib.sha256(gauges.read_bytes()).hexdigest()
    for name in (*MINE, *COPIED, "tables/exports.csv"):
        assert (results / "set_aside" / name).exists() and not (results / name).exists()
    assert list((results / "export").iterdir()) == [own[1]]
    assert all(file.read_text() == "mine" for file in own)
    assert (results / "set_aside/figures" / edited.name).read_text() == "mine"
    assert "moved to results/s/set_aside" in output and "figures/own.png" in output
    for page in (results / "report.html", folder / "results/index.html"):
        assert "Out of date" not in page.read_text()


def test_a_failure_is_one_message_and_the_pages_say_what_stands(project):
    folder, study = project
    results = folder / "results/s"
    (folder / "fail").touch()
    edit(folder / "extra.txt", "0", "1")

    output = run_workflow(folder, {"s": study}, ok=False, quiet=True)
    assert output.count("Error: ") == 2 and output.count("boom") == 1
    assert re.search(r"^Error: .*mine.py, line 9.*ValueError: <b>boom</b>$", output, re.MULTILINE)
    assert "Traceback" not in output and "CalledProcessError" not in output
    for page in (results / "report.html", folder / "results/index.html"):
        assert "the last run failed" in page.read_text()
        assert "&lt;b&gt;boom" in page.read_text()
    assert "results/s/tables/scores.csv" in (results / "out_of_date.txt").read_text()

    output = run_workflow(folder, {"s": study}, "--keep-going", ok=False, quiet=True)
    assert output.count("boom") == 1
    methods = set(pd.read_csv(results / "tables/scores.csv")["method"])
    assert {"linear_scaling", "copied"} <= methods and "mine" not in methods
    for page in (results / "report.html", folder / "results/index.html"):
        assert "Incomplete: the last run failed for the method mine" in page.read_text()
    assert redone(folder, study) - {"recommended/M/historical.nc"} == MINE


def test_a_model_that_is_left_out_has_no_series_to_use(tmp_path):
    study = small_study(tmp_path, methods=["linear_scaling"])
    past = study["models"]["M"]["runs"]["historical"]
    copy = shutil.copy(tmp_path / past["path"], tmp_path / f"other_{past['path']}")
    study["models"]["N"] = {"runs": {"historical": past | {"path": copy.name}}}
    run_workflow(tmp_path, {"s": study}, quiet=True)
    copy.write_text("broken")
    output = run_workflow(tmp_path, {"s": study}, "--keep-going", ok=False, quiet=True)
    results = tmp_path / "results/s"
    assert [folder.name for folder in (results / "recommended").iterdir()] == ["M"]
    assert "set_aside: recommended/N/historical.nc" in output
    assert "listed in results/s/out_of_date.txt" in output
    assert "corrected/N/historical/linear_scaling.nc" in (results / "out_of_date.txt").read_text()


def test_an_altered_result_is_remade(project):
    results = project[0] / "results/s"
    shutil.copy(results / "raw/M/historical.nc", results / "corrected/M/historical/copied.nc")
    assert not redone(*project)  # the same content
    shutil.copy(results / "observed.nc", results / "corrected/M/historical/copied.nc")
    assert redone(*project) - {"recommended/M/historical.nc"} == COPIED


def test_the_files_that_a_swat_list_names_count_as_inputs(tmp_path):
    study = small_study(tmp_path, observed={"path": "swat/pcp.txt"})
    (tmp_path / "swat").mkdir()
    listing = "ID,NAME,LAT,LONG,ELEVATION\n1,007,36,50,0\n2,B,35,50.5,0\n"
    (tmp_path / "swat/pcp.txt").write_text(listing)
    for name in ("007", "B"):
        (tmp_path / f"swat/{name}.txt").write_text("20010101\n1.5\n0\n2\n")
    run = (tmp_path, {"s": study}, "results/s/observed.nc")
    run_workflow(*run)
    edit(tmp_path / "swat/B.txt", "1.5", "7.5")
    run_workflow(*run)
    assert xr.load_dataarray(tmp_path / run[2]).values[0].tolist() == [1.5, 7.5]
