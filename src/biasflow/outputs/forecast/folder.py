"""Writing a dated folder. It appears whole or not at all, and takes no other's place silently."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import xarray as xr

from biasflow.errors import InputError
from biasflow.outputs.forecast.issue import Part, dates_of, own_values
from biasflow.runtime import layout
from biasflow.runtime.storage import save_array
from biasflow.series.record import Record
from biasflow.study.export import export_settings

FINGERPRINT = "raw_sha256"


def refuse_repeat(folder: Path, fingerprint: str) -> None:
    if not folder.exists():
        return
    try:
        with xr.open_dataset(folder / "scenarios.nc", engine="netcdf4") as old:
            same = old.attrs.get(FINGERPRINT) == fingerprint
    except (OSError, ValueError):
        same = False
    raise InputError(
        f"the forecast of {folder.name} is already in {folder}, from "
        + ("the same values. Is this an old file?" if same else "other values.")
        + " Nothing was changed. To issue it anew, add --again; the old folder is kept."
    )


@contextmanager
def new_folder(folder: Path) -> Iterator[Path]:
    """A place to write to. Any older folder becomes `<date>.earlier1`, and so on."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".partial.", dir=folder.parent) as scratch:
        (partial := Path(scratch, folder.name).absolute()).mkdir()
        yield partial
        if folder.exists():
            names = (folder.with_name(f"{folder.name}.earlier{number}") for number in count(1))
            folder.rename(next(name for name in names if not name.exists()))
        partial.rename(folder)


def write_exports(parts: Sequence[Part], model: str, scenarios: xr.Dataset, folder: Path) -> None:
    """The scenarios, and the gauges up to the start, exported as a small study of their own."""
    first = parts[0].results.study
    if "export" not in first.get("whole", first):
        return
    from biasflow.outputs.export.files import export_studies  # openpyxl is slow to load

    given: Any = first.get("whole", first)
    export = export_settings(given) | {"methods": ["recommended"], "paired_with": None}
    models = {model: {"runs": {"forecast": {}}, "methods": {}, "lead_days": 1}}
    likes = [part.results.observed_array for part in parts]
    studies: list[Any] = []
    with chdir(folder):
        for part, like in zip(parts, likes, strict=True):
            study: Any = {**part.results.study, "models": models, "export": export}
            studies.append(
                study | ({"whole": given | {"export": export}} if "whole" in study else {})
            )
            values = np.transpose(own_values(part, scenarios).values)
            members = tuple(scenarios["member"].values.tolist())
            forecast = Record(values, dates_of(scenarios), part.gauges.stations, members)
            for pattern, record in ((layout.OBSERVED, part.gauges), (layout.RECOMMENDED, forecast)):
                path = pattern.format(study=study["name"], model=model, run="forecast")
                save_array(record.to_array(like), path, study["origin"])
        name = first["piece"].study
        export_studies(studies, name)
        Path(layout.EXPORT.format(study=name)).rename("export")
        shutil.rmtree("results")
