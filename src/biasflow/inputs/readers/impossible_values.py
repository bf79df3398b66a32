"""Values that cannot be true become gaps, and are counted for the quality table."""

import json

import numpy as np
import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.readers.units import LINEAR, MM, PER_DAY, unit_of
from biasflow.series.dates import Dates
from biasflow.series.record import Floats
from biasflow.series.variables import VARIABLES

# Packing leaves negative rain this small (mm/day). Anything lower is no measurement.
ROUNDING_OF_RAIN = 0.01
# The run stops at these shares of impossible values, unless they are fewer than `FEW_VALUES`.
SHARE_OF_INPUT, SHARE_OF_STATION, FEW_VALUES = 0.1, 0.25, 10
ATTRIBUTE = "values_set_missing"


Removal = tuple[str, str, int, str, str]  # station, check, count, and the first's date and value


def screened(
    values: Floats, variable: str, dates: Dates, stations: list[str]
) -> tuple[Floats, list[Removal]]:
    """Values of (time, station, ...) without the impossible ones, and what was removed."""
    own = VARIABLES[variable]
    low, high = own.possible
    faults = {"impossible": (values < low) | (values > high)}
    if own.dry_days:
        faults = {"negative": values < -ROUNDING_OF_RAIN, "impossible": values > high}
    found = []
    for check, wrong in faults.items():
        for column in np.flatnonzero(wrong.any(axis=0).reshape(len(stations), -1).any(axis=1)):
            bad = values[:, column][wrong[:, column]]
            first = dates.text(int(np.argwhere(wrong[:, column])[0, 0]))
            found.append((stations[column], check, len(bad), first, f"{bad[0]:.6g}"))
    for wrong in faults.values() if found else ():
        values = np.where(wrong, np.nan, values)
    return values.clip(*own.bounds) if own.bounds[0] > -np.inf else values, found


def check_share(written: Floats, kept: Floats, stations: list[str]) -> None:
    """Where many values are impossible, the units are wrong, and so are the possible ones.

    One station stops the run only if its impossible values are too varied to be a code.
    """
    there = ~np.isnan(written)
    wrong = there & np.isnan(kept)
    count, total = int(wrong.sum()), int(there.sum())
    if 0 < count == total or count >= max(FEW_VALUES, SHARE_OF_INPUT * total):
        values, counts = np.unique(written[wrong], return_counts=True)
        which = "every value is" if count == total else f"{count / total:.0%} of the values are"
        raise InputError(f"{which} impossible, such as {values[counts.argmax()]:g}.")
    for column, station in enumerate(stations if count >= FEW_VALUES else ()):
        bad = written[:, column][wrong[:, column]]
        share = len(bad) / max(there[:, column].sum(), 1)
        if SHARE_OF_STATION <= share < 1 and len(np.unique(bad)) >= FEW_VALUES:
            raise InputError(
                f"{share:.0%} of the values of station {station} are impossible, such as "
                f"{bad[0]:g}."
            )


def possible_range(variable: str, units: str, factor: float) -> tuple[float, float]:
    """In a file's own numbers. It is wide for rain, whose step is not yet known."""
    unit = unit_of(units)
    if unit is None or not unit.suits(variable):
        return -np.inf, np.inf
    if VARIABLES[variable].dry_days:
        size = MM[unit.base] * PER_DAY.get(unit.per or "", 1) * unit.scale * factor
        return -1 / size, VARIABLES[variable].possible[1] * (
            1 if unit.per in PER_DAY else 31
        ) / size
    offset, size = LINEAR[unit.name]
    size /= 31 if unit.per == "month" else 1
    low, high = (
        (end / size - offset) / (unit.scale * factor) for end in VARIABLES[variable].possible
    )
    return low, high


def set_missing(array: xr.DataArray) -> list[Removal]:
    """What ingest removed."""
    return [tuple(row) for row in json.loads(array.attrs.get(ATTRIBUTE, "[]"))]
