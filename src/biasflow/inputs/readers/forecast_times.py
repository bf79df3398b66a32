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
from biasflow.inputs.readers.spans import (
    DAY,
    HOUR,
    MONTH,
    first_minute,
    month_of,
    nearest_month,
    usual_step,
)
from biasflow.inputs.readers.times import bounds_of, minutes_in, raw_bounds
from biasflow.series.dates import Integers
from biasflow.series.kinds import KINDS

MINUTES = {"sec": 1 / 60, "min": 1, "hou": HOUR, "h": HOUR, "day": DAY, "d": DAY, "nan": 1 / 60e9}

RANGE = re.compile(r"\d+(-\d+)?")  # of hours
LONGEST = 100 * 365 * DAY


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
    marks = {str(n): c.attrs for n, c in field.coords.items() if n not in (start, lead)}
    times = [name for name in marks if name.lower() in VALID or marks[name].get("axis") == "T"]
    times += [name for name in marks if marks[name].get("standard_name") == "time"]
    times += [n for n in marks if n in field.dims and " since " in str(marks[n].get("units"))]
    if not start and {"time", "valid_time"} <= set(times) and not field["time"].ndim:
        start = "time"  # as cfgrib names them
    valid = min(times, key=lambda name: name == "time", default=None)
    if lead and (lead in field.dims or (not field[lead].ndim and lead.lower() in MONTH_NUMBERS)):
        dates = times or [name for name in marks if " since " in str(marks[name].get("units"))]
        plain = next((name for name in dates if name.lower() != "valid_time"), None)
        if start or not plain or lead in field[plain].dims or spec.get("time_is") == "valid":
            return Clocks(start, lead, valid or plain)
        return Clocks(plain, lead, valid if valid != plain else None, "time_is" not in spec)
    clocks = Clocks(start, lead, valid)
    asked = kind.forecast or "lead_days" in spec or "lead_months" in spec
    one_start = asked and start and not field[start].ndim
    if start and lead and not field[lead].ndim and field[start].ndim < 2:
        return clocks if field[lead].values or one_start else None
    if not valid:
        return None
    dims = field[valid].dims
    table = start and dims and len({*dims, *field[start].dims}) > 1
    end_to_end = asked and start and len(np.unique(field[start])) < field[start].size
    by_lead = asked and lead and not start and len(np.unique(field[lead])) > 1
    if one_start or table or end_to_end or by_lead or (dims and has_buckets(field[valid], dataset)):
        return clocks
    bounds = kind.by_season and bounds_of(field[valid], dataset, request, request.place)
    return clocks if bounds and np.median(bounds[1] - bounds[0]) > 32 * DAY else None


def has_buckets(valid: xr.DataArray, dataset: xr.Dataset) -> bool:
    """Whether some of its spans may share a beginning."""
    if (sides := raw_bounds(valid, dataset)) is None:
        return "stepRange" in valid.coords and valid["stepRange"].ndim > 0
    spans = np.unique(sides[sides[:, 0] < sides[:, 1]], axis=0)
    return len(np.unique(spans[:, 0])) < len(spans)


def timed(
    field: xr.DataArray, clocks: Clocks, dataset: xr.Dataset, request: Request, file: str
) -> tuple[xr.DataArray, Timing]:
    """The field with the dimensions `time` and `step`, as far as it has them, and their times."""
    table = Timetable(field, clocks, dataset, request, file)
    doubt = ""
    if clocks.valid and (bounds := bounds_of(field[clocks.valid], dataset, request, file)):
        start, begin, end = table.by_bounds(*bounds)
    elif table.unit == "mon":
        start, begin, end = table.by_months()
    else:
        start, begin, end = table.by_steps()
        if not table.unit and (begin == end).all():
            begin, end, doubt = of_valid_times(start, end, table.calendar, request)
    if clocks.assumed:
        doubt = (
            f"its `{clocks.start}` is taken for the start of each forecast. Confirm that with "
            "`time_is: start`, or set `time_is: valid` if it is the date that is forecast."
        )
    old = (*clocks, "time", "step")
    gone = [n for n, each in field.coords.items() if n in old or set(each.dims) & set(table.sizes)]
    field = field.drop_vars(gone).rename(dict(zip(table.sizes, ("time", "step"), strict=False)))
    return field, Timing(start, begin, end, table.calendar, doubt, None in clocks[:2])


class Timetable:
    """A field's coordinates of time, each spread over the one or two dimensions of them all.

    Each `by_` method gives the start, and the beginning and end of the span, in minutes.
    """

    def __init__(
        self, field: xr.DataArray, clocks: Clocks, dataset: xr.Dataset, request: Request, file: str
    ) -> None:
        self.field, self.dataset, self.request, self.file = field, dataset, request, file
        self.start, self.lead, self.valid, _ = clocks
        names = filter(None, (self.start, self.valid, self.lead))
        self.sizes = {dim: size for name in names for dim, size in field[name].sizes.items()}
        if len(self.sizes) > 2 or not (self.start or self.valid):
            raise InputError(
                f"{file}: cannot tell when the forecasts of {field.name} start. Give the file a "
                "coordinate forecast_reference_time, and one axis of leads or of valid times."
            )
        if not field.size:
            raise InputError(f"{file}: {field.name} has no values. Fetch it again.")
        if (meant := request.spec.get("time_is")) and not getattr(clocks, meant):
            raise InputError(f"{file} marks its dates as no {meant} times. Remove `time_is`.")
        self.calendar = minutes_in(field[self.start or self.valid], request, file)[1]
        self.ranges = "stepRange" if "stepRange" in field.coords else None
        if self.lead and field[self.lead].dtype.kind not in "fiu":
            self.ranges, self.lead = self.lead, None
            if not all(RANGE.fullmatch(str(text)) for text in field[self.ranges].values.ravel()):
                raise InputError(f"{file}: its leads, `{self.ranges}`, are text. Give numbers.")
        known = bool(self.ranges or (self.start and self.valid))
        self.unit = lead_unit(field[self.lead], clocks, known, request, file) if self.lead else ""

    def spread(self, name: str | None, values: np.ndarray, scale: float = 1) -> Integers:
        own = self.field[name]
        whole = xr.Variable(own.dims, np.reshape(values, own.shape)).set_dims(self.sizes).values
        return np.round(whole * float(scale)).astype(np.int64).reshape((*whole.shape, 1, 1)[:2])

    def minutes(self, name: str | None) -> Integers:
        return self.spread(name, minutes_in(self.field[name], self.request, self.file)[0])

    def ahead(self, side: int = -1) -> Integers | None:
        """The minutes from the start to the beginning (0) or end (-1) of each span, if stated.

        A converter may have kept GRIB's range of steps, such as "6-12".
        """
        field, name = self.field, ("startStep", "endStep")[side]
        if self.unit in MINUTES:
            if (sides := raw_bounds(field[self.lead], self.dataset)) is not None:
                return self.spread(self.lead, sides[:, side], MINUTES[self.unit])
            if side:
                return self.spread(self.lead, field[self.lead].values, MINUTES[self.unit])
        if name in field.coords:
            return self.spread(name, field[name].values, HOUR)
        if self.ranges:
            texts = field[self.ranges].values.astype(str).ravel().tolist()
            return self.spread(self.ranges, np.array([hour_of(t, side) for t in texts]), HOUR)
        own = str(field.attrs.get("GRIB_stepRange", field.attrs.get("stepRange", "")))
        end = None if side or "-" not in own else self.ahead()
        fits = end is not None and (end == hour_of(own, -1) * HOUR).all()  # else it is left over
        return np.full_like(end, hour_of(own, 0) * HOUR) if fits else None

    def by_bounds(self, first: Integers, last: Integers) -> tuple[Integers, Integers, Integers]:
        begin, end = self.spread(self.valid, first), self.spread(self.valid, last)
        if self.start:
            return self.minutes(self.start), begin, end
        if (ahead := self.ahead()) is not None:
            return self.minutes(self.valid) - ahead, begin, end
        return begin if (end - begin).min() >= MONTH else 0 * end + begin.min(), begin, end

    def by_months(self) -> tuple[Integers, Integers, Integers]:
        lead, calendar = self.field[self.lead], self.calendar
        known = bool(self.valid) and not (self.start and str(self.lead).lower() in MONTH_NUMBERS)
        ahead = self.spread(self.lead, months_ahead(lead, self.request, self.file, known=known))
        if known:
            month = month_of(self.minutes(self.valid), calendar)
            start = (
                self.minutes(self.start) if self.start else first_minute(month - ahead, calendar)
            )
        else:
            start = self.minutes(self.start)
            month = nearest_month(start, calendar) + ahead
        return start, first_minute(month, calendar), first_minute(month + 1, calendar)

    def by_steps(self) -> tuple[Integers, Integers, Integers]:
        ahead, before = self.ahead(), self.ahead(0)
        if self.start:
            start = self.minutes(self.start)
            end = self.minutes(self.valid) if ahead is None else start + ahead
        else:
            if ahead is None:
                raise InputError(f"{self.file} states no start. Add a forecast_reference_time.")
            end = self.minutes(self.valid)
            if (
                before is None
                and not (ahead % DAY).any()
                and self.request.spec.get("stamps") != "end"
            ):
                end = end // DAY * DAY + DAY * (ahead.min() > 0)  # it is the date of the day itself
            start = end - ahead
        return start, end if before is None else start + before, end


def hour_of(text: str, side: int) -> float:
    return float((re.findall(r"\d{1,6}", text) or [0])[side])


def lead_unit(lead: xr.DataArray, clocks: Clocks, known: bool, request: Request, file: str) -> str:
    """A key of `MINUTES`, or "mon". Empty where the leads are `known` without it."""
    stated = str(lead.attrs.get("units", "")).lower()[:3]
    stated = "mon" if str(lead.name).lower() in MONTH_NUMBERS else stated
    stated, asked = stated * (stated in (*MINUTES, "mon")), request.spec.get("lead_units", "")[:3]
    if stated and asked and MINUTES.get(stated) != MINUTES.get(asked):
        raise InputError(f"{file} states the units of its `{lead.name}`. Remove `lead_units`.")
    if not (stated or asked or known):
        more = (
            f"; and set `time_is` to `start` if its `{clocks.start}` is when a forecast starts, or "
            "to `valid` if it is the date that is forecast"
        )
        raise InputError(
            f"{file}: its leads, `{lead.name}`, have no units. Set `lead_units` to hours, days or "
            f"months{more if clocks.assumed else ''}."
        )
    if not (
        np.abs(lead.values.astype(float)) * MINUTES.get(stated or asked, MONTH) < LONGEST
    ).all() and (stated or asked):
        raise InputError(
            f"{file}: its leads, `{lead.name}`, have gaps or span centuries. Check it."
        )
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


def of_valid_times(
    start: Integers, valid: Integers, calendar: str, request: Request
) -> tuple[Integers, Integers, str]:
    """Months, and a season's days, are dated as in any series. Other days may be either way."""
    stamps, step = request.spec.get("stamps"), step_of(valid - start)
    if step_of(valid) >= MONTH and not 0 < step < MONTH - 3 * DAY:
        month = month_of(valid - (stamps == "end"), calendar)
        return first_minute(month, calendar), first_minute(month + 1, calendar), ""
    as_a_series = KINDS[request.kind].by_season and not (stamps or "accumulation" in request.spec)
    if as_a_series and step_of(valid) == DAY:
        return valid // DAY * DAY, valid // DAY * DAY + DAY, ""
    if step == DAY == (valid - start).min() and not stamps:
        doubt = (
            "each of its times is taken for the end of a day. Confirm that with `stamps: end`, or "
            "set `stamps: start` if it is the date of the day."
        )
        return valid, valid, doubt
    return valid, valid, ""


def step_of(minutes: np.ndarray) -> int:
    return usual_step(np.diff(np.unique(minutes)))
