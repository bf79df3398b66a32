"""recommended/<model>/<run>.nc: the series to use."""

from biasflow.engine.temperature_order import in_order
from biasflow.runtime import layout
from biasflow.runtime.storage import load_array, load_table, save_array
from biasflow.study import Study
from biasflow.study.methods import declares
from biasflow.study.pieces import path_of


def deliver(study: Study, model: str, run: str, files: dict[str, str], target: str) -> None:
    """The file says which method it holds, and why.

    `files` are the job's named inputs: the `choices`, and any temperatures that bound this one.
    """
    row = load_table(files["choices"], model=model).iloc[0]
    entry = study["models"][model]["methods"].get(row["method"])
    pattern = layout.CORRECTED if entry else layout.RAW
    source = path_of(study, pattern, model=model, run=run, method=row["method"])
    array = load_array(source, study["variable"], study["piece"].share_of(source))
    replays = entry is not None and declares(entry, "replays_observed")
    array = in_order(array, files, study["piece"], replays=replays)
    about = {"recommended_method": row["method"], "reason": row["reason"]}
    save_array(array, target, study["origin"], about)
