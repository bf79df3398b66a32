"""recommended/<model>/<run>.nc: the series to use."""

import csv
import shutil
from pathlib import Path

import netCDF4

from biasflow.runtime import layout
from biasflow.runtime.storage import whole


def deliver(choices: str, names: dict[str, str], target: str) -> None:
    """`names` are the study, model and run. The file says which method it holds, and why."""
    with Path(choices).open(encoding="utf-8", newline="") as file:
        row = next(row for row in csv.DictReader(file) if row["model"] == names["model"])
    source = layout.RAW if row["method"] == "raw" else layout.CORRECTED
    with whole(target) as partial:
        shutil.copyfile(source.format(method=row["method"], **names), partial)
        with netCDF4.Dataset(partial, "a") as data:
            data.setncatts({"recommended_method": row["method"], "reason": row["reason"]})
