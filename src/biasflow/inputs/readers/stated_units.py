"""Which units hold, where both the file and the study state them."""

import logging
from collections.abc import Mapping
from typing import Any

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.units import Unit, unit_of


def units_in_force(attrs: Mapping[Any, Any], request: Request) -> str:
    """The study's `units`, with a scale or rate that only the file states. May be empty.

    A `factor` stands in for the file's scale.
    """
    spec, stated = request.spec, attrs.get("units", "")
    theirs, ours = unit_of(stated), unit_of(spec.get("units", stated))
    if attrs.get("fixed_units"):  # set by a reader that has converted the values
        return stated
    if theirs is None or ours is None or differ(theirs, ours):
        return spec.get("units", stated)
    scale = ours.scale if ours.scale != 1 and "units" in spec else None
    scale = scale or (1 if "factor" in spec else theirs.scale)
    unit = Unit(ours.base, ours.per or theirs.per, scale)
    if unit == ours:
        return spec.get("units", stated)
    return f"{scale:g} {unit.unscaled}".removeprefix("1 ")


def differ(first: Unit, second: Unit) -> bool:
    """Whether two units contradict each other. mm and 0.1 mm/day do not."""
    return first.size != second.size or len({first.per, second.per} - {None}) > 1


def check_agreement(stated: str, request: Request, *, strict: bool) -> None:
    """Where the study contradicts the file, stop or warn. With a `factor`, it is meant."""
    spec = request.spec
    theirs, ours = unit_of(stated), unit_of(spec.get("units", ""))
    log = logging.getLogger(__name__)
    if theirs and theirs.scale != 1 and spec.get("factor", theirs.scale) != theirs.scale:
        log.warning(f"{request.place} states '{stated}', but `factor` is used for the scale.")
    if theirs and ours and differ(theirs, ours) and "factor" not in spec:
        clash = f"{request.place} states its units as '{stated}', but `units` is {spec['units']}."
        if strict:
            raise InputError(f"{clash} Remove `units`; or, if the file is wrong, add `factor: 1`.")
        log.warning(f"{clash} The setting is used.")
