"""The machine that a run is on: its cores, its caches, and the locks of a killed run."""

import os
import re
import shutil
import tempfile
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from biasflow.runtime.layout import ROOT

STATE = Path(".snakemake")
OTHER_EXTRA = re.compile(r"extra == .(?!download)")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def name_libraries() -> None:
    """Tell envs/environment.post-deploy.sh what a job may import, the download clients included."""
    wanted = (each for each in metadata.requires("biasflow") or () if not OTHER_EXTRA.search(each))
    os.environ["BIASFLOW_LIBRARIES"] = " ".join(re.split(r"[^\w.-]", each)[0] for each in wanted)
    os.environ["BIASFLOW_CONSTRAINTS"] = str(ROOT / "envs/constraints.txt")


def find_room_for_caches() -> None:
    """Where the home folder cannot be written, as in many containers, use .cache in this one."""
    if os.name == "nt":
        return
    for variable, usual in (("XDG_CACHE_HOME", "~/.cache"), ("XDG_CONFIG_HOME", "~/.config")):
        try:
            folder = Path(os.environ.get(variable) or usual).expanduser()
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except (OSError, RuntimeError):
            if variable == "XDG_CACHE_HOME":
                os.environ[variable] = str(Path(".cache").absolute())
            else:
                os.environ.setdefault("MPLCONFIGDIR", str(Path(".cache/matplotlib").absolute()))


def clear_dead_locks() -> None:
    """Remove Snakemake's locks on this folder if no run is alive to own them.

    Every run holds a shared lock of the operating system, which ends with its process however
    that ends. Where there are no such locks, `snakemake --unlock` does the same by hand.
    """
    with suppress(ImportError, OSError):
        import fcntl

        STATE.mkdir(exist_ok=True)
        alive = os.open(STATE / "alive", os.O_RDWR | os.O_CREAT, 0o666)  # open until the run ends
        with suppress(BlockingIOError):
            fcntl.flock(alive, fcntl.LOCK_EX | fcntl.LOCK_NB)
            shutil.rmtree(STATE / "locks", ignore_errors=True)
        fcntl.flock(alive, fcntl.LOCK_SH)
