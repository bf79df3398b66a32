"""Which series bound a job's temperatures, so that tasmin <= tas <= tasmax."""

from collections.abc import Mapping

from biasflow.runtime import layout
from biasflow.study import Study
from biasflow.study.pieces import path_of

# Each is made after those before it here, and is kept on its own side of them.
MADE_IN_TURN = ("tasmax", "tasmin", "tas")


def correction_bounds(
    studies: Mapping[str, Study], study: Study, model: str, label: str, run: str | None
) -> dict[str, str]:
    """The named inputs that bound a method's series: of `run`, or with None, held out."""
    whole_run = run or study["validation"]["run"]
    others = [
        other
        for other in made_before(studies, study, model, whole_run)
        if (entry := other["models"][model]["methods"].get(label)) and (run or entry["held_out"])
    ]
    pattern = layout.CORRECTED if run else layout.HELD_OUT
    return bounds(pattern, study, others, model=model, run=whole_run, method=label)


def recommended_bounds(
    studies: Mapping[str, Study], study: Study, model: str, run: str
) -> dict[str, str]:
    """Those that bound a recommended series, whose neighbours may have another method."""
    others = made_before(studies, study, model, run)
    return bounds(layout.RECOMMENDED, study, others, model=model, run=run)


def made_before(studies: Mapping[str, Study], study: Study, model: str, run: str) -> list[Study]:
    if "whole" not in study or study["variable"] not in MADE_IN_TURN:
        return []
    earlier = MADE_IN_TURN[: MADE_IN_TURN.index(study["variable"])]
    others = filter(None, (studies.get(study["piece"]._replace(variable=v).name) for v in earlier))
    return [
        other
        for other in others
        if model in other["models"] and run in other["models"][model]["runs"]
    ]


def bounds(pattern: str, study: Study, others: list[Study], **names: str) -> dict[str, str]:
    """Their series in `pattern`, and everyone's uncorrected ones, named as in `bound_tasmax`."""
    roles = [("bound", pattern, other) for other in others]
    for each in (study, *others) if others else ():
        roles += [("raw", layout.RAW, each), ("observed", layout.OBSERVED, each)]
    return {
        f"{role}_{each['variable']}": path_of(each, path, **names) for role, path, each in roles
    }
