"""From forecasts, each with a start, a member and steps, to one value for each date and member.

Kind `ensemble` takes the `lead_days`-th whole day of each forecast. Kind `seasonal` takes every
day, with lagged starts as members. Otherwise forecasts that follow on from one another, as in a
reanalysis, are put end to end.
"""

import logging
from dataclasses import replace

import numpy as np
import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.fields import Fields, is_once_a_year, lagged_members, laid_out, merged
from biasflow.inputs.readers.spans import (
    DAY,
    HOUR,
    MONTH,
    PACKING_MM,
    REDUCERS,
    TELLING_RISES,
    Spans,
    changes,
    check_buckets,
    first_minute,
    is_running_total,
    month_of,
    nearest_month,
    usual_step,
)
from biasflow.inputs.readers.stated_units import units_in_force
from biasflow.inputs.readers.subdaily import AFTER_STAMP, check_every_hour
from biasflow.inputs.readers.units import OF_ECMWF, amount_of, millimetres
from biasflow.series.kinds import KINDS
from biasflow.series.record import Floats

TELLING_STARTS = 10  # fewer forecasts may all begin dry by chance


def forecast_days(parts: dict[str, Fields], request: Request) -> xr.DataArray:
    """An array of time, station and perhaps member, from the fields of each file."""
    fields = as_months(merged(parts))
    try:
        array = (months_of if fields.monthly else days_of)(fields, request)
    except InputError as error:
        raise InputError(f"{request.place}: {error}") from None
    if fields.doubt:
        logging.getLogger(__name__).warning(f"{request.place}: {fields.doubt}")
    return array


def as_months(fields: Fields) -> Fields:
    """cfgrib dates a monthly mean by the hours to its end, and pads its steps with gaps."""
    there = ~np.isnan(fields.values).all(axis=1)
    end, calendar = fields.end[there], fields.calendar
    if (
        not end.size
        or (fields.begin < fields.end).any()
        or (fields.end - fields.start).min() < MONTH
    ):
        return fields
    if (first_minute(month := month_of(end, calendar), calendar) != end).any():
        return fields
    rows = {name: getattr(fields, name)[there] for name in ("values", "start", "member")}
    return replace(fields, begin=first_minute(month - 1, calendar), end=end, **rows)


def months_of(fields: Fields, request: Request) -> xr.DataArray:
    """Each month of a longer span gets that span's mean."""
    spec, calendar, yearly = request.spec, fields.calendar, KINDS[request.kind].by_season
    if "lead_days" in spec or request.lead_days != 1:
        raise InputError("it holds months, so `lead_days` picks none. Use `lead_months` instead.")
    for name, harmless in (("day_ends", 24), ("accumulation", "step")):
        if spec.get(name, harmless) != harmless:
            raise InputError(f"it holds months, for which `{name}` has no meaning. Remove that.")
    first, after = (nearest_month(side, calendar) for side in (fields.begin, fields.end))
    ahead = first - nearest_month(fields.start, calendar)
    keep = ~np.isnan(fields.values).all(axis=1)
    keep |= bool(request.among) or not keep.any()
    if (lead := spec.get("lead_months")) is not None:
        once_a_year = yearly and is_once_a_year(fields.start, calendar)
        if not (keep := keep & (ahead >= lead if once_a_year else ahead == lead)).any():
            raise InputError(f"its leads are {listed(np.unique(ahead))}. Change `lead_months`.")
    values, counts = fields.values, (after - first) * keep
    if counts.max() > 12:
        raise InputError(f"a value covers {counts.max()} months. Give seasons, months or days.")
    if counts.max() > 1:
        if not yearly:
            raise InputError("its values are of whole seasons, for a study of kind `seasonal`.")
        units = units_in_force({"units": fields.units}, request)
        if amount_of(units, request.variable):
            values = values * DAY / (fields.end - fields.begin)[:, None]
            fields = replace(fields, units=f"{units}/day")
        months = listed(np.arange(first[0], after[0]) % 12 + 1)
        logging.getLogger(__name__).warning(
            f"{request.place}: each value is of the months {months} together, and each of them "
            "gets its mean. Give the study just that season."
        )
    rows = np.repeat(np.arange(len(counts)), counts)
    month = first[rows] + np.arange(len(rows)) - np.repeat(counts.cumsum() - counts, counts)
    members = fields.member[rows]
    if len(np.unique([month, members], axis=1).T) < len(rows):
        if not is_once_a_year(fields.start[rows], calendar):
            raise InputError(
                f"it forecasts each month at several leads ({listed(np.unique(ahead))}). Choose "
                "one with `lead_months`, where 0 is the month of the start."
            )
        members = lagged_members(fields.start[rows], members, calendar, yearly=yearly)
    return laid_out(fields, first_minute(month, calendar) // DAY, members, values[rows])


def days_of(fields: Fields, request: Request) -> xr.DataArray:
    spec, day_ends = request.spec, request.spec.get("day_ends", 24)
    new = np.append(True, (np.diff(fields.start) != 0) | (np.diff(fields.member) != 0))
    start, number = fields.start[new], fields.member[new]
    spans = Spans(fields.values, fields.begin, fields.end, np.cumsum(new) - 1, fields.calendar)
    if "lead_months" in spec and "source" not in spec:
        raise InputError("it holds days, so `lead_months` picks none. Use `lead_days` instead.")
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
        lone = len(hours) == 1 and hours[0, 0] == hours[0, 1] and not hours[0, 0] % 24
        raise InputError(
            f"its fields cover the forecast hours {steps}, which make no {wanted} that ends at "
            f"hour {day_ends:g}. Fetch every step of that day, or change `lead_days` or `day_ends`."
            + (" If each is of the day that ends then, set `accumulation: step`." if lone else "")
        )
    return laid_out(fields, day[keep], members[keep], values[keep])


def overlapping(fields: Fields) -> bool:
    """Whether any forecast reaches beyond the next start by a day or more."""
    starts = np.unique(fields.start)
    following = np.append(starts[1:], np.inf)[np.searchsorted(starts, fields.start)]
    return bool((fields.end >= following + DAY).any())


def first_day_stamps(at_once: Floats, starts: int) -> str:
    """Whether daily leads mark the start or the end of their days, by the values at lead 0."""
    if np.nan_to_num(at_once).any():
        return "start"
    if starts < TELLING_STARTS and not np.isnan(at_once).all():
        raise InputError(
            "its values at lead 0 are 0, so they may be of a dry first day or of no time at all. "
            "Set `stamps: start` for the first, or `stamps: end` for the second."
        )
    return "end"


def covered(
    spans: Spans, fields: Fields, request: Request, *, forecast: bool
) -> tuple[Spans, float | None]:
    """The span that each value stands for; and, for amounts of rain, mm in their unit."""
    spec, rain = request.spec, request.traits.dry_days
    units = units_in_force({"units": fields.units}, request)
    mm = amount_of(units, request.variable)
    same_run, unstated = np.diff(spans.run) == 0, spans.begin == spans.end
    accumulation, stamps = spec.get("accumulation"), spec.get("stamps")
    if rain and not mm and accumulation not in (None, "step"):
        raise InputError("`accumulation` is for amounts of rain, such as mm or m. Remove it.")
    ahead = spans.end - fields.start
    at_once = spans.values[(ahead == 0) & unstated]  # what a total since the start cannot have
    # ECMWF's rain in metres may be a running total whatever span its fields state.
    if mm and not accumulation and (unstated.all() or mm in OF_ECMWF):
        rises, falls = changes(spans.values, same_run)
        running = is_running_total(rises, falls) or (unstated.all() and not falls and not stamps)
        if running and not (at_once * mm > PACKING_MM).any():
            accumulation = "run"
        elif running and rises >= TELLING_RISES:
            raise InputError(
                "the rain grows like a total since the start, but is not 0 at the start. Set "
                "`accumulation` to `run` if it is such a total, or else to `step`."
            )
    if mm and accumulation not in (None, "step"):
        begin = fields.start
        if accumulation == "daily":
            begin = (spans.end - 1) // DAY * DAY
        elif accumulation != "run":
            begin = spans.end - 1 - (spans.end - 1 - begin) % (int(accumulation or 0) * HOUR)
        spans = replace(spans, begin=np.maximum(begin, fields.start))
    elif unstated.all() or accumulation == "step":
        steps = np.diff(spans.end)[same_run] if forecast else np.diff(np.unique(spans.end))
        step = usual_step(steps.astype(np.int64))
        if not step and (accumulation or stamps or fields.means) and not (ahead % DAY).any():
            step = DAY
        if mm and not accumulation:
            check_every_hour(step, mm)
        if mm and rain and not accumulation:
            check_buckets(spans.values, ahead, same_run, step)
        if request.variable == "tas" and step >= DAY and not (stamps or fields.means):
            raise InputError(
                "one temperature a day is no daily mean. Fetch several steps a day, or set "
                "`stamps` if each value is the mean of a day."
            )
        if step == DAY and not stamps and (ahead % DAY == DAY // 2).all():
            stamps = "middle"
        elif step == DAY and not stamps and (mm or fields.means):
            stamps = first_day_stamps(at_once, len(np.unique(fields.start)))
        elif fields.dated and not (stamps or rain or REDUCERS.get(request.variable)):
            stamps = "start" if ahead.min() == 0 else None  # readings from midnight on
        stamps = stamps or ("end" if forecast or rain else "start")
        end = spans.end + round(step * AFTER_STAMP[stamps])
        spans, stamps = replace(spans, begin=end - step, end=end), None
    if stamps not in (None, "end"):
        raise InputError(
            "its values end at their steps, as totals so far or over stated spans. Remove "
            "`stamps`, or add `accumulation: step`."
        )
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
