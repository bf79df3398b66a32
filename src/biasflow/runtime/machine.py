"""The machine that a run is on: its cores, and the locks that a killed run left."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

STATE = Path(".snakemake")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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
