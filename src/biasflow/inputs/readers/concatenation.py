"""One series from several files, which may overlap where they agree."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.spans import DAY, minutes_of, stamp_text, time_of, usual_step
from biasflow.inputs.readers.stated_units import units_in_force
from biasflow.inputs.readers.units import amount_of, spelled
from biasflow.series.dates import Dates, Mask
from biasflow.series.record import Floats

# Two packings of the same values differ by up to this share of the largest.
PACKING_SHARE = 1e-4


def joined(parts: Mapping[str, xr.DataArray], request: Request) -> xr.DataArray:
    """Join arrays, by file, along time and member. A gap in one is filled from another."""
    filled = {file: part for file, part in parts.items() if part.sizes["time"]}
    if len(filled) < 2:
        return next(iter((filled or parts).values()))
    files, arrays = list(filled), [part.transpose("time", ...) for part in filled.values()]
    stamps, calendars = zip(*(minutes_of(array["time"].values) for array in arrays), strict=True)
    check_alike(files, "calendars", list(calendars))
    check_alike(files, "units", [spelled(array.attrs.get("units", "none")) for array in arrays])
    check_alike(files, "dimensions", [", ".join(sorted(map(str, a.dims))) for a in arrays])
    steps = {file: usual_step(np.diff(each)) for file, each in zip(files, stamps, strict=True)}
    paces = {file: pace(step) for file, step in steps.items() if step}
    check_alike(list(paces), "steps", list(paces.values()))
    amounts = amount_of(units_in_force(arrays[0].attrs, request), request.variable)
    if amounts and set(paces.values()) <= {"months"}:
        means = ["mean over days" in array.attrs.get("cell_methods", "") for array in arrays]
        check_alike(files, "cell_methods", ["mean days" if each else "totals" for each in means])
    clocks = np.unique(np.concatenate(stamps) % DAY)
    if len(clocks) == 2 and all(len(np.unique(each % DAY)) == 1 < len(each) for each in stamps):
        stamps = tuple(each // DAY * DAY for each in stamps)  # days stamped at noon and midnight
    if "member" in arrays[0].coords:
        arrays = list(xr.align(*arrays, join="outer", exclude=["time"]))
    check_alike(files, "numbers of members", [str(a.sizes.get("member", 1)) for a in arrays])
    minutes = np.unique(np.concatenate(stamps))
    values = np.full((len(minutes), *arrays[0].shape[1:]), np.nan)
    source = np.zeros(len(minutes), dtype=int)
    rule, period = request.spec.get("duplicates"), request.spec.get("period")
    matters = np.full(len(minutes), rule is None)
    if period:
        dates = Dates.from_time(time_of(minutes, calendars[0]))
        year = dates.season_year(request.first_month(dates))
        matters &= (year >= period[0]) & (year <= period[1])
    doubted = np.zeros(len(minutes), bool)
    for number, (array, own) in enumerate(zip(arrays, stamps, strict=True)):
        rows, new = np.searchsorted(minutes, own), array.transpose(*arrays[0].dims).values
        if (twice := np.bincount(rows) > 1).any():
            when = stamp_text(minutes[twice.argmax()], calendars[0])
            raise InputError(f"{files[number]}: {when} occurs twice. Keep one value.")
        doubted[rows] |= disagree(values[rows], new)
        if (clash := np.flatnonzero(doubted & matters)).size:
            raise InputError(
                f"{files[source[clash[0]]]} and {files[number]} give different values for "
                f"{stamp_text(minutes[clash[0]], calendars[0])}. If they are of two models or "
                "runs, give each an entry of its own. If not, set `period` or `duplicates`."
            )
        yields = ~np.isnan(new) if rule == "last" else np.isnan(values[rows])
        values[rows] = np.where(yields, new, values[rows])
        source[rows] = number
    values[doubted & (rule not in ("first", "last"))] = np.nan
    coords = {name: coord for name, coord in arrays[0].coords.items() if "time" not in coord.dims}
    coords["time"] = time_of(minutes, calendars[0])
    return xr.DataArray(values, coords, arrays[0].dims, attrs=arrays[0].attrs)


def pace(step: int) -> str:
    return "hours" if step < DAY else "days" if step < 28 * DAY else "months"


def disagree(ours: Floats, theirs: Floats) -> Mask:
    """By row, whether both have values that differ by more than packing explains."""
    noise = PACKING_SHARE * np.fmax.reduce(np.abs(theirs), axis=None, initial=0)
    return np.any(np.abs(ours - theirs) > noise, axis=tuple(range(1, ours.ndim)))


def check_alike(files: list[str], what: str, found: list[str]) -> None:
    for file, each in zip(files, found, strict=True):
        if each != found[0]:
            raise InputError(
                f"{files[0]} and {file} have different {what} ({found[0]}; {each}). "
                "Narrow `path` to files of one kind."
            )
