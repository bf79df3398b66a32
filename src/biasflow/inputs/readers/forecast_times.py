"""When each value of a NetCDF forecast was issued, and the span of time that it covers.

A file gives two of start, lead and valid time, as axes or as single values. Whatever its layout,
the answer is a `Timing`, the same three numbers that a GRIB message has.
"""

import re
from typing import NamedTuple

import numpy as np
import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.axes import LEADS, MONTH_NUMBERS, STARTS, VALID, named
from biasflow.inputs.readers.spans import DAY, HOUR, MONTH, first_minute, month_of, usual_step
from biasflow.inputs.readers.times import bounds_of, minutes_in, raw_bounds
from biasflow.series.dates import Integers
from biasflow.series.kinds import KINDS

MINUTES = {"sec": 1 / 60, "min": 1, "hou": HOUR, "h": HOUR, "day": DAY, "d": DAY, "nan": 1 / 60e9}


class Clocks(NamedTuple):
    """The names of a field's coordinates of time."""

    start: str | None
    lead: str | None
    valid: str | None
    assumed: bool = False  # nothing but its place beside a lead says that `start` is one


class Timing(NamedTuple):
    """Minutes by `time` and `step`. `begin` equals `end` where the file states no span."""

    start: Integers
    begin: Integers
    end: Integers
    calendar: str
    doubt: str  # what was taken for granted
    dated: bool  # it has valid times in place of starts or leads, as a series has


def clocks_of(field: xr.DataArray, dataset: xr.Dataset, request: Request) -> Clocks | None:
    """None for a plain series. A climate model's files may name a start too, and are series."""
    spec, kind = request.spec, KINDS[request.kind]
    start, lead = named(field, STARTS), named(field, LEADS)
    start = start if start in field.coords and start != lead else None
    dated = [name for name in map(str, field.coords) if name not in (start, lead)]
    times = [n for n in dated if n.lower() in VALID or field[n].attrs.get("axis") == "T"]
    times += [n for n in dated if field[n].attrs.get("standard_name") == "time"]
    valid = min(times, key=lambda name: name == "time", default=None)
    asked = kind.forecast or "lead_days" in spec or "lead_months" in spec
    if lead and (lead in field.dims or (not field[lead].ndim and lead.lower() in MONTH_NUMBERS)):
        plain = next((name for name in times if name.lower() in ("time", "t", "date")), None)
        plain = plain or (None if times else next(iter(since(field, dated)), None))
        if start or not plain or (lead in field[plain].dims) or spec.get("time_is") == "valid":
            return Clocks(start, lead, valid or plain)
        return Clocks(plain, lead, valid if valid != plain else None, "time_is" not in spec)
    alone = start and lead and not field[lead].ndim and field[start].ndim < 2
    if alone and (field[lead].values or (asked and not field[start].ndim)):
        return Clocks(start, lead, valid)
    if not valid:
        return None
    clocks, sides = Clocks(start, lead, valid), raw_bounds(field[valid], dataset)
    if start and field[valid].ndim and len({*field[valid].dims, *field[start].dims}) > 1:
        return clocks
    if asked and start and not field[start].ndim:
        return clocks
    if asked and start and len(np.unique(field[start])) < field[start].size:
        return clocks
    if "stepRange" in field.coords and field["stepRange"].ndim:
        return clocks
    if sides is not None and field[valid].ndim:
        spans = np.unique(sides[sides[:, 0] < sides[:, 1]], axis=0)
        if len(np.unique(spans[:, 0])) < len(spans):  # buckets
            return clocks
    if kind.by_season and (bounds := bounds_of(field[valid], dataset, request, request.place)):
        return clocks if np.median(bounds[1] - bounds[0]) > 32 * DAY else None
    return None


def since(field: xr.DataArray, names: list[str]) -> list[str]:
    return [name for name in names if " since " in str(field[name].attrs.get("units"))]


def timed(
    field: xr.DataArray, clocks: Clocks, dataset: xr.Dataset, request: Request, file: str
) -> tuple[xr.DataArray, Timing]:
    """The field with the dimensions `time` and `step`, as far as it has them, and their times."""
    start, lead, valid = (field[name] if name else None for name in clocks[:3])
    dims = list(dict.fromkeys(d for c in (start, valid, lead) if c is not None for d in c.dims))
    if len(dims) > 2 or (start is None and valid is None):
        raise InputError(
            f"{file}: cannot tell when the forecasts of {field.name} start. Give the file a "
            "coordinate forecast_reference_time, and one axis of leads or of valid times."
        )
    sizes = {dim: field.sizes[dim] for dim in dims}

    def spread(coordinate: xr.DataArray, values: np.ndarray) -> np.ndarray:
        values = np.reshape(values, coordinate.shape)
        whole = xr.Variable(coordinate.dims, values).set_dims(sizes).values
        return whole.reshape(*whole.shape, *[1] * (2 - len(dims)))

    def minutes(name: str | None) -> Integers:
        return spread(field[name], minutes_in(field[name], request, file)[0])

    calendar = minutes_in(field[clocks.start or clocks.valid], request, file)[1]
    unit = lead_unit(lead, clocks, request, file)
    bounds = None if valid is None else bounds_of(valid, dataset, request, file)
    doubt = clocks.assumed * (
        f"its `{clocks.start}` is taken for the start of each forecast. Confirm that with "
        "`time_is: start`, or set `time_is: valid` if it is the date that is forecast."
    )
    if valid is not None and bounds:
        begin, end = (spread(valid, side) for side in bounds)
        issued = minutes(clocks.start) if start is not None else np.full_like(end, begin.min())
        if start is None and lead is not None and unit in MINUTES:
            issued = minutes(clocks.valid) - np.round(spread(lead, lead.values) * MINUTES[unit])
        elif start is None and (end - begin).min() >= MONTH:
            issued = begin
    elif lead is not None and unit == "mon":
        ahead = spread(lead, months_ahead(lead, request, file, known=valid is not None))
        if start is None:
            month = month_of(minutes(clocks.valid), calendar)
            issued = first_minute(month - ahead, calendar)
        else:  # a start late in a month belongs to the ensemble of the next
            issued = minutes(clocks.start)
            month = month_of(issued // DAY * DAY + 15 * DAY - 1, calendar) + ahead
            if valid is not None and str(lead.name).lower() not in MONTH_NUMBERS:
                month = month_of(minutes(clocks.valid), calendar)
        begin, end = first_minute(month, calendar), first_minute(month + 1, calendar)
    else:
        ahead = None
        if lead is not None and unit:
            ahead = np.round(spread(lead, lead.values) * MINUTES[unit]).astype(np.int64)
        if start is not None:
            issued = minutes(clocks.start)
            end = minutes(clocks.valid) if ahead is None else issued + ahead
        elif ahead is None:
            end = minutes(clocks.valid)
            issued = end - spread(*stated_hours(field, "endStep", -1)) * HOUR
        else:
            end = minutes(clocks.valid)
            if not (ahead % DAY).any() and request.spec.get("stamps") != "end":
                end = end // DAY * DAY + DAY * (ahead.min() > 0)  # the date of the day itself
            issued = end - ahead
        begin = end
        if lead is not None and unit and (sides := raw_bounds(lead, dataset)) is not None:
            begin, end = (issued + np.round(spread(lead, s) * MINUTES[unit]) for s in sides.T)
        elif (hours := stated_hours(field, "startStep", 0))[1].size:
            begin = issued + spread(*hours) * HOUR
        elif ahead is None:
            begin, end, doubt = of_valid_times(issued, end, calendar, request)
    names = dict(zip(dims, ("time", "step"), strict=False))
    old = [
        n for n, c in field.coords.items() if n in (*clocks, "time", "step") or {*c.dims} & {*dims}
    ]
    issued, begin, end = (np.asarray(each, np.int64) for each in (issued, begin, end))
    return field.drop_vars(old).rename(names), Timing(
        issued, begin, end, calendar, doubt, None in clocks[:2]
    )


def lead_unit(lead: xr.DataArray | None, clocks: Clocks, request: Request, file: str) -> str:
    """A key of `MINUTES`, or "mon". Empty where start and valid time make the lead needless."""
    if lead is None or lead.dtype.kind not in "fiu":
        return ""
    stated = str(lead.attrs.get("units", "")).lower()[:3]
    stated = "mon" if str(lead.name).lower() in MONTH_NUMBERS else stated
    stated, asked = stated * (stated in (*MINUTES, "mon")), request.spec.get("lead_units", "")[:3]
    if stated and asked and MINUTES.get(stated) != MINUTES.get(asked):
        raise InputError(f"{file} states the units of its `{lead.name}`. Remove `lead_units`.")
    if not (stated or asked or (clocks.start and clocks.valid)):
        raise InputError(
            f"{file}: its leads, `{lead.name}`, have no units. Set `lead_units` to hours, days or "
            "months"
            + clocks.assumed
            * (
                f"; and set `time_is` to `start` if its `{clocks.start}` is when a forecast "
                "starts, or to `valid` if it is the date that is forecast"
            )
            + "."
        )
    if not np.isfinite(lead.values).all():
        raise InputError(f"{file}: its leads, `{lead.name}`, have gaps. Fetch it again.")
    return stated or asked


def months_ahead(lead: xr.DataArray, request: Request, file: str, *, known: bool) -> Integers:
    """0 is the month of the start. ECMWF calls that 1, the IRI 0.5, and others 0."""
    values, stamps = lead.values.astype(float), request.spec.get("stamps")
    if not stamps and str(lead.name).lower() in MONTH_NUMBERS:
        stamps = "end"
    if not (stamps or known or (values % 1 == 0.5).all() or values.min() == 0):
        raise InputError(
            f"{file}: its `{lead.name}` counts months, from 0 or from 1. Set `stamps: start` if 0 "
            "is the month of the start, or `stamps: end` if 1 is."
        )
    return np.ceil(values - 1).astype(int) if stamps == "end" else values.astype(int)


def stated_hours(field: xr.DataArray, name: str, side: int) -> tuple[xr.DataArray, np.ndarray]:
    """One end of GRIB's range of steps, such as "6-12", which a converter may have kept."""
    if name in field.coords:
        return field[name], field[name].values
    if "stepRange" not in field.coords:
        return field, np.array([])
    texts = field["stepRange"].values.astype(str).ravel().tolist()
    hours = [float((re.findall(r"\d+", text) or [0])[side]) for text in texts]
    return field["stepRange"], np.array(hours)


def of_valid_times(
    start: Integers, valid: Integers, calendar: str, request: Request
) -> tuple[Integers, Integers, str]:
    """Monthly values are dated in their month, as in any series. Days may be dated either way."""
    stamps, step = request.spec.get("stamps"), step_of(valid - start)
    if step_of(valid) >= MONTH and not 0 < step < MONTH - 3 * DAY:
        month = month_of(valid - (stamps == "end"), calendar)
        return first_minute(month, calendar), first_minute(month + 1, calendar), ""
    if step == DAY == (valid - start).min() and not stamps:
        doubt = (
            "each of its times is taken for the end of a day. Confirm that with `stamps: end`, or "
            "set `stamps: start` if it is the date of the day."
        )
        return valid, valid, doubt
    return valid, valid, ""


def step_of(minutes: np.ndarray) -> int:
    return usual_step(np.diff(np.unique(minutes)))
