"""Running a method that takes all the variables of a station at once."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from biasflow.contract import Batch, TooThin
from biasflow.contract.context import Context, Sides
from biasflow.contract.method import ENGINE_OPTIONS, RUNNING_OPTIONS, Method, load_method
from biasflow.engine.apply import apply, check_step, clipped, in_groups, kept_possible
from biasflow.engine.fitter import Fitter
from biasflow.errors import InputError, listed
from biasflow.series.record import Floats, Record
from biasflow.series.variables import VARIABLES

# What corrects a value for which the joint method has no answer.
ALONE = "qdm"
# A joint fit needs this share of the best record's days, or a short record would spoil the others.
LEAST_SHARED = 2 / 3
SHARED_OPTIONS = {*ENGINE_OPTIONS, *RUNNING_OPTIONS, "wet_threshold"}


def apply_with_others(
    method: Method,
    options: Mapping[str, Any],
    simulated: Record,
    observed: Record,
    historical: Record,
    context: Context,
) -> Record:
    """`apply` for any method. The other variables are cut to this one's dates, so to its fold."""
    own = Sides(simulated, observed, historical)
    others = context.others if method.joint or method.keeps_range else {}
    given = {
        name: Sides(*map(aligned, sides, own))
        for name, sides in others.items()
        if method.joint or all(map(is_alike, sides, own))
    }
    if not method.joint:
        return apply(method, options, *own, replace(context, others=given))
    joint = jointly(method, options, given | {context.variable: own}, context)
    return completed(method, options, joint[context.variable], own, context)


def is_alike(record: Record, like: Record) -> bool:
    return record.dates.monthly == like.dates.monthly and record.members == like.members


def aligned(record: Record, like: Record) -> Record:
    """On the dates and at the stations of `like`, with gaps where it has no such series."""
    if not is_alike(record, like):
        raise InputError(
            "variables that are corrected together must have the same members, and be all daily "
            "or all monthly. Change the files, or choose a method for one variable, such as qdm."
        )
    return like.with_values(record.at_any(like.stations).on(like.dates).values)


def jointly(
    method: Method, options: Mapping[str, Any], given: Mapping[str, Sides], context: Context
) -> dict[str, Record]:
    """Each variable's corrected run, with gaps where the method gave nothing."""
    names = [name for name in VARIABLES if name in given]  # one order, for one result

    def stacked(side: int) -> Record:
        """Each station's variables one after the other, along the stations."""
        parts = [clipped(given[name][side], VARIABLES[name].bounds) for name in names]
        values = np.stack([part.values for part in parts], axis=1)
        stations = tuple(station for station in parts[0].stations for _ in names)
        return replace(parts[0], values=np.concatenate(values), stations=stations)

    sides = Sides(*map(stacked, range(3)))
    check_step(method, sides.observed)
    arrays = (array for side in sides for array in (side.values, side.dates.key))
    key = "".join(hashlib.sha256(array.tobytes()).hexdigest()[:12] for array in arrays)
    if key not in context.joint_fits:
        fitter = JointFitter.of(method, options, replace(context, fallbacks=[]))
        fitter.names, fitter.variables = names, len(names)
        values = in_groups(fitter, options, *sides).values
        context.joint_fits[key] = values, fitter.context.fallbacks
    values, notes = context.joint_fits[key]
    context.fallbacks += map(tuple, notes)
    return {
        name: given[name].simulated.with_values(values[place :: len(names)].copy())
        for place, name in enumerate(names)
    }


class JointFitter(Fitter):
    names: list[str]

    def rows(
        self, simulated: Batch, observed: Batch, historical: Batch, names: list, group: str
    ) -> Batch:
        """The rows go by station, variable and member. A fit takes those of all variables."""
        corrected = np.full_like(simulated, np.nan)
        for station, member in dict.fromkeys(names):
            rows = [row for row, name in enumerate(names) if name == (station, member)]
            three, arguments = (simulated[rows], observed[rows], historical[rows]), self.arguments
            if "rng" in self.method.parameters:
                arguments = arguments | {"rng": self.context.rng(station, member, group)}
            try:
                corrected[rows], left = call(self.method, self.names, three, arguments)
                cause = f"no joint result for {listed(left)}" if left else "a variable is missing"
            except TooThin as thin:
                cause = str(thin)
            if (np.isnan(corrected[rows]) & ~np.isnan(three[0])).any():
                self.context.note(station, group, cause, f"corrected alone by {ALONE}")
        return corrected


def call(
    method: Method, names: list[str], sides: tuple[Floats, ...], arguments: dict[str, Any]
) -> tuple[Floats, list[str]]:
    """The result on the days that have every variable, and the variables that it left out."""
    whole = [~np.isnan(side).any(axis=0) for side in sides]
    if not all(days.any() for days in whole):
        raise TooThin("no day has every variable")
    for side, days in zip(sides, whole, strict=True):
        if days.sum() < LEAST_SHARED * (~np.isnan(side)).sum(axis=1).max():
            raise TooThin(f"{names[np.isnan(side).sum(axis=1).argmax()]} lacks too many days")
    simulated, observed, historical = (
        {name: series[days] for name, series in zip(names, side, strict=True)}
        for side, days in zip(sides, whole, strict=True)
    )
    result = method.correct(simulated, observed=observed, historical=historical, **arguments)
    if not isinstance(result, Mapping) or any(
        name not in names or np.shape(series) != (whole[0].sum(),)
        for name, series in result.items()
    ):
        raise InputError(
            f"{method.file}: `correct` must return a mapping like `simulated`, with a value for "
            f"each day of {listed(names)}."
        )
    corrected = np.full_like(sides[0], np.nan)
    for name, series in result.items():
        if not np.isfinite(series).all():
            raise TooThin("the method gave values that are not finite")
        corrected[names.index(name), whole[0]] = series
    return corrected, [name for name in names if name not in result]


def completed(
    method: Method, options: Mapping[str, Any], joint: Record, own: Sides, context: Context
) -> Record:
    """One variable's part of the joint result, with its gaps filled and its rain kept possible."""
    joint = kept_possible(method, joint, own.simulated, own.observed, context)
    lacking = np.isnan(joint.values) & ~np.isnan(own.simulated.values)
    if (rows := lacking.any(axis=(1, 2))).any():
        stations = tuple(joint.stations[row] for row in np.flatnonzero(rows))
        shared = {key: value for key, value in options.items() if key in SHARED_OPTIONS}
        alone = apply(load_method(ALONE), shared, *Sides(*(r.at(stations) for r in own)), context)
        joint.values[lacking] = alone.values[lacking[rows]]
    return joint
