"""Snakemake for one core, whose scripts are forked from a process that has loaded the libraries.

The rules and scripts are the real ones, but a job does not wait for the imports.
"""

import os
import runpy
import sys
import traceback

import matplotlib.figure  # noqa: F401
import netCDF4  # noqa: F401
import scipy.stats  # noqa: F401
import xarray  # noqa: F401
from snakemake.cli import main
from snakemake.script import PythonScript


def execute_script(_, file, edit=False):
    if child := os.fork():
        if os.waitpid(child, 0)[1]:
            raise RuntimeError(f"{file} failed")
        return
    try:
        runpy.run_path(file, run_name="__main__")
    except SystemExit as end:  # a job's own message
        print(end, file=sys.stderr, flush=True)
        os._exit(1)
    except BaseException:
        traceback.print_exc()
        sys.stderr.flush()
        os._exit(1)
    os._exit(0)


if __name__ == "__main__":
    PythonScript.execute_script = execute_script
    main()
