"""`biasflow.read`: any file that a study reads, as an array."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input
from biasflow.inputs.readers.stations import read_stations
from biasflow.runtime.layout import CONFIG
from biasflow.study.download_requests import source_keys
from biasflow.study.inputs import existing, is_marked_synthetic
from biasflow.study.schema import read_yaml, validate


def read(
    path: str | Path | list[str | Path],
    *,
    variable: str,
    stations: str | Path | pd.DataFrame,
    interpolation: dict[str, Any] | None = None,
    kind: str = "reanalysis",
    lead_days: int = 1,
    **keys: Any,
) -> xr.DataArray:
    """A table or a grid at the stations, in the variable's own units, by time and station.

    `path` may be a pattern or a list, and `keys` are those of an input in a study file, such as
    `units`. `kind` and `lead_days` pick the days of a file of forecasts.
    """
    paths = [os.fspath(each) for each in (path if isinstance(path, list) else [path])]
    spec: Any = {"path": paths, **keys}
    interpolation = read_yaml(CONFIG / "defaults.yaml")["interpolation"] | (interpolation or {})
    validate({"variable": variable, "kind": kind, "interpolation": interpolation}, "study")
    validate({"observed": spec}, "study")
    if wrong := set(keys) & set(source_keys()):
        raise InputError(f"`{wrong.pop()}` goes with a download, which needs a study file.")
    spec["files"] = list(dict.fromkeys(file for each in paths for file in existing(each, "path")))
    with TemporaryDirectory() as folder:
        places = read_stations(station_file(stations, Path(folder)))
    array = read_input(Request(spec, variable, places, interpolation, kind, lead_days))
    made_up = keys.get("synthetic") or is_marked_synthetic(spec["files"][0])
    return array.assign_attrs(origin="synthetic" if made_up else "real")


def station_file(stations: str | Path | pd.DataFrame, folder: Path) -> str:
    if not isinstance(stations, pd.DataFrame):
        return str(Path(existing(os.fspath(stations), "stations")[0]).resolve())
    stations.to_csv(file := folder / "stations.csv", index="id" not in stations, index_label="id")
    return str(file)
