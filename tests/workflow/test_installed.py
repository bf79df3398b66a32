"""Installed from a wheel or a git URL, the command runs the workflow in any folder."""

import os
import subprocess
import sys

import pytest
import yaml
from support import small_study

from biasflow.runtime.layout import ROOT

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


def installed(source, folder):
    """Install into a folder of its own, and return a function that runs its command."""
    site = folder / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, source], check=True)

    def biasflow(*arguments):
        command = [sys.executable, site / "bin/biasflow", *arguments]
        env = os.environ | {"PYTHONPATH": str(site)}
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    return biasflow


def test_the_wheel_runs_a_study_with_a_method_dropped_in(tmp_path):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, ROOT], check=True)
    biasflow = installed(next(tmp_path.glob("*.whl")), tmp_path)
    (tmp_path / "site/biasflow/methods/dropped.py").write_text(
        "def correct(simulated, *, observed, historical):\n    return simulated / 2\n"
    )
    study = small_study(tmp_path, methods=["dropped"])
    (tmp_path / "my.yaml").write_text(yaml.safe_dump({"studies": {"basin": study}}))
    biasflow("--cores", "8", "--configfile", "my.yaml")
    assert {path.name for path in (tmp_path / "results").iterdir()} == {"basin", "index.html"}
    assert "dropped" in (tmp_path / "results/basin/tables/scores.csv").read_text()


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_a_git_url_brings_the_papers(tmp_path):
    output = installed(f"git+{ROOT.as_uri()}", tmp_path)("--dry-run", "urmia")
    assert str(tmp_path / "site/biasflow/shipped/config/stations/urmia.csv") in output
