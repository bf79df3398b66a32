"""`biasflow.correct`: any method, on xarray objects."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from biasflow.contract.context import Context, Sides
from biasflow.contract.method import Method, load_method
from biasflow.engine.apply import apply
from biasflow.engine.ordering import all_in_order
from biasflow.engine.together import completed, together
from biasflow.errors import InputError, listed, unknown
from biasflow.methods import LARGEST_RATIO
from biasflow.series.aggregate import at_common_step
from biasflow.series.dates import Dates
from biasflow.series.record import Record, mean
from biasflow.series.variables import VARIABLES

# No day has this many kg m-2 s-1 or metres of rain, and no gauge stays under it in mm.
FLUX_OR_METRES = 0.5
Data = TypeVar("Data", xr.DataArray, xr.Dataset)


def correct(
    method: str,
    simulated: Data,
    *,
    observed: Data,
    historical: Data,
    variable: str | None = None,
    file: str | Path | None = None,
    predictors: Mapping[str, xr.DataArray] | None = None,
    lead_days: int = 1,
    seed: int = 0,
    threads: int = 1,
    **options: Any,
) -> Data:
    """Fit `historical` to `observed` with a method, and correct `simulated`.

    The arrays have `time`, and perhaps `station` and `member`, in mm/day or degC. They may differ
    in length and calendar. `variable` is pr, tas, tasmax or tasmin; by default it is the arrays'
    name. `options` are the method's own, and `file` is a method file of your own.
    `predictors` maps "reanalysis", "historical" and "simulated" to arrays with the dimension
    `predictor`. A method for several variables, such as mbcn, takes and returns Datasets.

    Fits that had to fall back are logged, and listed in the result's attribute `fallbacks`.
    """
    chosen = load_method(method, str(file) if file else None)
    given = {"simulated": simulated, "observed": observed, "historical": historical}
    check_types(chosen, given)
    context = Context(False, seed, threads, lead_days, title=method)
    if isinstance(simulated, xr.Dataset):
        return labelled(correct_together(chosen, options, given, context), context)
    variable = variable or str(simulated.name or observed.name or "")
    if variable not in VARIABLES:
        raise InputError(f"{unknown('variable', variable, VARIABLES)} Pass one as `variable`.")
    chosen.check(variable, options)
    context.rain = variable == "pr"
    sides = as_records(simulated, observed, historical, context)
    context.predictors = {
        source: matched(Record.of(array, "predictor"), sides.simulated, f"predictors[{source!r}]")
        for source, array in (predictors or {}).items()
    }
    result = apply(chosen, options, *sides, context)
    return labelled(as_array(result, simulated), context)


def check_types(method: Method, given: Mapping[str, Any]) -> None:
    remedy = (
        f"{method.name} corrects several variables together. Pass an xarray.Dataset."
        if method.joint
        else "Pass an xarray.DataArray with the dimension time, such as dataset['pr']."
    )
    for role, data in given.items():
        if not isinstance(data, xr.Dataset if method.joint else xr.DataArray):
            raise InputError(f"{role} is a {type(data).__name__}. {remedy}")


def correct_together(
    method: Method, options: Mapping[str, Any], given: Mapping[str, xr.Dataset], context: Context
) -> xr.Dataset:
    """The variables of `simulated` that the method suits."""
    simulated = given["simulated"]
    names = [str(name) for name in simulated if name in method.variables]
    if len(names) < 2:
        raise InputError(
            f"{method.name} needs two or more of {listed(method.variables)}, and simulated has "
            f"{listed(map(str, simulated)) or 'no variable'}. Rename or add variables."
        )
    for role, data in given.items():
        if lacking := [name for name in names if name not in data]:
            raise InputError(f"{role} lacks {listed(lacking)}. Give all three the same variables.")
        if len({frozenset(data[name].dims) for name in names}) > 1:
            raise InputError(f"the variables of {role} differ in their dimensions. Align them.")
    own = {name: replace(context, rain=name == "pr") for name in names}
    sides = {}
    for name in names:
        method.check(name, options)
        run, gauges, training = (data[name] for data in given.values())
        sides[name] = Sides(*at_common_step(*as_records(run, gauges, training, own[name])))
    joint = together(method, options, sides, context)
    results = {v: completed(method, options, joint[v], sides[v], own[v]) for v in names}
    results = all_in_order(results, {name: sides[name].simulated for name in names}, context)
    arrays = {name: as_array(results[name], simulated[name]) for name in names}
    return xr.Dataset(arrays, attrs=dict(simulated.attrs))


def as_records(
    simulated: xr.DataArray, observed: xr.DataArray, historical: xr.DataArray, context: Context
) -> Sides:
    """In order of date, and all at the stations of `simulated`."""
    target = months_on_firsts(Record.of(simulated))
    gauges = matched(months_on_firsts(Record.of(observed)), target, "observed")
    if len(gauges.members) > 1:
        raise InputError("observed has members; it must be one series for each station.")
    training = matched(months_on_firsts(Record.of(historical)), target, "historical")
    if set(training.members) == set(target.members) and training.members != target.members:
        places = [training.members.index(member) for member in target.members]
        training = replace(training, values=training.values[:, places], members=target.members)
    check_units(
        gauges, training, {observed.attrs.get("units"), historical.attrs.get("units")}, context
    )
    return Sides(matched(target, target, "simulated"), gauges, training)


def as_array(result: Record, simulated: xr.DataArray) -> xr.DataArray:
    """With the caller's own dates and their order, unless the method has changed the dates."""
    stamps = Dates.from_time(simulated["time"].values)
    keys = months_on_firsts(replace(result, dates=stamps)).dates.key
    order = np.argsort(keys, kind="stable")
    if np.array_equal(result.dates.key, keys[order]):
        result = result.during(np.argsort(order)) if (np.diff(order) < 0).any() else result
        result = replace(result, dates=stamps)
    return result.to_array(simulated)


def labelled(corrected: Data, context: Context) -> Data:
    corrected = corrected.assign_attrs(method=context.title)
    if context.fallbacks:
        notes = (f"{s} {g}: {cause}, {done}".strip() for s, g, cause, done in context.fallbacks)
        corrected.attrs["fallbacks"] = text = listed(dict.fromkeys(notes))
        logging.getLogger(__name__).warning(f"{context.title} fell back: {text}")
    return corrected


def check_units(observed: Record, historical: Record, stated: set[Any], context: Context) -> None:
    """By the first station's values, since a `units` attribute often outlives a conversion."""
    gauge, model = (float(mean(each.values[0], axis=(0, 1))) for each in (observed, historical))
    rain, other = (
        context.rain,
        sorted(map(str, stated - {None, "mm", "mm/day", "mm d-1", "mm day-1"})),
    )
    if (
        rain
        and other
        and 0 < np.fmax.reduce(observed.values, axis=None, initial=0) < FLUX_OR_METRES
    ):
        raise InputError(
            f"the rain is marked as {listed(other)}, and observed never reaches {FLUX_OR_METRES}. "
            "Convert the units of all three series to mm/day: multiply kg m-2 s-1 by 86400, "
            "and m by 1000."
        )
    low, high = sorted((gauge, model))
    if (low > 0 and high > LARGEST_RATIO * low) if rain else high - low > 100:
        logging.getLogger(__name__).warning(
            f"The mean of observed is {gauge:.3g} and that of historical {model:.3g}. "
            f"Convert all three series to {'mm/day' if rain else 'degC'} first."
        )


def months_on_firsts(record: Record) -> Record:
    """Date a monthly series, whatever its stamps, on the first of each month."""
    dates = record.dates
    if len(dates) < 2 or abs(dates.key[1] - dates.key[0]) == 1:  # days, at a glance
        return record
    if not 28 <= np.diff(np.sort(dates.ordinal)).min() <= 31:
        return record
    return replace(record, dates=replace(dates, day=np.ones_like(dates.day)))


def matched(record: Record, target: Record, role: str) -> Record:
    """The record at the target's stations, in order of date."""
    steps = np.diff(record.dates.key)
    if (steps < 0).any():
        return matched(record.during(np.argsort(record.dates.key, kind="stable")), target, role)
    if (steps == 0).any():
        raise InputError(
            f"{role} has several values on {record.dates.text(int(np.argmin(steps)))}. "
            "Give daily or monthly values; a study file can read hourly ones."
        )
    lone = len(record.stations) == len(target.stations) == 1
    if record.stations == ("",) or (lone and target.stations == ("",)):
        shape = (len(target.stations), *record.values.shape[1:])
        if record.stations == target.stations:
            return record
        values = np.broadcast_to(record.values, shape)
        return replace(record, values=values, stations=target.stations)
    if target.stations == ("",):
        raise InputError(f"{role} has several stations, and simulated has no station dimension.")
    try:
        return record.at(target.stations)
    except InputError as error:
        raise InputError(f"{role} has {error}") from None
