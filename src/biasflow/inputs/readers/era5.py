"""What ERA5's rain in metres is an amount of. Its files do not say, so their history must."""

import logging
import re
from typing import Any

import numpy as np
import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.units import Unit, unit_of
from biasflow.series.record import mean

# Operators of CDO and NCO, as words of a command and not of a file's name.
OPERATOR = r"(?<![\w/.])-?({})(?![\w./])"
TO_TOTALS = re.compile(OPERATOR.format("monsum|muldpm"))
ARITHMETIC = re.compile(OPERATOR.format(r"(day|mon|timsel)(sum|mean|avg)|mulc?|a?expr|ncap2|ncra"))
WETTEST_MEAN = 0.03  # m a day; no station's mean is higher


def era5_marks(field: xr.DataArray, dataset: xr.Dataset) -> dict[str, Any]:
    """`era5` if the values are as ECMWF delivered them; `ecmwf`, the history, if they once were."""
    history = str(dataset.attrs.get("history", ""))
    converted = "grib_to_netcdf" in history or "cfgrib" in history
    delivered = "expver" in field.coords and field["expver"].ndim > 0
    delivered |= "grib_to_netcdf" in history.partition("\n")[0] and "scale_factor" in field.encoding
    delivered |= "grib_to_netcdf" in history and bool(re.search(r"\b(cdo|ncks|ncrcat) ", history))
    if not (delivered or converted or field.name in ("tp", "ssrd")):
        return {}
    changed = TO_TOTALS.search(history) or ARITHMETIC.search(history)
    return {"era5": delivered and not changed, "ecmwf": history}


def monthly_units(array: xr.DataArray, request: Request) -> str | None:
    """The units of monthly rain that ECMWF marks "m", which it uses for the mean of a day."""
    units = request.spec.get("units", array.attrs.get("units", ""))
    if "ecmwf" not in array.attrs or unit_of(units) != Unit("m") or "factor" in request.spec:
        return None
    history = array.attrs["ecmwf"]
    if array.attrs["era5"]:
        return "m/day"
    if TO_TOTALS.search(history) or np.any(mean(array.values, axis=0) > WETTEST_MEAN):
        return "m/month"
    if ARITHMETIC.search(history):
        raise InputError(
            "its history shows that ERA5's rain was recomputed, so 'm' may be per hour, day or "
            "month. Set `units` to m/h, m/day or m/month."
        )
    logging.getLogger(__name__).warning(
        f"{request.place}: monthly rain in 'm' is read as metres a day, as ERA5 gives it. Set "
        "`units` to m/day to confirm that, or to m/month if these are totals."
    )
    return "m/day"
