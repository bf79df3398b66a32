"""What a study's results were made from: settings, software and input files."""

import hashlib
import platform
import re
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from biasflow.runtime.layout import ROOT
from biasflow.study import Study
from biasflow.study.inputs import inputs_of

PACKAGES = ("biasflow", "snakemake", "numpy", "scipy", "pandas", "xarray", "numba", "matplotlib")
HIDDEN = "(hidden)"
SECRET_KEY = re.compile(r"(^|_|api)(key|token|secret|password|credentials?|auth)($|_)", re.I)
# The user and password of an address, and its query, which may carry a token.
SECRET_IN_URL = re.compile(r"(?<=://)[^/\s]*@|(?<=://)([^\s?]*)\?\S*")


def versions() -> dict[str, str]:
    return {name: version(name) for name in PACKAGES} | {"Python": platform.python_version()}


def settings_text(study: Study) -> str:
    """The study with its defaults filled in, as YAML."""
    shown = presentable(study)
    for model in shown["models"].values():
        if model["methods"] == shown["methods"]:
            del model["methods"]
    return yaml.safe_dump(shown, sort_keys=False, allow_unicode=True, default_flow_style=None)


def presentable(value: Any) -> Any:
    """A copy with no credentials, no empty settings and no lists of files."""
    if isinstance(value, dict):
        return {
            key: HIDDEN if SECRET_KEY.search(str(key)) else presentable(each)
            for key, each in value.items()
            if key != "files" and each not in (None, {}, [])
        }
    if isinstance(value, list | tuple):
        return [presentable(each) for each in value]
    if not isinstance(value, str):
        return value
    value = value.removeprefix(f"{ROOT}/")
    while SECRET_IN_URL.search(value):
        value = SECRET_IN_URL.sub(r"\1", value)
    return value


def checksums(study: Study) -> pd.DataFrame:
    """The size and SHA-256 of every input file, and of the user's own methods and rules."""
    rows = []
    for place, file in files_of(study):
        with Path(file).open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
            rows.append((place, presentable(file), stream.tell(), digest))
    return pd.DataFrame(rows, columns=["input", "file", "bytes", "sha256"])


def files_of(study: Study) -> Iterator[tuple[str, str]]:
    yield "stations", study["stations"]
    for place, spec in inputs_of(study):
        yield from ((place, file) for file in spec["files"])
    yield from {
        (f"methods.{label}", file): None
        for model in study["models"].values()
        for label, entry in model["methods"].items()
        if (file := entry["file"] or entry["rule"])
    }
