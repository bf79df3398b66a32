"""Monthly, seasonal and annual values of a record, with one rule for gaps.

A month counts if at least 80% of its days have a value, and a year if all its months count.
Rain stays a rate in mm/day until `annual` turns it into a total.
"""

from dataclasses import replace

import numpy as np

from biasflow.series.dates import Dates, Integers, first_month_of_year
from biasflow.series.record import Floats, Record

LEAST_SHARE_OF_DAYS = 0.8


def sums_by(values: Floats, labels: Integers) -> tuple[Integers, Floats, Floats]:
    """Each run of equal labels along the last axis: its label, sum and count of values."""
    starts = np.flatnonzero(np.diff(labels, prepend=labels[:1] - 1))
    sums = np.add.reduceat(values, starts, axis=-1, dtype=np.float64)
    if not np.isnan(sums).any():
        return labels[starts], sums, np.full(sums.shape, np.diff(starts, append=len(labels)), float)
    there = ~np.isnan(values)
    sums = np.add.reduceat(np.where(there, values, 0), starts, axis=-1)
    return labels[starts], sums, np.add.reduceat(there, starts, axis=-1, dtype=np.float64)


def monthly_means(record: Record) -> Record:
    """The mean of each month, dated on its first day."""
    if (record.dates.day == 1).all():
        return record
    months, sums, counts = sums_by(record.values, record.dates.key // 100)
    dates = Dates.from_keys(months * 100 + 1, record.dates.calendar)
    enough = counts >= LEAST_SHARE_OF_DAYS * dates.month_length
    return replace(
        record, values=np.where(enough, sums / np.maximum(counts, 1), np.nan), dates=dates
    )


def at_common_step(*records: Record) -> list[Record]:
    """The records as they are if all are daily, else all as monthly means."""
    if any(record.dates.monthly for record in records):
        return [monthly_means(record) for record in records]
    return list(records)


def annual(
    record: Record, *, total: bool, first_month: int | None = None
) -> tuple[Integers, Floats]:
    """The years, and each one's mean (or total) by station, member and year.

    A year is made of the calendar months that the record covers, so a record of winters
    gives winters. Gaps in a month that counts are filled with that month's mean.
    """
    months = monthly_means(record)
    covered = np.unique(months.dates.month[months.present.any(axis=0)])
    if not covered.size:
        return np.array([], dtype=np.int64), np.empty((*record.values.shape[:2], 0))
    months = months.in_months(covered)
    labels = months.dates.season_year(first_month or first_month_of_year(covered))
    days = months.dates.month_length.astype(np.float64)
    years, sums, counts = sums_by(months.values * days, labels)
    values = sums if total else sums / sums_by(days, labels)[1]
    return years, np.where(counts == covered.size, values, np.nan)


def season_means(
    record: Record, months: list[int] | None, first_month: int
) -> tuple[Integers, Floats]:
    """The years, and each one's mean over these months (or all), by station, member and year.

    A year that lacks one of the months has none: part of a season is not the season.
    """
    record = record.in_months(months) if months else record
    if not len(record.dates):
        return np.array([], dtype=np.int64), record.values
    # One month of each year of a monthly record no longer looks monthly.
    record = record if (record.dates.day == 1).all() else monthly_means(record)
    labels, days = record.dates.season_year(first_month), record.dates.month_length.astype(float)
    years, sums, counts = sums_by(record.values * days, labels)
    whole = counts == len(months or np.unique(record.dates.month))
    return years, np.where(whole, sums / sums_by(days, labels)[1], np.nan)
