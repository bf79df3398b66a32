"""Which scenario continues a model's historical run, where that may end too early."""

from biasflow.errors import InputError, unknown
from biasflow.study import Study, kind_of

# Nearest to what has happened, first.
PREFERRED = ("ssp245", "rcp45", "ssp370", "rcp60", "rcp85", "ssp585")


def resolve_continuation(study: Study) -> None:
    for key in ("baseline", "continue_with"):
        if key in study and kind_of(study).paired:
            raise InputError(f"`{key}` is for a study of kind projection. Remove it.")
    runs = {run for model in study["models"].values() for run in model["runs"]} - {"historical"}
    if study.get("continue_with") not in (None, *runs):
        raise InputError(f"continue_with: {unknown('scenario', study['continue_with'], runs)}")
    if study["calibration"] or "baseline" in study or "continue_with" in study:
        allow_continuation(study)


def allow_continuation(study: Study) -> None:
    """A model that lacks the scenario that is named takes another, and the answer says which."""
    for model in () if kind_of(study).paired else study["models"].values():
        runs = [run for run in model["runs"] if run != "historical" and "components" not in model]
        order = [study.get("continue_with"), *PREFERRED, *runs]
        if runs:
            model["continued_by"] = min(runs, key=order.index)
