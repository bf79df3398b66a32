"""Starting jobs as copies of one process that has already imported the libraries.

Importing them takes longer than the work of most jobs. Each job is still a process of its own, so
none can disturb another. This is for Linux, and for jobs on the machine that runs Snakemake.
"""

import atexit
import gc
import importlib
import json
import logging
import os
import runpy
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from contextlib import suppress
from typing import NoReturn

from biasflow.runner.keeper import Keeper

IMPORTED = (
    "snakemake.io",
    "snakemake.iocontainers",
    "snakemake.logging",
    "netCDF4",
    "pandas.io.formats.csvs",
    "pymannkendall",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "biasflow.engine.jobs",
    "biasflow.evaluation.ranking.evidence",
    "biasflow.inputs.readers.ingest",
    "biasflow.outputs.figures.saving",
    "biasflow.runtime.job",
)
# Jobs keep to their cores, and start any threads themselves.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# The C library keeps freed arrays of up to 32 MB for the next ones, and asks the system for large
# pages, and so less often.
KEEP_MEMORY = {
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**27),
    "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1",
}


class WarmProcess:
    """The handle in Snakemake's process. The other starts with the first job."""

    def __init__(self, keeper: Keeper) -> None:
        self.keeper, self.lock = keeper, threading.Lock()
        self.line: socket.socket | None = None

    def start(self) -> socket.socket:
        ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            command = [sys.executable, "-P", "-m", __name__, str(theirs.fileno())]
            process = subprocess.Popen(
                command, pass_fds=[theirs.fileno()], env=KEEP_MEMORY | os.environ | ONE_THREAD
            )
        self.keeper.tell(process.pid)
        atexit.register(process.wait)  # so that its time counts as this run's
        atexit.register(ours.close)
        return ours

    def run(self, script: str, environment: dict[str, str]) -> int | None:
        """The script's exit status; None if it was not started, since the other process is gone."""
        ours, theirs = socket.socketpair()
        with ours, suppress(OSError):
            with self.lock, theirs:
                self.line = self.line or self.start()
                request = json.dumps([script, environment]).encode()
                socket.send_fds(self.line, [request], [theirs.fileno()])
            answer = ours.makefile("rb").read().split()
            if answer:
                return int(answer[1]) if answer[1:] else 1
        return None


def serve(line: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warm_up()
    while (message := socket.recv_fds(line, 65536, 1))[0]:
        with socket.socket(fileno=message[1][0]) as answer:
            if not os.fork():
                line.close()
                run(answer, *json.loads(message[0]))
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
    with suppress(ChildProcessError):
        while os.wait():
            pass


def warm_up() -> None:
    for name in IMPORTED:
        importlib.import_module(name)
    import xarray as xr

    from biasflow.api import correct

    xr.backends.list_engines()
    xr.DataArray([0.0], {"x": [0]})  # the first array looks for every kind of array library
    rain = xr.DataArray([0.0, 1, 2, 3], {"time": xr.date_range("2001", periods=4)}, name="pr")
    correct("eqm", rain, observed=rain, historical=rain)  # loads numba and its kernels
    compile_in_turn()
    gc.freeze()


def compile_in_turn() -> None:
    """Jobs that need the same kernel would each compile it. Now one does, and the rest load it."""
    import fcntl

    from numba.core import event

    class Turn(event.Listener):
        file, depth = tempfile.TemporaryFile(), 0  # noqa: SIM115

        def on_start(self, _: event.Event) -> None:
            self.depth += 1
            with suppress(OSError):  # some file systems have no locks
                fcntl.lockf(self.file, fcntl.LOCK_EX)

        def on_end(self, _: event.Event) -> None:
            self.depth -= 1
            if not self.depth:
                with suppress(OSError):
                    fcntl.lockf(self.file, fcntl.LOCK_UN)

    event.register("numba:compiler_lock", Turn())


def run(answer: socket.socket, script: str, environment: dict[str, str]) -> NoReturn:
    """A job that the system kills sends no status, and so counts as failed."""
    status = 1
    try:
        answer.sendall(b"started ")
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.environ.update(environment)
        tempfile.tempdir = None  # as in a new process: found again, and seeded anew
        importlib.import_module("numpy.random").seed()
        runpy.run_path(script, run_name="__main__")
        status = 0
    except SystemExit as stop:
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
        else:
            status = int(stop.code or 0)
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(Exception):
            logging.shutdown()
            sys.stdout.flush()
        with suppress(OSError):
            answer.sendall(b"%d" % status)
            answer.shutdown(socket.SHUT_WR)
        os._exit(status)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
