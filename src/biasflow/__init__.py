"""Bias correction of climate models, reanalyses and forecasts at weather stations."""

import sys
from typing import TYPE_CHECKING, Any

from biasflow.moved import Redirect

if TYPE_CHECKING:
    from biasflow.api import correct

__all__ = ["correct"]

sys.meta_path.insert(0, Redirect())


def __getattr__(name: str) -> Any:
    # Imported on first use, so that Snakemake and the command start without xarray.
    if name == "correct":
        from biasflow.api import correct

        return correct
    raise AttributeError(f"module 'biasflow' has no attribute {name!r}")
