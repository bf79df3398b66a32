"""From forecasts, each with a start, a member and steps, to one value for each date and member.

Kind `ensemble` takes the `lead_days`-th whole day of each forecast. Kind `seasonal` takes every
day, with lagged starts as members. Otherwise forecasts that follow on from one another, as in a
reanalysis, are put end to end.
"""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.concatenation import check_alike, disagree
from biasflow.inputs.readers.spans import (
    DAY,
    HOUR,
    Spans,
    changes,
    is_running_total,
    stamp_text,
    time_of,
    usual_step,
)
from biasflow.inputs.readers.stated_units import units_in_force
from biasflow.inputs.readers.subdaily import AFTER_STAMP, check_every_hour
from biasflow.inputs.readers.units import OF_ECMWF, amount_of, millimetres, spelled
from biasflow.series.dates import Dates, Integers
from biasflow.series.kinds import KINDS
from biasflow.series.record import Floats

# The lagged starts of one seasonal forecast lie within this many days.
WIDEST_LAG_DAYS = 45


@dataclass(frozen=True, eq=False)
class Fields:
    """The fields of a file at the stations, one to a row, with times in minutes.

    `begin` equals `end` where the file does not say what span a field covers. Monthly means
    have the first of their month as both.
    """

    values: Floats
    start: Integers
    member: Integers
    begin: Integers
    end: Integers
    units: str
    monthly: bool = False
    calendar: str = "standard"


def forecast_days(parts: dict[str, Fields], request: Request) -> xr.DataArray:
    """An array of time, station and perhaps member, from the fields of each file."""
    fields = merged(parts)
    try:
        return days_of(fields, request)
    except InputError as error:
        raise InputError(f"{request.place}: {error}") from None


def merged(parts: dict[str, Fields]) -> Fields:
    """All files' fields in the order of start, member and time, each field once."""
    files, each = list(parts), list(parts.values())
    check_alike(files, "units", [spelled(part.units) for part in each])
    check_alike(files, "calendars", [part.calendar for part in each])
    check_alike(files, "steps", ["months" if part.monthly else "hours" for part in each])
    keys = np.hstack([[part.begin, part.end, part.member, part.start] for part in each])
    order = np.lexsort(keys)
    keys, values = keys[:, order], np.concatenate([part.values for part in each])[order]
    source = np.repeat(np.arange(len(each)), [len(part.end) for part in each])[order]
    new = np.append(True, np.diff(keys).any(axis=0))
    again = np.flatnonzero(~new)
    if (clash := again[disagree(values[again - 1], values[again])]).size:
        _, end, member, start = keys[:, clash[0]]
        raise InputError(
            f"{listed(dict.fromkeys(files[n] for n in source[clash[0] - 1 : clash[0] + 1]))}: "
            f"member {member} of {stamp_text(start, each[0].calendar)} has two different fields "
            f"at hour {(end - start) / HOUR:g}. Give the files of one model, and any `level`."
        )
    begin, end, member, start = keys[:, new]
    return replace(each[0], values=values[new], start=start, member=member, begin=begin, end=end)


def days_of(fields: Fields, request: Request) -> xr.DataArray:
    spec, day_ends = request.spec, request.spec.get("day_ends", 24)
    new = np.append(True, (np.diff(fields.start) != 0) | (np.diff(fields.member) != 0))
    start, number = fields.start[new], fields.member[new]
    spans = Spans(fields.values, fields.begin, fields.end, np.cumsum(new) - 1, fields.calendar)
    if fields.monthly:
        members = lagged_members(
            start, number, fields.calendar, yearly=KINDS[request.kind].by_season
        )
        return laid_out(fields, spans.end // DAY, members[spans.run], spans.values)
    forecast = KINDS[request.kind].forecast or "lead_days" in spec
    forecast |= overlapping(fields)
    spans, mm = covered(spans, fields, request, forecast=forecast)
    if not forecast:
        spans = replace(spans, run=number[spans.run])
    run, day, values = spans.days(request.variable, day_ends, mm)
    keep, wanted = ~np.isnan(values).all(axis=1), "whole day"
    if not forecast:
        members = run
    else:
        first_day = -((round(day_ends * HOUR) - DAY - start[run]) // DAY)
        lead = spec.get("lead_days", request.lead_days)
        yearly = KINDS[request.kind].by_season
        keep &= day >= first_day + lead - 1 if yearly else day == first_day + lead - 1
        members = lagged_members(start, number, fields.calendar, yearly=yearly)[run]
        wanted = f"whole day {lead}"
    if not keep.any():
        hours = np.unique(np.stack([fields.begin, fields.end]) - fields.start, axis=1).T / HOUR
        steps = listed((f"{b:g}" if a == b else f"{a:g}-{b:g}" for a, b in hours), 12)
        raise InputError(
            f"its fields cover the forecast hours {steps}, which make no {wanted} that ends at "
            f"hour {day_ends:g}. Fetch every step of that day, or change `lead_days` or `day_ends`."
        )
    return laid_out(fields, day[keep], members[keep], values[keep])


def overlapping(fields: Fields) -> bool:
    """Whether any forecast reaches beyond the next start by a day or more."""
    starts = np.unique(fields.start)
    following = np.append(starts[1:], np.inf)[np.searchsorted(starts, fields.start)]
    return bool((fields.end >= following + DAY).any())


def covered(
    spans: Spans, fields: Fields, request: Request, *, forecast: bool
) -> tuple[Spans, float | None]:
    """The span that each value stands for; and, for amounts of rain, mm in their unit."""
    spec, rain = request.spec, request.traits.dry_days
    units = units_in_force({"units": fields.units}, request)
    mm = amount_of(units, request.variable)
    same_run, unstated = np.diff(spans.run) == 0, spans.begin == spans.end
    accumulation = spec.get("accumulation")
    # ECMWF's rain in metres may be a running total whatever span its fields state.
    if mm and not accumulation and (unstated.all() or mm in OF_ECMWF):
        rises, falls = changes(spans.values, same_run)
        if is_running_total(rises, falls) or (unstated.all() and not falls):
            accumulation = "run"
    if mm and accumulation in ("run", "daily"):
        begin = fields.start if accumulation == "run" else (spans.end - 1) // DAY * DAY
        spans = replace(spans, begin=np.maximum(begin, fields.start))
    elif unstated.all() or accumulation == "step":
        steps = np.diff(spans.end)[same_run] if forecast else np.diff(np.unique(spans.end))
        step = usual_step(steps.astype(np.int64))
        if not accumulation:
            check_every_hour(step, mm)
        if request.variable == "tas" and step >= DAY and "stamps" not in spec:
            raise InputError(
                "one temperature a day is no daily mean. Fetch several steps a day, or set "
                "`stamps` if each value is the mean of a day."
            )
        stamps = spec.get("stamps", "end" if forecast or rain else "start")
        end = spans.end + round(step * AFTER_STAMP[stamps])
        spans = replace(spans, begin=end - step, end=end)
    if not (spans.begin < spans.end).any():
        return spans, mm
    spans = spans[spans.begin < spans.end]
    if mm:
        return spans.rain_by_step(mm), mm
    if rain:  # mean rates over spans that may share a beginning
        per_minute = millimetres(units, minutes=1) or 1.0
        amounts = replace(spans, values=spans.values * spans.lengths()).rain_by_step(per_minute)
        spans = replace(amounts, values=amounts.values / amounts.lengths())
    return spans, None


def lagged_members(start: Integers, number: Integers, calendar: str, *, yearly: bool) -> np.ndarray:
    """A label for each forecast that is the same from day to day, or from year to year.

    It is the member's number if that is enough, else text such as "1008T06" or "T12-003".
    """
    moments = [f"T{minute // HOUR:02d}" for minute in (start % DAY).tolist()]
    if yearly:
        dates = Dates.from_time(time_of(start, calendar))
        days = np.unique(dates.day_of_year)
        if 365 - np.diff(days, append=days[0] + 365).max() > WIDEST_LAG_DAYS:
            raise InputError(
                f"its forecasts start in the months {listed(np.unique(dates.month))}, so they "
                f"are of different leads. Give each model the starts of {WIDEST_LAG_DAYS} days "
                "of the year at most."
            )
        moments = [f"{key % 10000:04d}{at}" for key, at in zip(dates.key, moments, strict=True)]
    pairs = list(zip(moments, number.tolist(), strict=True))
    if len(set(pairs)) == len(set(number.tolist())):
        return number
    several = len(set(pairs)) > len(set(moments))
    return np.array([f"{moment}-{member:03d}" if several else moment for moment, member in pairs])


def laid_out(fields: Fields, day: Integers, member: np.ndarray, values: Floats) -> xr.DataArray:
    days, row = np.unique(day, return_inverse=True)
    members, column = np.unique(member, return_inverse=True)
    if (twice := np.bincount(row * len(members) + column) > 1).any():
        raise InputError(
            f"two forecasts of one member cover "
            f"{stamp_text(days[twice.argmax() // len(members)] * DAY, fields.calendar)}. Give "
            "each lead as a model of its own, in a study of kind `seasonal`."
        )
    table = np.full((len(days), values.shape[1], len(members)), np.nan)
    table[row, :, column] = values
    array = xr.DataArray(
        table,
        {"time": time_of(days * DAY, fields.calendar), "member": members},
        ("time", "station", "member"),
        attrs={"units": fields.units} if fields.units else {},
    )
    if members.dtype.kind == "U":
        array = array.assign_coords(member=range(len(members)), member_name=("member", members))
    return array if len(members) > 1 else array.isel(member=0, drop=True)
