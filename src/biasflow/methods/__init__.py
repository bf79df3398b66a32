"""Correction methods, one to a file. docs/adding-a-method.md says how to write one.

A file defines `correct(simulated, *, observed, historical)`. Further keyword arguments with
defaults are the method's options, except for the names in `contract.method.SUPPLIED`, which the
engine fills in. Upper-case names in the file are the declarations of `contract.method.Method`.
"""

from biasflow.contract import (
    LARGEST_RATIO,
    Batch,
    Limit,
    Series,
    TooThin,
    at_least,
    for_temperature,
    within,
)

__all__ = [
    "LARGEST_RATIO",
    "Batch",
    "Limit",
    "Series",
    "TooThin",
    "at_least",
    "for_temperature",
    "within",
]
