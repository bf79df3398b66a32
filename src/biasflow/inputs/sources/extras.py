"""The clients that only some sources need."""

import importlib
from types import ModuleType

from biasflow.errors import InputError


def optional(module: str, service: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"downloading from {service} needs the `download` extra. Install it with "
            "`pip install '.[download]'` in biasflow's folder."
        ) from None
