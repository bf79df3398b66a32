"""The stated units of the arrays that a Python user hands over, brought to the variable's own."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.readers.units import PLAIN_NUMBER, converted, unit_of
from biasflow.series.dates import Dates
from biasflow.series.variables import VARIABLES


def in_own_units(arrays: Mapping[str, xr.DataArray], variable: str) -> dict[str, xr.DataArray]:
    """Convert each array, by its role. Three temperatures in one unit need none, and get none."""
    traits = VARIABLES[variable]
    stated = {role: str(array.attrs.get("units", "")).strip() for role, array in arrays.items()}
    stated = {role: PLAIN_NUMBER.get(variable, "") if u == "1" else u for role, u in stated.items()}
    units = {role: u for role, text in stated.items() if (u := unit_of(text)) and u.suits(variable)}
    own = unit_of(traits.units)
    assert own is not None
    plain = {(own.size, per, 1) for per in (own.per, None)}
    foreign = [role for role, u in units.items() if (u.size, u.per, u.scale) not in plain]
    alike = len(units) == len(arrays) and len(set(units.values())) == 1
    if not foreign or any("time" not in array.dims for array in arrays.values()):
        return dict(arrays)
    if alike and (traits.quantity == "temperature" or units[foreign[0]] == ("mm", "month", 1)):
        return dict(arrays)
    if sunshine := [role for role, unit in units.items() if unit.base == "h"]:
        raise InputError(f"{sunshine[0]} is in hours of sunshine. Convert it to {traits.units}.")
    return {
        role: as_stated(
            array, stated[role if role in units else foreign[0]], variable, role in units
        )
        for role, array in arrays.items()
    }


def as_stated(array: xr.DataArray, units: str, variable: str, marked: bool) -> xr.DataArray:
    """An attribute often outlives a conversion, or is lost, so impossible values overrule it."""
    dates, (low, high) = Dates.from_time(array["time"].values), VARIABLES[variable].possible
    if len(dates) > 1 and np.diff(np.sort(dates.ordinal)).min() >= 28:
        dates = replace(dates, day=np.ones_like(dates.day))
    zero, one = (converted(np.full(len(dates), n), units, variable, dates) for n in (0.0, 1.0))
    changed = array * xr.Variable("time", one - zero) + xr.Variable("time", zero)
    tops = (each.max("time" if array.chunks else None) for each in (array, changed))
    before, after = ((top >= low) & (top <= high) for top in tops)
    chosen = changed.where(after | ~before if marked else after & ~before, array)
    return array.copy(data=chosen.data).assign_attrs(units=VARIABLES[variable].units)
