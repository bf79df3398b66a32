"""The small real data sets that others have published, which config/examples/sets.yaml lists."""

from functools import cache
from typing import Any

from biasflow.errors import InputError, listed, unknown
from biasflow.runtime.layout import CONFIG
from biasflow.study import Input
from biasflow.study.schema import read_yaml


@cache
def data_sets() -> dict[str, Any]:
    return read_yaml(CONFIG / "examples/sets.yaml")


def check_set(place: str, spec: Input, variable: str) -> None:
    if "set" not in spec:
        raise InputError(f"{place}: name the `set`, one of {listed(data_sets())}.")
    if spec["set"] not in data_sets():
        raise InputError(f"{place}: {unknown('set', spec['set'], data_sets())}")
    held = data_sets()[spec["set"]]["files"]
    for field in spec.get("fields", [variable]):
        if field not in held:
            raise InputError(
                f"{place}: the set {spec['set']} has no {field}. Choose from {listed(held)}."
            )
