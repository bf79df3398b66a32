"""What the tests share: small series, the folder of real data, and runs of the workflow."""

import os
import subprocess
import sys
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from biasflow.runtime.layout import ROOT

SHARED = Path(os.environ.get("BIASFLOW_SHARED", ROOT.parent / "shared")).resolve()
PORTABLE = Path(__file__).parent / "reference"
FIRST_RELEASE = Path(__file__).parent / "promises/first_release"


def shared(path):
    """A file of the real data and R answers that may not be shipped; skips the test if absent."""
    if not (SHARED / path).exists():
        pytest.skip(f"needs {path} in the folder that BIASFLOW_SHARED names")
    return SHARED / path


def unpacked(project, folder):
    with tarfile.open(project) as archive:
        archive.extractall(folder, filter="data")
    return folder


def reference(path):
    """A file of R answers: from tests/reference if it is there, else from the shared folder."""
    return PORTABLE / path if (PORTABLE / path).exists() else shared(f"reference/{path}")


def read_reference(path):
    return pd.read_csv(reference(path))


def r_inputs(package, case):
    """The series obs, mod and new of an R reference case, on made-up consecutive dates."""
    table = read_reference(f"{package}/{case}_inputs.csv.gz")
    return {role: daily("1900-01-01", rows["value"]) for role, rows in table.groupby("role")}


def assert_near(ours, theirs, tolerance):
    """The measure of the R references: |ours - theirs| / max(1, |theirs|)."""
    ours, theirs = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    assert ours.shape == theirs.shape
    assert np.array_equal(np.isnan(ours), np.isnan(theirs))
    assert np.nanmax(np.abs(ours - theirs) / np.maximum(1, np.abs(theirs))) <= tolerance


def assert_fitted(corrected):
    """No fallback took the method's place, though amounts may have been cut to their limit."""
    notes = corrected.attrs.get("fallbacks", "")
    assert notes.count(":") == notes.count(": impossible amounts"), notes


def daily(start, values, calendar="standard", dims=("time", "station", "member"), **coords):
    """Values by time, and perhaps station and member, from a first date on."""
    values = np.asarray(values, dtype=float)
    time = xr.date_range(start, periods=len(values), calendar=calendar)
    return xr.DataArray(values, {"time": time, **coords}, dims[: values.ndim])


def random_rain(seed, shape, wet=0.4, scale=5.0):
    rng = np.random.default_rng(seed)
    return rng.gamma(0.8, scale, shape) * (rng.random(shape) < wet)


def small_study(folder, years=6, **changes):
    """Write made-up gauges and a model at two stations, and return a study of them."""
    dates = pd.date_range("2001-01-01", f"{2000 + years}-12-31", name="date")
    (folder / "stations.csv").write_text("id,name,lon,lat\n007,North,50,36\nB,South,50.5,35\n")
    for name, seed, wet in (("gauges", 1, 0.35), ("model", 2, 0.7)):
        rain = random_rain(seed, (len(dates), 2), wet).round(2)
        pd.DataFrame(rain, dates, ["007", "B"]).to_csv(folder / f"{name}.csv")
    return {
        "kind": "projection",
        "variable": "pr",
        "stations": "stations.csv",
        "observed": {"path": "gauges.csv", "units": "mm/day"},
        "models": {"M": {"runs": {"historical": {"path": "model.csv", "units": "mm/day"}}}},
        "validation": {"scheme": "folds", "folds": 3},
        "methods": ["linear_scaling"],
    } | changes


def run_workflow(folder, studies, *arguments, ok=True, env=None, quiet=False, **top):
    """Run `biasflow` in a folder on these studies (None for the shipped ones); give its output.

    That is Snakemake's full output, or with `quiet` what a user sees by default.
    """
    env = {**(env or os.environ), "BIASFLOW_FULL_OUTPUT": "" if quiet else "1"}
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]
    command += [*arguments, *(() if "--cores" in arguments else ("--cores", "2"))]
    if studies is not None:
        settings = yaml.safe_dump({"studies": studies, **top}, sort_keys=False)
        (folder / "study.yaml").write_text(settings)
        command += ["--configfile", "study.yaml"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, env=env)
    output = done.stdout + done.stderr
    assert (done.returncode == 0) == ok, output
    return output


def run_tables(folder, study, *tables):
    """Run one study, named `s`, as far as these tables, and read them."""
    paths = [f"results/s/tables/{name}.csv" for name in tables]
    run_workflow(folder, {"s": study}, *paths)
    return [pd.read_csv(folder / path, dtype={"station": str}) for path in paths]
