"""Bias correction of climate models, reanalyses and forecasts at weather stations."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from biasflow.moved import Redirect

if TYPE_CHECKING:
    from biasflow.api import correct
    from biasflow.notebook.comparing import compare
    from biasflow.notebook.reading import read

__all__ = ["compare", "correct", "read"]
MODULES = {"compare": "notebook.comparing", "correct": "api", "read": "notebook.reading"}

sys.meta_path.insert(0, Redirect())


def __getattr__(name: str) -> Any:
    # Imported on first use, so that Snakemake and the command start without them.
    if name in MODULES:
        return getattr(import_module(f"biasflow.{MODULES[name]}"), name)
    raise AttributeError(f"module 'biasflow' has no attribute {name!r}")
