"""recommended/<model>/<run>.nc: the series to use."""

import numpy as np

from biasflow.engine.temperature_order import in_order
from biasflow.evaluation.analogues import reordered
from biasflow.evaluation.results import Results
from biasflow.runtime import layout
from biasflow.runtime.storage import load_array, load_table, save_array
from biasflow.series.record import Record
from biasflow.study import Study
from biasflow.study.methods import declares
from biasflow.study.pieces import path_of


def deliver(study: Study, model: str, run: str, files: dict[str, str], target: str) -> None:
    """The file says which method it holds, and why.

    `files` are the job's named inputs: the `choices`, `analogues`, and any bounding temperatures.
    """
    row = load_table(files["choices"], model=model).iloc[0]
    entry = study["models"][model]["methods"].get(row["method"])
    pattern = layout.CORRECTED if entry else layout.RAW
    source = path_of(study, pattern, model=model, run=run, method=row["method"])
    array = load_array(source, study["variable"], study["piece"].share_of(source))
    replays = entry is not None and declares(entry, "replays_observed")
    array = in_order(array, files, study["piece"], replays=replays)
    about = {"recommended_method": row["method"], "reason": row["reason"]}
    if row.get("dependence") == "restored":
        with np.load(files["analogues"]) as file:
            series = reordered(Record.of(array), Results(study).observed, file[f"{model}/{run}"])
        array = series.to_array(array).assign_attrs(dependence="restored between the stations")
    save_array(array, target, study["origin"], about)
