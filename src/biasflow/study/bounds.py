"""Which temperatures of a study bound which, so that tasmin <= tas <= tasmax."""

from collections.abc import Iterator, Mapping

from biasflow.runtime import layout
from biasflow.study import Study
from biasflow.study.variables import part_name

# Each is made after those before it here, and is kept on its own side of them.
MADE_IN_TURN = ("tasmax", "tasmin", "tas")
BOUND = "bound_"  # how the names of a job's inputs begin, before the variable


def bounding(
    studies: Mapping[str, Study], study: Study, model: str, run: str
) -> Iterator[tuple[str, Study]]:
    """The input name and study of each temperature that is made earlier and has this run."""
    if "part_of" not in study or study["variable"] not in MADE_IN_TURN:
        return
    for variable in MADE_IN_TURN[: MADE_IN_TURN.index(study["variable"])]:
        other = studies.get(part_name(study, variable))
        if other and model in other["models"] and run in other["models"][model]["runs"]:
            yield BOUND + variable, other


def correction_bounds(
    studies: Mapping[str, Study], study: Study, model: str, label: str, run: str | None
) -> dict[str, str]:
    """The same method's series of those temperatures: of `run`, or with None, held out."""
    pattern, files = layout.CORRECTED if run else layout.HELD_OUT, {}
    for key, other in bounding(studies, study, model, run or study["validation"]["run"]):
        entry = other["models"][model]["methods"].get(label)
        if entry and (run or entry["held_out"]):
            files[key] = pattern.format(study=other["name"], model=model, run=run, method=label)
    return files
