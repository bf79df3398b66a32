"""Which cells of a grid hold no value, so that none of them is blended into a station."""

import logging
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from biasflow.inputs.readers import Request
from biasflow.inputs.readers.impossible_values import possible_range
from biasflow.inputs.readers.stated_units import units_in_force
from biasflow.inputs.readers.tables.numbers import FILL_VALUES_FROM, GAP_CODES, own_numbers
from biasflow.series.record import Floats

# The ends of the integer types, and NetCDF's default fill values, beside the codes of tables.
USUAL_CODES = (*GAP_CODES, -32768, -32767, 32767, 65535, -2147483648, -2147483647, -999999)
FILL_ATTRIBUTES = ("_fillvalue", "missing_value", "fill_value", "fillvalue", "missing", "nodata")
# More different values than this outside the valid range are data, and the range is out of date.
MOST_INVALID = 20


class Masker:
    """For one variable, whose values are unpacked but still in the file's units."""

    def __init__(
        self,
        request: Request,
        file: str,
        attrs: Mapping[Any, Any],
        encoding: Mapping[Any, Any] | None = None,
    ) -> None:
        self.file, encoding = file, encoding or {}
        scale, offset = encoding.get("scale_factor", 1), encoding.get("add_offset", 0)
        units = units_in_force({"units": str(attrs.get("units", ""))}, request)
        self.possible = possible_range(request.variable, units, request.spec.get("factor", 1))
        low, high = self.possible
        stated = {**attrs, **encoding}
        declared = [numbers_in(stated[key]) for key in stated if key.lower() in FILL_ATTRIBUTES]
        packed = np.array(USUAL_CODES) * float(scale) + float(offset)
        # A usual code that could be a value, such as -99 tenths of a degree, is left as one.
        usual = [c for c in (*USUAL_CODES, *packed) if c < low or c > high]
        usual += [c for c in USUAL_CODES if (c > 999 and request.traits.dry_days) or c <= -999]
        own = np.concatenate([own_numbers(request), *declared])
        self.codes = np.concatenate([usual, own[np.isfinite(own)] * scale + offset])
        self.codes = np.unique(np.append(self.codes, own_numbers(request)))
        self.valid = valid_range(attrs, encoding)

    def __call__(self, values: Floats) -> Floats:
        gaps = ~(np.abs(values) < FILL_VALUES_FROM)
        values = np.where(gaps, np.nan, values)
        low, high = (ends.reduce(values, axis=None, initial=np.nan) for ends in (np.fmin, np.fmax))
        margins = 2e-7 * np.abs(self.codes)  # what single precision does to a code
        for code, margin in zip(self.codes, margins, strict=True):
            if low - margin <= code <= high + margin:
                values[np.abs(values - code) <= margin] = np.nan
        if low < self.valid[0] or high > self.valid[1]:
            self.mask_invalid(values)
        return values

    def mask_invalid(self, values: Floats) -> None:
        outside = (values < self.valid[0]) | (values > self.valid[1])
        doubted = np.unique(values[outside & ~self.impossible(values)])
        words = f"{self.file} has values outside its valid range, {self.valid[0]:g} to "
        words += f"{self.valid[1]:g}"
        log = logging.getLogger(__name__)
        if len(doubted) > MOST_INVALID:
            log.warning(f"{words}. They are so many that the range is taken to be out of date.")
            self.valid = (-np.inf, np.inf)
            return
        if doubted.size:
            log.warning(f"{words}, such as {doubted[0]:g}. They are read as missing.")
        values[outside] = np.nan

    def impossible(self, values: Floats) -> np.ndarray:
        return (values < self.possible[0]) | (values > self.possible[1])


def numbers_in(attribute: Any) -> Floats:
    with suppress(ValueError, TypeError):
        return np.atleast_1d(attribute).astype(float)
    return np.array([])


def valid_range(attrs: Mapping[Any, Any], encoding: Mapping[Any, Any]) -> tuple[float, float]:
    """CF gives it in packed numbers. Floats beside packed integers, as NCEP's, are unpacked."""
    both = np.atleast_1d(attrs.get("valid_range", []))
    ends = list(both) if len(both) == 2 else [attrs.get("valid_min"), attrs.get("valid_max")]
    scale, offset = float(encoding.get("scale_factor", 1)), float(encoding.get("add_offset", 0))
    stored = np.dtype(encoding.get("dtype", float))
    found = []
    for end, side in zip(ends, (-1, 1), strict=True):
        number = numbers_in(np.nan if end is None else end)
        value = number[0] if number.size and np.isfinite(number[0]) else side * np.inf
        if np.asarray(end).dtype.kind in "iu" or stored.kind == "f":
            value = value * scale + offset
        rounding = abs(scale) / 2 if stored.kind in "iu" else 1e-6 * abs(value)
        found.append(value + side * rounding)
    return (found[0], found[1]) if found[0] < found[1] else (-np.inf, np.inf)
