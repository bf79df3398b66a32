"""A study of several variables is one ordinary study for each, named `<study>/<variable>`."""

from collections.abc import Iterable
from typing import Any

from biasflow.contract.method import load_method
from biasflow.errors import InputError, listed, unknown
from biasflow.series.variables import VARIABLES
from biasflow.study import Study
from biasflow.study.extends import Settings, merged
from biasflow.study.inputs import existing, matching
from biasflow.study.patterns import as_input, is_pattern
from biasflow.study.schema import validate
from biasflow.study.types import Piece, Whole

# The keys in whose text `{variable}` is filled in.
PATHS = ("stations", "sites", "path", "models", "file", "rule", "outline", "sheet")
OF_THE_WHOLE = ("variable", "by_variable", "extends", "data")


def by_whole(studies: Iterable[Study]) -> dict[str, list[Study]]:
    """Each name in the study file with the studies of its variables."""
    wholes: dict[str, list[Study]] = {}
    for study in studies:
        wholes.setdefault(study["piece"].study, []).append(study)
    return wholes


def split(name: str, given: Settings) -> dict[Piece, Settings]:
    """The settings of each variable."""
    keys = ("variable", "by_variable", "title", "export")
    validate({key: given[key] for key in keys if key in given}, "study", ("variable",))
    variable = given["variable"]
    variables = [variable] if isinstance(variable, str) else variable
    for each, changes in given.get("by_variable", {}).items():
        if each not in variables:
            raise InputError(f"by_variable: {unknown('variable of this study', each, variables)}")
        for key in set(changes) & set(OF_THE_WHOLE):
            raise InputError(f"by_variable.{each}: `{key}` is for the whole study. Move it up.")
    if isinstance(variable, str):
        return {Piece(name): for_variable(given, variable)}
    shared = {key: value for key, value in given.items() if key not in ("title", "export")}
    return {Piece(name, each): for_variable(shared, each) for each in variables}


def for_variable(given: Settings, variable: str) -> Settings:
    changes = given.get("by_variable", {}).get(variable, {})
    own = merged({key: value for key, value in given.items() if key != "by_variable"}, changes)
    if is_pattern(given.get("models")) and is_pattern(changes.get("models")):
        own["models"] = merged(as_input(given["models"]), as_input(changes["models"]))
    return filled(own, variable) | {"variable": variable}


def filled(value: Any, variable: str, key: str = "") -> Any:
    """A copy with `{variable}` filled in, unless a file has those very words in its name."""
    if isinstance(value, dict):
        return {name: filled(each, variable, name) for name, each in value.items()}
    if isinstance(value, list):
        return [filled(each, variable, key) for each in value]
    if key in PATHS and isinstance(value, str) and "{variable}" in value and not matching(value):
        return value.replace("{variable}", variable)
    return value


def as_variable_of(study: Study, given: Settings) -> None:
    """Tell one variable's study of the whole, whose settings are `given`."""
    name = study["piece"].study
    whole: Whole = {"title": given.get("title", name), "variables": given["variable"]}
    if "export" in given:
        whole["export"] = given["export"]
    if study["title"] == study["name"]:
        study["title"] = f"{whole['title']}: {VARIABLES[study['variable']].label.lower()}"
    study["whole"] = whole


def suited(methods: dict[str, Any], variable: str, others: Iterable[str]) -> dict[str, Any]:
    """Without the methods that are for the other variables, and the methods that follow those.

    A method that suits none of them stays, to be refused with the reason.
    """

    def is_for_others(label: str) -> bool:
        entry = methods[label]
        try:
            file = existing(entry["file"], "file")[0] if "file" in entry else None
            suits = load_method(entry.get("method", label), file).variables
        except InputError:  # a rule, or a fault that is worded when the entry is checked
            return False
        return "rule" not in entry and variable not in suits and bool(set(others) & set(suits))

    dropped = set(filter(is_for_others, methods))
    while following := {m for m in set(methods) - dropped if methods[m].get("after") in dropped}:
        dropped |= following
    if dropped == set(methods):
        raise InputError(
            f"methods: none of {listed(methods)} corrects {variable}. Add one that does, "
            "such as qdm."
        )
    return {label: entry for label, entry in methods.items() if label not in dropped}


def check_whole(parts: list[Study]) -> None:
    """Refuse what the variables of one study must not differ in, and note files that some lack."""
    for key, remedy in (("origin", "Give every input a real `path`"), ("kind", "Make two studies")):
        if len({str(dict(part)[key]).partition(",")[0] for part in parts}) > 1:
            each = listed(f"{part['variable']} is {dict(part)[key]}" for part in parts)
            raise InputError(f"its variables differ: {each}. {remedy}.")
    for part in parts:
        if "recommended" in part["methods"]:
            raise InputError(
                "methods: 'recommended' names the series to use. Choose another label."
            )
        lacking = [f"{model} {run}" for model, run in runs_of(parts) - runs_of([part])]
        if lacking:
            part.setdefault("notices", []).append(
                f"There is no {part['variable']} of {listed(sorted(lacking))}, so those files hold "
                "only the other variables."
            )


def runs_of(parts: Iterable[Study]) -> set[tuple[str, str]]:
    """Each model with each run that any of these studies has."""
    return {
        (name, run)
        for part in parts
        for name, model in part["models"].items()
        for run in model["runs"]
    }
