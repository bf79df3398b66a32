"""Ending a run's jobs when the run ends, even by `kill -9`.

A small process hears of each one that the run starts. If its line to the run breaks with no
farewell, it ends those processes and their descendants.
"""

import atexit
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

import psutil

STOP, FAREWELL = "stop", "farewell"
GRACE_SECONDS = 1


class Keeper:
    """The handle in Snakemake's process. The other starts with the first job."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self.stopped = False

    def start(self, *, keep_all: bool) -> None:
        """With `keep_all`, every process that this one starts is a job of the run."""
        command = [sys.executable, "-P", __file__]
        self.process = subprocess.Popen(
            command, bufsize=0, stdin=subprocess.PIPE, start_new_session=True
        )
        atexit.register(lambda: self.tell(STOP if self.stopped else FAREWELL))
        if threading.current_thread() is threading.main_thread():
            self.stop_on_interrupt()
        if keep_all:
            begin = subprocess.Popen.__init__

            def begin_kept(process: Any, *arguments: Any, **options: Any) -> None:
                begin(process, *arguments, **options)
                self.tell(process.pid)

            subprocess.Popen.__init__ = begin_kept  # type: ignore[method-assign,assignment]

    def stop_on_interrupt(self) -> None:
        """Ctrl-C misses a job that has not begun, and `kill -INT` misses all."""
        usual = signal.getsignal(signal.SIGINT)

        def stop(number: int, frame: Any) -> None:
            self.stopped = True
            self.tell(STOP)
            signal.default_int_handler(number, frame)

        if usual != signal.SIG_IGN:
            signal.signal(signal.SIGINT, stop)

    def tell(self, word: int | str) -> None:
        if self.process and self.process.stdin:
            with suppress(OSError):
                self.process.stdin.write(f"{word}\n".encode())


def keep() -> None:
    """psutil knows a process by its id and its time of birth, so a reused id is spared."""
    kept: list[psutil.Process] = []
    for word in map(str.strip, sys.stdin):
        if word == FAREWELL:
            return
        if word == STOP:
            end(kept)
            continue
        with suppress(psutil.Error):
            kept = [*filter(psutil.Process.is_running, kept), psutil.Process(int(word))]
    end(kept)


def end(kept: list[psutil.Process]) -> None:
    family = list(kept)
    for process in kept:
        with suppress(psutil.Error):
            family += process.children(recursive=True)
    for ending in (psutil.Process.terminate, psutil.Process.kill):
        for process in family:
            with suppress(psutil.Error):
                ending(process)
        family = psutil.wait_procs(family, GRACE_SECONDS)[1]


if __name__ == "__main__":
    keep()
