"""The fields of forecasts, from any format: joined, given members, and laid out by date."""

from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.inputs.readers.concatenation import check_alike, disagree
from biasflow.inputs.readers.spans import (
    DAY,
    HOUR,
    MONTH,
    stamp_text,
    time_of,
)
from biasflow.inputs.readers.units import spelled
from biasflow.series.dates import Dates, Integers
from biasflow.series.record import Floats

# The lagged starts of one seasonal forecast lie within this many days.
WIDEST_LAG_DAYS = 45


@dataclass(frozen=True, eq=False)
class Fields:
    """The fields of a file at the stations, one to a row, with times in minutes.

    `begin` equals `end` where the file does not say what span a field covers.
    """

    values: Floats
    start: Integers
    member: Integers
    begin: Integers
    end: Integers
    units: str
    calendar: str = "standard"
    doubt: str = ""  # what was taken for granted about its times
    dated: bool = False  # its file has valid times, as a series has
    means: bool = False  # one value a day is the mean of that day
    names: dict[int, str] = field(default_factory=dict)  # of the members

    @property
    def monthly(self) -> bool:
        return bool((self.end - self.begin).min() >= MONTH) and not self.running

    @property
    def running(self) -> bool:
        """Whether spans of one forecast share their beginning."""
        spans = np.unique([self.start, self.begin, self.end], axis=1)
        return np.unique(spans[:2], axis=1).shape[1] < spans.shape[1]


def merged(parts: dict[str, Fields]) -> Fields:
    """All files' fields in the order of start, member and time, each field once."""
    files, each = list(parts), list(parts.values())
    check_alike(files, "units", [spelled(part.units) for part in each])
    check_alike(files, "calendars", [part.calendar for part in each])
    check_alike(files, "steps", ["months" if part.monthly else "hours" for part in each])
    names = {number: name for part in each for number, name in part.names.items()}
    for file, part in parts.items():
        if part.names.items() - names.items():
            raise InputError(f"{file} lists its members in another order. Give them numbers.")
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
    times = {"start": start, "begin": begin, "end": end}
    return replace(each[0], values=values[new], member=member, names=names, **times)


def is_once_a_year(start: Integers, calendar: str) -> bool:
    days = np.unique(Dates.from_time(time_of(np.unique(start), calendar)).day_of_year)
    return bool(365 - np.diff(days, append=days[0] + 365).max() <= WIDEST_LAG_DAYS)


def lagged_members(start: Integers, number: Integers, calendar: str, *, yearly: bool) -> np.ndarray:
    """A label for each forecast that is the same from day to day, or from year to year.

    It is the member's number if that is enough, else text such as "1008T06" or "T12-003".
    """
    moments = [f"T{minute // HOUR:02d}" for minute in (start % DAY).tolist()]
    if yearly:
        dates = Dates.from_time(time_of(start, calendar))
        if not is_once_a_year(start, calendar):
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
    elif fields.names:
        array = array.assign_coords(
            member_name=("member", [fields.names.get(n, str(n)) for n in members])
        )
    return array if len(members) > 1 else array.isel(member=0, drop=True)
