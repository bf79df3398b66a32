"""recommended/<model>/<run>.nc: the series to use."""

import csv
import shutil
from pathlib import Path

import netCDF4

from biasflow.engine.ordering import in_order
from biasflow.runtime import layout
from biasflow.runtime.storage import load_array, whole
from biasflow.study import Entry
from biasflow.study.methods import declares


def deliver(
    files: dict[str, str], names: dict[str, str], methods: dict[str, Entry], target: str
) -> None:
    """`names` are the study, model and run. The file says which method it holds, and why.

    `files` are the job's named inputs: the `choices`, and any temperatures that bound this one.
    """
    with Path(files["choices"]).open(encoding="utf-8", newline="") as file:
        row = next(row for row in csv.DictReader(file) if row["model"] == names["model"])
    entry = methods.get(row["method"])
    source = (layout.CORRECTED if entry else layout.RAW).format(method=row["method"], **names)
    with whole(target) as partial:
        shutil.copyfile(source, partial)
        with netCDF4.Dataset(partial, "a") as data:
            data.setncatts({"recommended_method": row["method"], "reason": row["reason"]})
            if any(key.startswith("bound_") for key in files):
                array = load_array(source, row["variable"])
                replays = entry is not None and declares(entry, "replays_observed")
                data[row["variable"]][:] = in_order(array, files, replays=replays).values
