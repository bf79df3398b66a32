"""What a study's results were made from: settings, software and input files."""

import platform
import re
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from biasflow.runtime import layout
from biasflow.runtime.checksums import checksum
from biasflow.runtime.receipts import Receipt, portable, receipt_file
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
    value = value.removeprefix(f"{layout.ROOT}/")
    while SECRET_IN_URL.search(value):
        value = SECRET_IN_URL.sub(r"\1", value)
    return value


def checksums(study: Study) -> pd.DataFrame:
    """The size and SHA-256 of every input file, and of the user's own methods and rules."""
    read = as_read(study)
    rows = []
    for place, file in files_of(study):
        digest = read.get(portable(file)) or checksum(file)
        rows.append((place, presentable(file), Path(file).stat().st_size, digest))
    return pd.DataFrame(rows, columns=["input", "file", "bytes", "sha256"])


def as_read(study: Study) -> dict[str, str | None]:
    """The checksums that the files had when they were read, which may be hours before now."""
    series = [layout.OBSERVED.format(study=study["name"])] + [
        pattern.format(study=study["name"], model=name, run=run)
        for name, model in study["models"].items()
        for pattern, runs in (
            (layout.RAW, model["runs"]),
            (layout.PREDICTORS, model.get("predictors", ())),
        )
        for run in runs
    ]
    receipts = filter(None, (Receipt.load(receipt_file(path)) for path in series))
    read = {file: digest for receipt in receipts for file, digest in receipt.read.items()}
    # What a rule made, such as a download, is known there by more than its content.
    return {file: digest for file, digest in read.items() if not receipt_file(file).exists()}


def files_of(study: Study) -> Iterator[tuple[str, str]]:
    yield "stations", study["stations"]
    if "sites" in study:
        yield "sites", study["sites"]
    for place, spec in inputs_of(study):
        yield from ((place, file) for file in spec["files"])
    yield from {
        (f"methods.{label}", file): None
        for model in study["models"].values()
        for label, entry in model["methods"].items()
        if (file := entry["file"] or entry["rule"])
    }
