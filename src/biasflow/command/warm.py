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
import threading
import traceback
from contextlib import suppress
from typing import NoReturn

IMPORTED = (
    "snakemake.iocontainers",
    "snakemake.logging",
    "netCDF4",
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


class WarmProcess:
    """The handle in Snakemake's process. The other starts with the first job."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.line: socket.socket | None = None

    def start(self) -> socket.socket:
        ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            command = [sys.executable, "-P", "-m", __name__, str(theirs.fileno())]
            process = subprocess.Popen(
                command, pass_fds=[theirs.fileno()], env=os.environ | ONE_THREAD
            )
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
                watch(answer, *json.loads(message[0]))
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
    gc.freeze()


def watch(answer: socket.socket, script: str, environment: dict[str, str]) -> NoReturn:
    """Run a job in a further copy, so that even one which the system kills gets an answer."""
    try:
        answer.sendall(b"started ")
        if not (job := os.fork()):
            answer.close()
            run(script, environment)
        answer.sendall(b"%d" % os.waitstatus_to_exitcode(os.waitpid(job, 0)[1]))
    finally:
        os._exit(0)


def run(script: str, environment: dict[str, str]) -> NoReturn:
    status = 1
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.environ.update(environment)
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
        os._exit(status)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
