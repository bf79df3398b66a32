"""The yearly indices of daily weather that hydrologists report."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from biasflow.series.aggregate import annual
from biasflow.series.dates import Dates, Mask
from biasflow.series.record import Floats, Record

DRY_BELOW_MM = 1


class Index(NamedTuple):
    variable: str
    title: str
    units: str
    # A number for each day, and what makes one number of a year's.
    daily: Callable[[Floats], Floats]
    yearly: np.ufunc


def dry_spells(rain: Floats) -> Floats:
    """The length of each dry spell, on its last day, so that New Year cuts none in two."""
    dry = rain < DRY_BELOW_MM
    count = dry.cumsum(axis=-1)
    lengths = count - np.maximum.accumulate(np.where(dry, 0, count), axis=-1)
    lengths[..., :-1] *= ~dry[..., 1:]
    return lengths.astype(float)


def days(variable: str, title: str, counts: Callable[[Floats], Mask]) -> Index:
    return Index(variable, title, "days", lambda values: counts(values).astype(float), np.add)


INDICES = {
    "wettest_day": Index("pr", "Wettest day of the year", "mm", lambda rain: rain, np.fmax),
    "longest_dry_spell": Index("pr", "Longest dry spell (under 1 mm)", "days", dry_spells, np.fmax),
    "hot_days": days("tasmax", "Hot days (30 °C or more)", lambda high: high >= 30),
    "very_hot_days": days("tasmax", "Very hot days (35 °C or more)", lambda high: high >= 35),
    "frost_days": days("tasmin", "Frost days (under 0 °C)", lambda low: low < 0),
}


def by_year(index: Index, record: Record, first_month: int) -> Floats:
    """By station, member and year; NaN for a year that is not complete."""
    years, means = annual(record, total=False, first_month=first_month)
    first, last = record.dates.year[[0, -1]]  # with every day, no spell runs across a gap
    record = record.on(Dates.of_years(first, last, record.dates.calendar))
    labels, starts = np.unique(record.dates.season_year(first_month), return_index=True)
    values = index.yearly.reduceat(index.daily(record.values), starts, axis=-1)
    return np.where(np.isnan(means), np.nan, values[..., np.isin(labels, years)])
