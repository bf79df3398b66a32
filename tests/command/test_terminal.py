"""The command as a user starts it, in a process of its own."""

import os
import pty
import subprocess
import sys
from contextlib import suppress

import yaml
from support import run_workflow, small_study

BIASFLOW = [sys.executable, "-c", "from biasflow.command.cli import main; main()"]
OBSERVED = "results/s/observed.nc"


def command(folder, study, *arguments):
    (folder / "my.yaml").write_text(yaml.safe_dump({"studies": {"s": study}}))
    return [*BIASFLOW, *arguments, "--cores", "1", "--configfile", "my.yaml"]


def test_a_terminal_gets_a_bar_and_the_warnings_about_the_inputs(tmp_path):
    study = small_study(tmp_path)
    study["models"]["M"]["runs"]["historical"]["units"] = "cm/day"
    ours, theirs = pty.openpty()
    arguments = command(tmp_path, study, "results/s/tables/quality.csv")
    run = subprocess.Popen(
        arguments, cwd=tmp_path, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    )
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while part := os.read(ours, 4096):
            shown += part
    os.close(ours)
    assert run.wait() == 0
    assert b"\r\033[K[" + b"#" * 10 + b"-" * 20 + b"] 1 of 3 steps\r" in shown
    assert b"\r\033[KWarning: s, M historical" in shown


def test_full_output_is_behind_its_flag_and_no_home_folder_is_needed(tmp_path):
    arguments = command(tmp_path, small_study(tmp_path), OBSERVED, "--full-output")
    env = {key: value for key, value in os.environ.items() if not key.startswith("XDG_")}
    env["HOME"] = str(tmp_path / "gauges.csv")  # not even root can make a folder there
    done = subprocess.run(arguments, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "rule ingest_gauges" in done.stderr


def test_a_method_file_in_another_encoding_is_run_or_refused_with_the_remedy(tmp_path):
    code = "def correct(simulated, *, observed, historical):\n    'باران'\n    return simulated\n"
    studies = {"s": small_study(tmp_path, methods={"mine": {"file": "mine.py"}})}
    (tmp_path / "mine.py").write_text(code, "cp1256")
    output = run_workflow(tmp_path, studies, "--dry-run", ok=False)
    assert "Save the file in UTF-8" in output and "Traceback" not in output
    (tmp_path / "mine.py").write_text("# coding: cp1256\n" + code, "cp1256")
    assert "method=mine" in run_workflow(tmp_path, studies, "--dry-run")
