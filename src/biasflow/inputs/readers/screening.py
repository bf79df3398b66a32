"""Values that cannot be true become gaps, and are counted for the quality table."""

import json

import numpy as np
import xarray as xr

from biasflow.series.dates import Dates
from biasflow.series.record import Floats

# Packing leaves negative rain this small (mm/day). Anything lower is no measurement.
ROUNDING_OF_RAIN = 0.01
# A little beyond the world records: 1825 mm in a day, -89.2 and 56.7 degC.
MOST_RAIN = 2000.0
TEMPERATURES = (-95.0, 65.0)
ATTRIBUTE = "values_set_missing"


def screened(
    values: Floats, variable: str, dates: Dates, stations: list[str]
) -> tuple[Floats, dict[str, str]]:
    """Values of (time, station, ...) without the impossible ones, and an attribute about those."""
    if variable == "pr":
        faults = {"negative": values < -ROUNDING_OF_RAIN, "impossible": values > MOST_RAIN}
    else:
        faults = {"impossible": (values < TEMPERATURES[0]) | (values > TEMPERATURES[1])}
    found = []
    for check, wrong in faults.items():
        for column in np.flatnonzero(wrong.any(axis=0).reshape(len(stations), -1).any(axis=1)):
            bad = values[:, column][wrong[:, column]]
            first = dates.text(int(np.argwhere(wrong[:, column])[0, 0]))
            found.append([stations[column], check, len(bad), first, f"{bad[0]:.6g}"])
    for wrong in faults.values() if found else ():
        values = np.where(wrong, np.nan, values)
    attrs = {ATTRIBUTE: json.dumps(found)} if found else {}
    return np.maximum(values, 0) if variable == "pr" else values, attrs


def set_missing(array: xr.DataArray) -> list[tuple[str, str, int, str, str]]:
    """What `screened` removed: station, check, count, and the first one's date and value."""
    return [tuple(row) for row in json.loads(array.attrs.get(ATTRIBUTE, "[]"))]
