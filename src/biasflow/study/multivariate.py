"""Methods that take all the variables of a study: what they read, and what they need."""

from biasflow.errors import InputError, listed
from biasflow.runtime import layout
from biasflow.study import Entry, Study
from biasflow.study.methods import declares, method_of
from biasflow.study.pieces import as_piece, path_of
from biasflow.study.variables import runs_of

# The variables share one fit, so they must agree in these.
ALIKE = ("calibration", "validation", "seasons", "seed")


def others_of(study: Study, entry: Entry) -> list[str]:
    """The variables that a method corrects together with the study's own."""
    if "whole" not in study:
        return []
    if declares(entry, "keeps_range") and not entry["after"]:
        return study.get("range_with", [])
    if not declares(entry, "joint"):
        return []
    suits = set(method_of(entry).variables) - {study["variable"]}
    return [variable for variable in study["whole"]["variables"] if variable in suits]


def other_files(study: Study, model: str, entry: Entry, run: str) -> dict[str, str]:
    """Their uncorrected series, named as in `with_observed_pr`."""
    sides = {
        "simulated": (layout.RAW, run),
        "observed": (layout.OBSERVED, run),
        "historical": (layout.RAW, "historical"),
    }
    return {
        f"with_{side}_{variable}": path_of(sibling(study, variable), path, model=model, run=source)
        for variable in others_of(study, entry)
        for side, (path, source) in sides.items()
    }


def joint_fit(study: Study, model: str, label: str, run: str | None) -> dict[str, str]:
    """The named input that holds the one fit for all variables, of `run` or held out."""
    entry = study["models"][model]["methods"][label]
    others = others_of(study, entry) if declares(entry, "joint") else []
    pattern = layout.JOINT_FIT if run else layout.HELD_OUT_JOINT_FIT
    first = sibling(study, min([study["variable"], *others]))
    return {"joint": path_of(first, pattern, model=model, run=run, method=label)} if others else {}


def sibling(study: Study, variable: str) -> Study:
    """The same piece for another variable, as far as the paths of its series go."""
    return as_piece(study, study["piece"]._replace(variable=variable))


def check_joint(parts: list[Study]) -> None:
    by_variable = {part["variable"]: part for part in parts}
    low, high = by_variable.get("tasmin"), by_variable.get("tasmax")
    if low and high and runs_of([low]) <= runs_of([high]) and not low["combine"]:
        low["range_with"] = ["tasmax"]
    for part in parts:
        for label, entry in part["methods"].items():
            if not declares(entry, "joint"):
                continue
            place = f"methods.{label} corrects several variables together"
            if not (others := others_of(part, entry)):
                raise InputError(f"{place}. List two or more that it suits under `variable`.")
            for other in map(by_variable.__getitem__, others):
                differing = [key for key in ALIKE if dict(other)[key] != dict(part)[key]]
                differing += ["models' runs"] * (runs_of([other]) != runs_of([part]))
                differing += [f"methods.{label}"] * (other["methods"].get(label) != entry)
                if differing:
                    raise InputError(
                        f"{place}, but {part['variable']} and {other['variable']} differ in "
                        f"{listed(differing)}. Make them the same, or remove the method."
                    )
