"""Running a method that takes all the variables of a station at once.

In a study, each variable's job makes the same joint fit and keeps its own part of the result.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from biasflow.contract import TooThin
from biasflow.contract.context import Context, Sides
from biasflow.contract.method import ENGINE_OPTIONS, RUNNING_OPTIONS, Method, load_method
from biasflow.engine.apply import apply, check_step, is_pooled, not_negative
from biasflow.engine.bounds import bounded
from biasflow.engine.groups import groups
from biasflow.engine.running import in_windows, is_short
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
    if not method.joint:
        return apply(method, options, simulated, observed, historical, context)
    own = Sides(simulated, observed, historical)
    given = {name: Sides(*map(aligned, sides, own)) for name, sides in context.others.items()}
    joint = together(method, options, given | {context.variable: own}, context)
    return completed(method, options, joint[context.variable], own, context)


def aligned(record: Record, like: Record) -> Record:
    """On the dates and at the stations of `like`, with gaps where it has no such series."""
    if record.dates.monthly != like.dates.monthly or record.members != like.members:
        raise InputError(
            "variables that are corrected together must have the same members, and be all daily "
            "or all monthly. Change the files, or choose a method for one variable, such as qdm."
        )
    shared = tuple(filter(set(record.stations).__contains__, like.stations))
    values = np.full_like(like.values, np.nan)
    values[np.isin(like.stations, shared)] = record.at(shared).on(like.dates).values
    return like.with_values(values)


def together(
    method: Method, options: Mapping[str, Any], given: Mapping[str, Sides], context: Context
) -> dict[str, Record]:
    """Each variable's corrected run, with gaps where the method gave nothing."""
    names = [name for name in VARIABLES if name in given]  # one order, for one result

    def stacked(side: int) -> Record:
        """The variables one after the other, along the stations."""
        parts = [not_negative(given[v][side]) if v == "pr" else given[v][side] for v in names]
        return replace(parts[0], values=np.concatenate([part.values for part in parts]))

    simulated, observed, historical = map(stacked, range(3))
    check_step(method, observed)
    width = options.get("running_years", RUNNING_OPTIONS["running_years"].default)
    corrected = in_windows(
        simulated,
        width if method.running and not context.forecast else "all",
        lambda run: by_group(method, options, names, Sides(run, observed, historical), context),
    )
    parts = np.split(corrected.values, len(names))
    return {name: simulated.with_values(part) for name, part in zip(names, parts, strict=True)}


def by_group(
    method: Method, options: Mapping[str, Any], names: list[str], sides: Sides, context: Context
) -> Record:
    run, gauges, training = sides
    group, step, members = (options.get(key, each.default) for key, each in ENGINE_OPTIONS.items())
    fits = {member: [place] for place, member in enumerate(run.members)}
    if pooled := is_pooled(members, run, training):
        fits = {"pooled": list(range(len(run.members)))}
    values = np.full_like(run.values, np.nan)
    for each in context.progress(groups(group, step, run.dates, training.dates), "groups"):
        target = each.applies_to(run.dates)
        source = each.trains_on(run.dates) | target if method.whole_window else target
        days = source, each.trains_on(gauges.dates), each.trains_on(training.dates)
        short = context.forecast or is_short(source.sum(), days[2].sum())
        for row, station in enumerate(run.stations if target.any() else ()):
            rows = slice(row, None, len(run.stations))
            x, o, p = (side.values[rows][:, :, d] for side, d in zip(sides, days, strict=True))
            for member, places in fits.items():
                rng = context.rng(station, member, each.label)
                supplied = {"rng": rng, "short_run": short, "context": context, **options}
                arguments = {k: v for k, v in supplied.items() if k in method.parameters}
                three = x[:, places], o, p if pooled else p[:, places]
                cause = "a variable is missing"
                try:
                    x[:, places], lacking = call(method, names, three, arguments)
                    cause = f"no joint result for {listed(lacking)}" if lacking else cause
                except TooThin as thin:
                    x[:, places], cause = np.nan, str(thin)
                if (np.isnan(x[:, places]) & ~np.isnan(three[0])).any():
                    context.note(station, each.label, cause, f"corrected alone by {ALONE}")
            values[rows, :, target] = x[:, :, target[source]]
    return replace(run, values=values)


def call(
    method: Method, names: list[str], three: tuple[Floats, ...], arguments: dict[str, Any]
) -> tuple[Floats, list[str]]:
    """The result on the days that have every variable, and the variables that it left out."""
    flat = [side.reshape(len(names), -1) for side in three]
    whole = [~np.isnan(side).any(axis=0) for side in flat]
    if not all(days.any() for days in whole):
        raise TooThin("no day has every variable")
    for side, days in zip(flat, whole, strict=True):
        if days.sum() < LEAST_SHARED * (~np.isnan(side)).sum(axis=1).max():
            raise TooThin(f"{names[np.isnan(side).sum(axis=1).argmax()]} lacks too many days")
    simulated, observed, historical = (
        {name: series[days] for name, series in zip(names, side, strict=True)}
        for side, days in zip(flat, whole, strict=True)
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
    corrected = np.full_like(flat[0], np.nan)
    for name, series in result.items():
        if not np.isfinite(series).all():
            raise TooThin("the method gave values that are not finite")
        corrected[names.index(name), whole[0]] = series
    return corrected.reshape(three[0].shape), [name for name in names if name not in result]


def completed(
    method: Method, options: Mapping[str, Any], joint: Record, own: Sides, context: Context
) -> Record:
    """One variable's part of the joint result, with its gaps filled and its rain kept possible."""
    if context.rain and method.shipped:
        joint = bounded(joint, own.simulated, own.observed, context, sliding=False)
    lacking = np.isnan(joint.values) & ~np.isnan(own.simulated.values)
    if (rows := lacking.any(axis=(1, 2))).any():
        stations = tuple(joint.stations[row] for row in np.flatnonzero(rows))
        shared = {key: value for key, value in options.items() if key in SHARED_OPTIONS}
        alone = apply(load_method(ALONE), shared, *Sides(*(r.at(stations) for r in own)), context)
        joint.values[lacking] = alone.values[lacking[rows]]
    return not_negative(joint) if context.rain else joint
