"""The five papers and the starter study from nothing, beside the first release."""

import io
import subprocess
import tarfile
from pathlib import Path

import yaml
from measuring import Cost, Scratch, run_workflow, verdict

from biasflow.command.starter import write_example
from biasflow.runtime.layout import ROOT

FIRST_RELEASE = "6f95d91"


def measure(root: Path, *, starter: bool) -> tuple[Cost, float]:
    """The cost, and the megabytes of results."""
    with Scratch() as folder:
        studies = None
        if starter:
            write_example(folder)
            studies = yaml.safe_load((folder / "study.yaml").read_text())["studies"]
        cost = run_workflow(folder, studies, root=root)
        return cost, sum(f.stat().st_size for f in (folder / "results").rglob("*")) / 1e6


def main() -> None:
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
    with Scratch() as first, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(first, filter="data")
        for root in (first, ROOT):  # compiles the kernels
            measure(root, starter=True)
        for name, starter in (("starter", True), ("five papers", False)):
            (old, old_mb), (new, new_mb) = (measure(r, starter=starter) for r in (first, ROOT))
            ratio = new.cpu / old.cpu
            print(f"{name}: {new} against {old}: {ratio:.2f}, target 0.6", verdict(ratio <= 0.6))
        print(
            f"disk: {new_mb:.0f} MB against {old_mb:.0f}, target half",
            verdict(new_mb <= old_mb / 2),
        )


if __name__ == "__main__":
    main()
