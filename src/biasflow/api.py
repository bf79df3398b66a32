"""`biasflow.correct`: any method, on xarray objects."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from biasflow.contract.context import Context
from biasflow.contract.method import load_method
from biasflow.engine.apply import apply
from biasflow.errors import InputError, listed, unknown
from biasflow.methods import LARGEST_RATIO
from biasflow.series.record import Record, mean
from biasflow.series.variables import VARIABLES

# No day has this many kg m-2 s-1 or metres of rain, and no gauge stays under it in mm.
FLUX_OR_METRES = 0.5


def correct(
    method: str,
    simulated: xr.DataArray,
    *,
    observed: xr.DataArray,
    historical: xr.DataArray,
    variable: str | None = None,
    file: str | Path | None = None,
    predictors: Mapping[str, xr.DataArray] | None = None,
    lead_days: int = 1,
    seed: int = 0,
    threads: int = 1,
    **options: Any,
) -> xr.DataArray:
    """Fit `historical` to `observed` with a method, and correct `simulated`.

    The arrays have `time`, and perhaps `station` and `member`, in mm/day or degC. They may differ
    in length and calendar. `variable` is pr, tas, tasmax or tasmin; by default it is the arrays'
    name. `options` are the method's own, and `file` is a method file of your own.
    `predictors` maps "reanalysis", "historical" and "simulated" to arrays with the dimension
    `predictor`.

    Fits that had to fall back are logged, and listed in the result's attribute `fallbacks`.
    """
    for role, array in {
        "simulated": simulated,
        "observed": observed,
        "historical": historical,
    }.items():
        if not isinstance(array, xr.DataArray):
            raise InputError(
                f"{role} is a {type(array).__name__}. Pass an xarray.DataArray with the dimension "
                "time, such as dataset['pr']."
            )
    variable = variable or str(simulated.name or observed.name or "")
    if variable not in VARIABLES:
        raise InputError(f"{unknown('variable', variable, VARIABLES)} Pass one as `variable`.")
    chosen = load_method(method, str(file) if file else None)
    chosen.check(variable, options)
    stamped = Record.of(simulated)
    target = months_on_firsts(stamped)
    order = np.argsort(target.dates.key, kind="stable")
    context = Context(variable == "pr", seed, threads, lead_days, title=method)
    context.predictors = {
        source: matched(Record.of(array, "predictor"), target, f"predictors[{source!r}]")
        for source, array in (predictors or {}).items()
    }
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
    ascending = matched(target, target, "simulated")
    result = apply(chosen, options, ascending, gauges, training, context)
    if np.array_equal(result.dates.key, ascending.dates.key):  # give back the caller's own dates
        result = result if ascending is target else result.during(np.argsort(order))
        result = replace(result, dates=stamped.dates)
    corrected = result.to_array(simulated).assign_attrs(method=method)
    if context.fallbacks:
        notes = (f"{s} {g}: {cause}, {done}".strip() for s, g, cause, done in context.fallbacks)
        corrected.attrs["fallbacks"] = listed(dict.fromkeys(notes))
        logging.getLogger(__name__).warning(f"{method} fell back: {corrected.attrs['fallbacks']}")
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
