"""Models and runs found from the names of their files, as in "cmip6/{model}_{run}_*.nc"."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from biasflow.errors import InputError, listed
from biasflow.study import Study
from biasflow.study.identity import simulations
from biasflow.study.inputs import matching

TOKEN = re.compile(r"(\{model\}|\{run\}|\*\*/|\*|\?)")
WILDCARDS = {"**/": "(?:.*/)?", "*": "[^/]*", "?": "[^/]"}
ANY_NAME = "[^/]+?"


def is_pattern(models: Any) -> bool:
    """Whether `models` is a pattern, or the keys of an input, and not models by name."""
    if isinstance(models, dict):
        return bool(models) and not any(isinstance(each, dict) for each in models.values())
    return isinstance(models, str)


def as_input(models: str | dict[str, Any]) -> dict[str, Any]:
    return {"path": models} if isinstance(models, str) else models


def found_models(
    spec: dict[str, Any], variable: str = "", forecast: bool = False
) -> dict[str, Any]:
    """`models` as it would be written out. The other keys of `spec` hold for every run.

    The historical files give the models' names, which settles where a name with `_` in it ends.
    """
    given = spec.get("path")
    if not isinstance(given, str) or "{model}" not in given:
        raise InputError(
            'models: give a pattern with {model} in it, as in "cmip6/{model}_{run}.nc", or '
            "name each model with its `runs`."
        )
    pattern = Path(given).expanduser().as_posix()
    wide = re.sub(r"\{model\}|\{run\}", "?*", pattern).replace("[", "[[]")
    files = [Path(file).as_posix() for file in matching(wide)]
    files = [file for file in files if expression(pattern).fullmatch(file)]
    if not files:
        raise InputError(
            f"models: no file matches {given}. Paths start from the working directory."
        )
    historical = map(expression(pattern, run="historical").fullmatch, files)
    names = sorted({match["model"] for match in historical if match}, key=len, reverse=True)
    known = expression(pattern, model="|".join(map(re.escape, names)))
    runs: dict[str, dict[str, list[str]]] = {name: {"historical": []} for name in sorted(names)}
    for file in files:
        if not names or not (match := known.fullmatch(file)):
            raise InputError(
                f"models: {file} matches {given}, but its model has no file whose {{run}} is "
                "`historical`. Add or rename that file, or narrow the pattern."
            )
        run = match.groupdict().get("run", "historical")
        runs[match["model"]].setdefault(run, []).append(file)
    if not (forecast or spec.get("same_model")):
        runs = {
            k: v for name, own in runs.items() for k, v in simulations(name, own, variable).items()
        }
    return {
        name: {"runs": {run: spec | {"path": paths} for run, paths in own.items()}}
        for name, own in runs.items()
    }


def expression(pattern: str, model: str = ANY_NAME, run: str = ANY_NAME) -> re.Pattern[str]:
    """The pattern as a regular expression. A name that stands twice is the same both times."""
    names, text = {"{model}": model, "{run}": run}, ""
    for piece in TOKEN.split(pattern):
        if piece not in names:
            text += WILDCARDS.get(piece) or re.escape(piece)
        elif f"(?P<{piece[1:-1]}>" in text:
            text += f"(?P={piece[1:-1]})"
        else:
            text += f"(?P<{piece[1:-1]}>{names[piece]})"
    return re.compile(text)


def found_words(name: str, parts: Iterable[Study]) -> list[str]:
    """What the patterns of one study found: a line for the models that have the same runs."""
    models: dict[str, dict[str, None]] = {}
    for part in parts:
        for model, settings in part["models"].items() if "pattern" in part else ():
            if "components" not in settings:
                models.setdefault(model, {}).update(dict.fromkeys(settings["runs"]))
    alike: dict[str, list[str]] = {}
    for model, runs in models.items():
        alike.setdefault(listed(runs), []).append(model)
    return [f"{name}: found {listed(each, 100)} with {runs}." for runs, each in alike.items()]
