"""Studies without the methods, models and runs that failed, so that the rest can be finished."""

import copy
import json
import os
from collections.abc import Mapping
from typing import TypedDict

from biasflow.errors import listed
from biasflow.study import Study, variable_of
from biasflow.study.methods import chain_of

# How a run under --keep-going tells the run that follows it, and that one's jobs on a cluster.
LEFT_OUT = "BIASFLOW_LEFT_OUT"


class Failure(TypedDict):
    """A failed job. Names that it does not have are empty."""

    study: str
    model: str
    run: str
    method: str
    error: str


def failures_so_far() -> list[Failure]:
    return json.loads(os.environ.get(LEFT_OUT, "[]"))


def without(studies: Mapping[str, Study], failures: list[Failure]) -> dict[str, Study]:
    """A study of which nothing would be left stays as it is."""
    rest = dict(studies)
    series = [each for each in failures if each["model"] and each["study"] in studies]
    for name, study in studies.items():
        if own := [each for each in series if is_tied(study, studies[each["study"]])]:
            less = copy.deepcopy(study)
            less.pop("paper", None)  # its tables and claims need every series
            for failure in own:
                leave_out(less, failure)
            if any(model["methods"] for model in less["models"].values()):
                rest[name] = less
    return rest


def is_tied(study: Study, other: Study) -> bool:
    """The temperatures of a study bound each other, so they lose a series together."""
    alike = variable_of(study).quantity == variable_of(other).quantity
    return alike and study["piece"].study == other["piece"].study


def leave_out(study: Study, failure: Failure) -> None:
    """A method leaves every model, since methods are compared over all of them."""
    models, name, run = study["models"], failure["model"], failure["run"]
    if name not in models:
        return
    if label := failure["method"]:
        broken = {
            other
            for other in models[name]["methods"]
            if label in (other, *(step["after"] for step in chain_of(study, name, other)))
        }
        combined = "components" in models[name]
        for model in [models[name]] if combined else models.values():
            if combined or "components" not in model:
                model["methods"] = {k: v for k, v in model["methods"].items() if k not in broken}
        if not combined:
            study["methods"] = {k: v for k, v in study["methods"].items() if k not in broken}
    elif run in models[name]["runs"] and run not in ("historical", study["validation"]["run"]):
        for model in (
            each for key, each in models.items() if name in (key, *each.get("components", ()))
        ):
            model["runs"].pop(run, None)
            model.get("predictors", {}).pop(run, None)
    else:
        del models[name]
    for key, model in list(models.items()):
        lacks_step = model.get("after") not in (None, *study["methods"])
        if (
            lacks_step
            or not model["methods"]
            or not set(model.get("components", ())) <= set(models)
        ):
            del models[key]
            study["combine"].pop(key, None)


def in_words(failures: list[Failure]) -> str:
    names = {
        f"the method {each['method']}"
        if each["method"]
        else f"the model {each['model']} ({each['run']})"
        for each in failures
        if each["model"]
    }
    return listed(sorted(names), 6)
