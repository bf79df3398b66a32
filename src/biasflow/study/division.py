"""A large study is worked in parts: ordinary studies `<study>/parts/<n>` of some of its stations.

The code calls them slices, since a combined model and a study of several variables have parts too.
"""

import re
from typing import cast

from biasflow.study import Entry, Study
from biasflow.study.methods import method_of
from biasflow.study.types import FORECASTS

# Stations in a slice. A scenario is often three times as long as a historical run.
SIZE, SIZE_WITH_SCENARIOS = 1000, 350
ENDING = re.compile(r"/parts/(\d+)$")


def slice_size(study: Study) -> int | None:
    """The most stations that a job may hold; None if the study must stay whole."""
    models = study["models"].values()
    entries = [entry for model in models for entry in model["methods"].values()]
    if study["kind"] in FORECASTS or "paper" in study or any(map(may_pool_stations, entries)):
        return None
    scenarios = any(len(model["runs"]) > 1 for model in models)
    return study.get("part_size", SIZE_WITH_SCENARIOS if scenarios else SIZE)


def may_pool_stations(entry: Entry) -> bool:
    """A user's rule or method for whole records sees all stations, and may use them together."""
    if entry["rule"] or entry["options"].get("stations") == "pooled":
        return True
    return bool(entry["file"]) and method_of(entry).takes == "record"


def slice_studies(study: Study) -> list[Study]:
    """Empty for a study that is not divided."""
    shared = {key: value for key, value in study.items() if key != "slices"}
    return [
        cast(Study, shared | {"name": f"{study['name']}/parts/{number}"})
        for number in range(1, study.get("slices", 0) + 1)
    ]


def slice_number(name: str) -> int:
    """Counted from 1. It is 0 for a study that is no slice."""
    return int(found[1]) if (found := ENDING.search(name)) else 0


def undivided_name(name: str) -> str:
    """The study of which this is a slice, or else itself."""
    return ENDING.sub("", name)


def is_divided(study: Study) -> bool:
    """Whether it has slices, or is one."""
    return "slices" in study or bool(slice_number(study["name"]))
