"""Forecasts that arrive after a study has run: reading them, and keeping them for training."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from biasflow.engine.chain import joined
from biasflow.errors import InputError, listed
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input
from biasflow.runtime import layout
from biasflow.runtime.storage import load_array, save_array
from biasflow.series.dates import Mask
from biasflow.series.record import DIMENSIONS, Record
from biasflow.series.variables import VARIABLES
from biasflow.study import Study
from biasflow.study.inputs import existing, is_marked_synthetic
from biasflow.study.leads import with_lead

KEPT_FORMAT = 1


def read_gauges(study: Study, stations: pd.DataFrame) -> Record:
    """The gauges' files as they are today, beyond the end of any `period`."""
    spec = study["observed"].copy()
    if spec.get("period"):
        spec["period"] = [spec["period"][0], 9999]
    return Record.of(read_input(Request(spec, study["variable"], stations, study["interpolation"])))


def read_new(study: Study, model: str, patterns: Sequence[str], stations: pd.DataFrame) -> Record:
    """The files at the model's lead, read with the settings of its historical run."""
    settings, variable = study["models"][model], study["variable"]
    lead = settings["lead_days"]
    patterns = [with_lead(each, lead).replace("{variable}", variable) for each in patterns]
    files = [file for pattern in patterns for file in existing(pattern, "the new forecast")]
    if study["origin"] != "synthetic" and is_marked_synthetic(files[0]):
        raise InputError(f"{files[0]} is synthetic, and the study is real. Give a real forecast.")
    unused = ("period", "lead_days") if "lead_of" in settings else ("period",)
    spec: Any = {k: v for k, v in settings["runs"]["historical"].items() if k not in unused}
    spec["files"] = list(dict.fromkeys(files))
    request = Request(spec, variable, stations, study["interpolation"], study["kind"], lead)
    record = Record.of(read_input(request))
    return record.during(np.flatnonzero(record.present.any(axis=0)))


def shortfalls(new: Record, history: Record, gauged: Mask) -> Iterator[str]:
    """What a new forecast lacks of the stations and members that the last ones mostly had."""
    usual = np.median((~np.isnan(history.values[..., -30:])).sum(axis=1), axis=1)
    sizes = (~np.isnan(new.values)).sum(axis=1).min(axis=1)
    names = np.array(new.stations)
    if (absent := gauged & (sizes == 0) & (usual > 0)).any():
        yield f"lacks values at station {listed(names[absent], 5)}"
    if (few := gauged & (sizes > 0) & (sizes < usual)).any():
        yield f"has {sizes[few].min()} of the usual {usual[few].max():.0f} members"


def with_members_of(record: Record, history: Record) -> Record:
    """By their labels if some are absent, and else by their places, without any further ones."""
    count, size = len(history.members), len(record.members)
    places = list(range(min(size, count)))
    if size < count and set(record.members) <= set(history.members):
        places = [history.members.index(label) for label in record.members]
    values = np.full((len(record.stations), count, len(record.dates)), np.nan)
    values[:, places] = record.values[:, : len(places)]
    return replace(record, values=values, members=history.members)


def extended(record: Record, other: Record) -> Record:
    """With the dates of another that it lacks."""
    both = joined([record, other.during(record.dates.locate(other.dates) < 0)])
    return both if (np.diff(both.dates.key) > 0).all() else both.during(both.dates.key.argsort())


def kept_path(study: Study, model: str) -> Path:
    return Path(layout.KEPT.format(study=study["name"], model=model))


def with_kept(study: Study, model: str, new: Record, history: Record) -> Record:
    """New forecasts and those of earlier days, with the members of the historical run."""
    new, path = with_members_of(new, history), kept_path(study, model)
    if not path.exists():
        return new
    try:
        kept = load_array(path, study["variable"])
    except (OSError, ValueError):
        raise InputError(
            f"{path} is damaged. Move it away, and give its forecasts again."
        ) from None
    if kept.attrs.get("kept_format") != KEPT_FORMAT:
        raise InputError(f"{path} is of a newer biasflow. Upgrade, or move the file away.")
    kept = kept.reindex(station=list(history.stations))
    return extended(new, with_members_of(Record.of(kept), history))


def keep(study: Study, model: str, record: Record, history: Record) -> None:
    """Save the forecasts that the study's own files do not hold."""
    record = record.during(history.dates.locate(record.dates) < 0)
    if len(record.dates):
        labels = list(record.stations), list(record.members), record.dates.to_time()
        array = xr.DataArray(record.values, labels, DIMENSIONS, study["variable"])
        array.attrs = {"kept_format": KEPT_FORMAT, "units": VARIABLES[study["variable"]].units}
        save_array(array, kept_path(study, model), study["origin"])
