"""GRIB files, read message by message with ecCodes so that one field at most is in memory."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import eccodes
import numpy as np
import xarray as xr

from biasflow.errors import InputError, listed, unknown
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.cells import Stencils
from biasflow.inputs.readers.fields import Fields
from biasflow.inputs.readers.forecasts import forecast_days
from biasflow.inputs.readers.masks import Masker
from biasflow.inputs.readers.spans import DAY
from biasflow.series.dates import CALENDARS
from biasflow.space.interpolation import Grid, RegularGrid
from biasflow.space.irregular_grids import CurvedGrid, ReducedGrid

SHORT_NAMES = {
    "pr": ("tp", "prate", "tprate", "mtpr", "avg_tprate"),
    "tas": ("2t", "avg_2t", "mean2t24"),
    "tasmax": ("mx2t", "mx2t3", "mx2t6", "mx2t24", "tmax"),
    "tasmin": ("mn2t", "mn2t3", "mn2t6", "mn2t24", "tmin"),
    "hurs": ("2r",),
    "huss": ("2sh",),
    "sfcWind": ("10si",),
    "rsds": ("ssrd", "dswrf", "sdswrf", "avg_sdswrf", "msdwswrf"),
}
# The step types of ERA5's monthly means.
MONTHLY_MEANS = ("avgad", "avgas", "avgfc", "avgid", "avgua")


def read_grib(request: Request) -> xr.DataArray:
    """The daily or monthly values of GRIB files at the stations."""
    return forecast_days(read_fields(request), request)


def read_fields(request: Request) -> dict[str, Fields]:
    """Each file's fields of the wanted variable at the stations, step by step."""
    spec = request.spec
    wanted = (spec["variable"],) if "variable" in spec else SHORT_NAMES.get(request.variable, ())
    level = spec.get("level")
    if CALENDARS.get(spec.get("calendar", "standard")) != "standard":
        raise InputError(f"{request.place} is GRIB, whose dates are real ones. Remove `calendar`.")
    stencils: dict[str, Stencils] = {}
    present: set[str] = set()
    parts = {}
    for file in spec["files"]:
        found: dict[str, list[Any]] = {}
        kinds, maskers = {}, {}
        for message in messages(file):
            present.add(name := eccodes.codes_get(message, "shortName"))
            if name in wanted and (level is None or level == eccodes.codes_get(message, "level")):
                if name not in kinds:
                    kinds[name] = kind_of(message)
                    maskers[name] = Masker(request, file, {"units": kinds[name][0]})
                grid = eccodes.codes_get(message, "md5GridSection")
                if grid not in stencils:
                    stencils[grid] = Stencils(grid_of(message, file), request, file)
                values = stencils[grid].interpolate(values_of(message).take, maskers[name])
                found.setdefault(name, []).append((values, *keys_of(message, kinds[name][1])))
        if first := next((name for name in wanted if name in found), None):
            values, start, member, begin, end = map(np.array, zip(*found[first], strict=True))
            parts[file] = Fields(values, start, member, begin, end, kinds[first][0])
    if not parts and present & set(wanted):
        raise InputError(f"{request.place} has no such field at level {level:g}. Change `level`.")
    if not parts:
        wrong = unknown("variable", wanted[0], present)
        raise InputError(f"{request.place}: {wrong} Name the one to read with `variable`.")
    return parts


def messages(file: str) -> Iterator[Any]:
    with Path(file).open("rb") as stream:
        count = 0
        try:
            while (message := eccodes.codes_grib_new_from_file(stream)) is not None:
                try:
                    count += 1
                    yield message
                finally:
                    eccodes.codes_release(message)
        except eccodes.CodesInternalError as error:
            raise InputError(
                f"{file} cannot be read as GRIB after message {count} ({error}). Fetch it again."
            ) from error
    if not count:
        raise InputError(f"{file} holds no GRIB message. Fetch it again.")


def kind_of(message: Any) -> tuple[str, bool]:
    """A field's units, and whether it is the mean of a month."""
    units, step_type = (eccodes.codes_get(message, key) for key in ("units", "stepType"))
    _, _, begin, end = keys_of(message, monthly=False)
    monthly = bool(eccodes.codes_is_defined(message, "verifyingMonth"))
    monthly |= step_type in MONTHLY_MEANS or (step_type == "avg" and end - begin >= 28 * DAY)
    return "m/day" if monthly and units == "m" else units, monthly


def keys_of(message: Any, monthly: bool) -> tuple[int, int, int, int]:
    """The start, member, and beginning and end of the span, with times in minutes."""

    def get(key: str) -> int:
        defined = eccodes.codes_is_defined(message, key)
        return eccodes.codes_get_long(message, key) if defined else 0

    start = minute_of(get("dataDate"), get("dataTime"))
    member = get("number")
    eccodes.codes_set(message, "stepUnits", "m")
    begin, end = start + get("startStep"), start + get("endStep")
    if monthly:
        middle = datetime(1970, 1, 1) + timedelta(minutes=(begin + end) // 2)
        month = get("verifyingMonth") or middle.year * 100 + middle.month
        following = month + 1 if month % 100 < 12 else month + 89
        begin, end = (minute_of(each * 100 + 1, 0) for each in (month, following))
    return start, member, begin, end


def minute_of(date: int, clock: int) -> int:
    """From numbers such as 20070505 and 1200."""
    moment = datetime(date // 10000, date // 100 % 100, date % 100, *divmod(clock, 100))
    return (moment - datetime(1970, 1, 1)) // timedelta(minutes=1)


def values_of(message: Any) -> np.ndarray:
    eccodes.codes_set(message, "missingValue", 1e30)  # which `Masker` takes as masked
    return eccodes.codes_get_values(message)


def grid_of(message: Any, file: str) -> Grid:
    kind = eccodes.codes_get(message, "gridType")
    known = ("regular", "reduced", "rotated", "lambert", "polar", "mercator")
    if not kind.startswith(known) or kind == "reduced_rotated_gg":
        raise InputError(
            f"{file} has a grid of type {kind}, which is not among those read ({listed(known)}). "
            "Ask the provider for a latitude-longitude grid."
        )
    lon, lat = (eccodes.codes_get_array(message, key) for key in ("longitudes", "latitudes"))
    if kind.startswith("reduced"):
        return ReducedGrid(lon, lat)
    shape = [eccodes.codes_get_long(message, key) for key in ("Nj", "Ni")]
    by_columns = eccodes.codes_get_long(message, "jPointsAreConsecutive")
    lon, lat = (each.reshape(shape[::-1] if by_columns else shape) for each in (lon, lat))
    if (lon == lon[:1]).all() and (lat == lat[:, :1]).all():
        return RegularGrid(lon[0], lat[:, 0])
    return CurvedGrid(lon, lat)
