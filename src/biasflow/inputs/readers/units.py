"""Units of files, to mm/day or degC."""

import re

import numpy as np

from biasflow.errors import InputError
from biasflow.series.dates import Dates
from biasflow.series.record import Floats

MM = {"mm": 1.0, "kg/m2": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "inch": 25.4, "inches": 25.4}
PER_DAY = {"s": 86400.0, "sec": 86400.0, "h": 24.0, "hr": 24.0, "hour": 24.0, "d": 1.0, "day": 1.0}
MONTH = ("month", "mon")
# (offset, factor), with degC = (value + offset) * factor
DEGREES = {"c": (0.0, 1.0), "k": (-273.15, 1.0), "f": (-32.0, 5 / 9)}
DEGREES |= {"celsius": DEGREES["c"], "kelvin": DEGREES["k"], "fahrenheit": DEGREES["f"]}


def spelled(units: str) -> str:
    """One spelling of many: "kg m**-2 s-1" and "kg/m^2/s" both give "kg/m2/s"."""
    text = re.sub(r"\*\*|\^", "", units.lower().replace("²", "2").replace(" per ", "/"))
    text = re.sub(r"\bmet(er|re)s?", "m", re.sub(r"millimet(er|re)s?", "mm", text))
    text = re.sub(r"[ .]*([a-z]+)-(\d)", r"/\1\2", text)
    text = re.sub(r"(?<=[a-z])1\b", "", text)
    return re.sub(r"degrees?|deg|°|[ _]", "", text)


def rain_unit(units: str) -> tuple[float, str | None] | None:
    """Millimetres in a unit of rain, and the time that it is per; None if it is no such unit."""
    rain = re.fullmatch(r"(kg/m2|[a-z]+)(?:/([a-z]+))?", spelled(units))
    if not rain or rain[1] not in MM or re.search(r"^\s*[\d.]", units):
        return None
    return MM[rain[1]], rain[2]


def millimetres(units: str, minutes: float | None = None) -> float | None:
    """The size of an amount of rain, or of a rate kept up for `minutes`; else None."""
    mm, per = rain_unit(units) or (None, None)
    if mm and minutes and per in PER_DAY:
        return mm * PER_DAY[per] * minutes / 1440
    return None if per else mm


def converted(values: Floats, units: str, variable: str, dates: Dates) -> Floats:
    """Convert values whose first axis is time. An amount with no rate is per day or month."""
    if variable != "pr" and spelled(units) in DEGREES:
        offset, factor = DEGREES[spelled(units)]
        return (values + offset) * factor
    if variable == "pr" and (rain := rain_unit(units)):
        mm, per = rain[0], rain[1] or ("month" if dates.monthly else "day")
        if per in PER_DAY:
            return values * (mm * PER_DAY[per])
        if per in MONTH and dates.monthly:
            return (values.T * mm / dates.month_length.astype(np.float64)).T
        if per in MONTH:
            raise InputError(f"the units are '{units}', but the dates are days. Change `units`.")
    examples = "mm/day, kg m-2 s-1, m or in" if variable == "pr" else "degC, K or degF"
    raise InputError(f"'{units}' is no unit of {variable}. Set `units` to one such as {examples}.")
