"""Folders in which adding a file adds a feature: methods, score families, figures, papers."""

import importlib
from types import ModuleType

from biasflow.runtime.layout import PACKAGE


def names_in(package: str) -> list[str]:
    """The modules of a package under biasflow, such as "evaluation.families", without importing."""
    files = PACKAGE.joinpath(*package.split(".")).glob("*.py")
    return sorted(file.stem for file in files if not file.stem.startswith(("_", ".")))


def module(package: str, name: str) -> ModuleType:
    return importlib.import_module(f"biasflow.{package}.{name}")


def modules_in(package: str) -> list[ModuleType]:
    return [module(package, name) for name in names_in(package)]
