"""Units of files, to those of their variable."""

import html
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from biasflow.errors import InputError
from biasflow.series.dates import Dates
from biasflow.series.record import Floats
from biasflow.series.variables import VARIABLES

MM = {"mm": 1.0, "kg/m2": 1.0, "l/m2": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
PER_DAY = {"s": 86400.0, "min": 1440.0, "h": 24.0, "day": 1.0}
# Every other unit, with its offset and factor.
LINEAR = {name: line for each in VARIABLES.values() for name, line in each.read_in.items()}
# Applied in this order, to text in lower case.
SPELLINGS = (
    (r"\*\*|\^|[{}]|â(?=°)| of (liquid )?water( equivalent)?", ""),
    (r" per ", "/"),
    (r"mill?[ií]m[eè]t(er|re|ro)s?|م[یي]ل[یي]\W?متر", "mm"),
    (r"centimet(er|re)s?", "cm"),
    (r"\bmet(er|re)s?", "m"),
    (r"inch(es)?", "in"),
    (r"celsius|centigrade|سانت[یي]\W?گراد", "c"),
    (r"kelvins?", "k"),
    (r"fahrenheit", "f"),
    (r"/ ?\((\w+)[ *.·]+(\w+)\)", r"/\1/\2"),
    (r"[ .*·]*([a-z]+)-(\d)", r"/\1\2"),
    (r"(?<=[a-z])1\b", ""),
    (r"degrees?|deg\.?|grad(en|os)?|درجه|°|[ _]", ""),
    (r"^kg/([a-z]+)/m2$", r"kg/m2/\1"),
    (r"/(sec|second)$", "/s"),
    (r"/1?(h|hr|hour)$", "/h"),
    (r"/(d|dy|24(h|hrs?|hours?))$", "/day"),
    (r"/(m|mo|mon|mth)$", "/month"),
)
EXAMPLES = {"rain": "mm/day, kg m-2 s-1, m or in", "temperature": "degC, K or degF"}
SCALES = {
    0.1: re.compile(r"(0[.,]1|1/10|tenths?|10ths?)(?![\d.])( of)?( an?\b)?"),
    0.01: re.compile(r"(0[.,]01|1/100|hundredths?|100ths?)(?![\d.])( of)?( an?\b)?"),
}


class Unit(NamedTuple):
    """0.1 mm/day is ("mm", "day", 0.1)."""

    base: str  # a key of MM or LINEAR
    per: str | None = None
    scale: float = 1.0

    @property
    def of_rain(self) -> bool:
        return self.base in MM

    def suits(self, variable: str) -> bool:
        own = VARIABLES.get(variable)  # a predictor has none
        return own is not None and (self.of_rain if own.dry_days else self.base in own.read_in)

    @property
    def size(self) -> object:
        """Equal for bases that measure alike, such as mm and kg/m2."""
        return (MM | LINEAR)[self.base]

    @property
    def unscaled(self) -> str:
        return f"{self.base}/{self.per}" if self.per else self.base


def spelled(units: str) -> str:
    """One spelling of many: "kg m**-2 s-1" and "kg/s/m^2" both give "kg/m2/s"."""
    text = re.sub("[º˚]", "°", html.unescape(units))
    text = unicodedata.normalize("NFKC", text).lower().replace("\u2212", "-").strip()
    for form, replacement in SPELLINGS:
        text = re.sub(form, replacement, text)
    return text


@lru_cache(maxsize=4096)
def unit_of(text: str) -> Unit | None:
    """None if the text is no unit of any variable."""
    text, scale = text.strip().lower(), 1.0
    for size, form in SCALES.items():
        if found := form.match(text):
            text, scale = text[found.end() :], size
    if tenths := re.search(r"(?<=[a-z]) ?[/*x×] ?10$", text):  # the unit / 10, or the value x 10
        text, scale = text[: tenths.start()], 0.1
    if len(text) > 60:
        return None
    if (text := spelled(text)) in LINEAR:
        return Unit(text, None, scale)
    rain = re.fullmatch(rf"({'|'.join(MM)})(?:/({'|'.join(PER_DAY)}|month))?", text)
    return Unit(rain[1], rain[2], scale) if rain else None


def millimetres(units: str, minutes: float | None = None) -> float | None:
    """The size of an amount of rain, or of a rate kept up for `minutes`; else None."""
    unit = unit_of(units)
    if unit is None or not unit.of_rain:
        return None
    mm = MM[unit.base] * unit.scale
    if minutes and unit.per in PER_DAY:
        return mm * PER_DAY[unit.per] * minutes / 1440
    return None if unit.per else mm


def converted(values: Floats, units: str, variable: str, dates: Dates) -> Floats:
    """Convert values whose first axis is time. An amount with no rate is per day or month."""
    unit = unit_of(units)
    if unit is None or not unit.suits(variable):
        examples = EXAMPLES.get(VARIABLES[variable].quantity, VARIABLES[variable].units)
        raise InputError(
            f"'{units}' is no unit of {variable}. Set `units` to one such as {examples}."
        )
    if not unit.of_rain:
        offset, factor = LINEAR[unit.base]
        return (values * unit.scale + offset) * factor
    mm, per = MM[unit.base] * unit.scale, unit.per or ("month" if dates.monthly else "day")
    if per in PER_DAY:
        return values * (mm * PER_DAY[per])
    if not dates.monthly:
        raise InputError(f"the units are '{units}', but the dates are days. Change `units`.")
    return (values.T * mm / dates.month_length.astype(np.float64)).T
