"""The dates of a NetCDF variable: from its time axis and bounds, or else from its file."""

import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.sdsm import days_from
from biasflow.inputs.readers.spans import DAY, minutes_of, time_of
from biasflow.inputs.readers.tables.written_dates import written
from biasflow.series.dates import CALENDARS, Dates, Integers, Mask

OTHER_CALENDARS = {"360": "360_day", "365": "noleap", "366": "all_leap", "no_leap": "noleap"}
ZONE = re.compile(r"(:\d\d(?:\.\d*)?|-\d\d? ) ?(?:utc|gmt)? ?[-+]\d\d?(?::?\d\d)?$", re.IGNORECASE)
DATE_IN_NAME = re.compile(r"(?<!\d)((?:18|19|2[0-3])\d\d)([-_.]?)([01]\d)(?:\2([0-3]\d))?(?!\d)")
FIRST_DATE = ("time_coverage_start", "RangeBeginningDate", "BeginDate")


def with_time(
    field: xr.DataArray, dataset: xr.Dataset, request: Request, file: str
) -> xr.DataArray:
    """The field with a coordinate `time`, from `start`, its file's name or its attributes."""
    spec, count = request.spec, field.sizes.get("time", 1)
    if "time" in field.coords and "start" not in spec:
        return field
    if "time" in field.coords and " since " in str(field["time"].attrs.get("units")):
        raise InputError(f"{file} has dates of its own. Remove `start`.")
    texts = [Path(file).name, *(str(dataset.attrs.get(name, ""))[:10] for name in FIRST_DATE)]
    named = [{"".join(parts[:1] + parts[2:]) for parts in DATE_IN_NAME.findall(t)} for t in texts]
    dates = [each.pop() for each in named if len(each) == 1 == count]
    first = spec.get("start") or (
        f"{max(dates, key=len)}01"[:8] if dates else None
    )  # a day, or a month
    if first is None:
        raise InputError(
            f"{file}: {field.name} has no dates. Give a file of one day or month its date in its "
            "name, as in rain_19991231.nc; for a series of days, set `start`."
        )
    keys = days_from(first, count, spec.get("calendar", "standard"), file).key
    return field.assign_coords(time=keys if "time" in field.dims else keys[0])


def calendar_of(attrs: Mapping[Any, Any], request: Request, file: str) -> str:
    """The file's calendar, or else the study's."""
    asked = request.spec.get("calendar")
    name = str(attrs.get("calendar") or attrs.get("calendar_type") or asked or "standard").lower()
    name = OTHER_CALENDARS.get(name.strip(), name.strip().removesuffix("s"))
    if name not in CALENDARS:
        raise InputError(
            f"{file}: the calendar '{name}' cannot be read. Give its time axis a standard, "
            "Julian, 365-day, 366-day or 360-day calendar."
        )
    if asked and CALENDARS.get(asked) != CALENDARS[name]:
        raise InputError(f"{file} has the calendar {name}, not {asked}. Remove `calendar`.")
    return name


def minutes_in(time: xr.DataArray, request: Request, file: str) -> tuple[Integers, str]:
    """A coordinate of dates as one row of minutes, and its calendar."""
    units, name = str(time.attrs.get("units", "")), calendar_of(time.attrs, request, file)
    return minutes_of(decoded(time.values.ravel(), units, name, file))


def raw_bounds(axis: xr.DataArray, dataset: xr.Dataset) -> np.ndarray | None:
    """A row of two numbers for each value of a coordinate of times or leads."""
    names = [axis.attrs.get("bounds"), axis.attrs.get("climatology")]
    names += ["time_bnds", "time_bounds"] * (" since " in str(axis.attrs.get("units")))
    bounds = next((dataset.variables[each] for each in names if each in dataset.variables), None)
    if (
        bounds is None
        or bounds.size != 2 * axis.size
        or {bounds.dtype.kind, axis.dtype.kind} - set("fiu")
    ):
        return None
    sides = np.sort(bounds.values.reshape(-1, 2))
    # Bounds may have gaps, or have been left behind when the axis was changed.
    near = np.abs(sides.mean(axis=1) - axis.values.ravel()) <= 2 * np.ptp(sides, axis=1)
    return sides if near.all() else None


def bounds_of(
    time: xr.DataArray, dataset: xr.Dataset, request: Request, file: str
) -> tuple[Integers, Integers] | None:
    """The minutes at which each value's span begins and ends, if the file says."""
    if {"Ti", "Tf"} <= set(time.coords):  # the first and last day, in the layout of the IRI's CPT
        first, last = (minutes_in(time[name], request, file)[0] // DAY for name in ("Ti", "Tf"))
        return first * DAY, (last + 1) * DAY
    if (sides := raw_bounds(time, dataset)) is None:
        return None
    begin, end = (minutes_in(xr.DataArray(s, attrs=time.attrs), request, file)[0] for s in sides.T)
    return begin, end


def stamps_of(
    time: xr.DataArray, dataset: xr.Dataset, request: Request, file: str
) -> tuple[Any, dict[str, Any], Mask]:
    """The time stamps, moved into their spans where the file has bounds; and which to keep.

    Among values that cover spans, one of no length is a model's first state.
    """
    units, name = str(time.attrs.get("units", "")), calendar_of(time.attrs, request, file)
    stamps = decoded(np.atleast_1d(time.values), units, name, file)
    bounds = bounds_of(time, dataset, request, file)
    if bounds is None or not (keep := bounds[0] < bounds[1]).any():
        return stamps, {}, np.ones(len(stamps), bool)
    stamps, (begin, end) = stamps[keep], (side[keep] for side in bounds)
    minutes, calendar = minutes_of(stamps)
    steps, days = np.diff(minutes), float(np.median(end - begin)) / DAY
    if steps.size and 0 < steps.min() < DAY:
        fits = (end - begin == steps.min()).all()
        return (time_of(end, calendar), {"stamps": "end"}, keep) if fits else (stamps, {}, keep)
    if 1.5 < days < 26 or days > 32:
        raise InputError(
            f"{file}: by its time bounds each value covers {days:g} days. Give daily or monthly "
            "values; a study of kind `seasonal` takes whole seasons too."
        )
    late = (minutes == end) & (end % DAY == 0)
    return time_of(np.where(late | (days >= 26), (begin + end) // 2, minutes), calendar), {}, keep


def decoded(numbers: np.ndarray, units: str, calendar: str, file: str) -> Any:
    """Stamps on the file's own clock, whatever its time zone."""
    try:
        if not numbers.size or (numbers.dtype.kind == "f" and not np.isfinite(numbers).all()):
            raise ValueError("it is empty or has gaps")
        if numbers.dtype.kind not in "fiu" or " since " not in units.lower():
            return as_written(numbers, CALENDARS[calendar])
        step, origin = re.split(
            " since ", ZONE.sub(r"\1", units.strip()).strip(), flags=re.IGNORECASE
        )
        if step.lower().startswith("month"):  # whole months, whatever their length
            first = Dates.from_time(decoded(np.zeros(1), f"days since {origin}", calendar, file))
            passed = np.floor(numbers + 1e-3).astype(int)
            year, month = np.divmod(first.year * 12 + first.month - 1 + passed, 12)
            return Dates(year, month + 1, np.ones_like(year), first.calendar).to_time()
        attrs = {"units": f"{step.lower()} since {origin}", "calendar": calendar}
        with warnings.catch_warnings(action="ignore"):
            return xr.decode_cf(xr.Dataset({"stamps": ("n", numbers, attrs)}))["stamps"].values
    except (ValueError, OverflowError, TypeError) as error:
        raise InputError(
            f"{file}: its time axis (units '{units}', calendar {calendar}) holds no dates. Give "
            "it CF units such as 'days since 1950-01-01'; or, for a series of days without "
            "units, set `start` to the first."
        ) from error


def as_written(values: np.ndarray, calendar: str) -> Any:
    """From 20000131, 200001, 2000013106, "2000-01-31", or CDO's 20000131.25."""
    keys, minutes = [], []
    for value in values.tolist():
        whole, part = divmod(value, 1) if isinstance(value, float) else (value, 0)
        text = whole.decode() if isinstance(whole, bytes) else str(whole).removesuffix(".0")
        date = written(text.strip(), "1899-12-30") if len(text) > 5 else None
        if date is None or not date.settled:
            raise ValueError(f"{text} is no date")
        year, month, day = (int(each or 1) for each in date.parts)
        keys.append((year * 100 + month) * 100 + day)
        minutes.append(date.seconds // 60 + round(part * DAY))
    dates = Dates.from_keys(np.array(keys), calendar)
    if not dates.exists.all():
        raise ValueError("the calendar lacks a date")
    return time_of(dates.ordinal * DAY + np.array(minutes), calendar)
