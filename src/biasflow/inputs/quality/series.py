"""Checks that need only the series itself."""

import hashlib
from collections.abc import Iterator

import numpy as np
import xarray as xr

from biasflow.inputs.quality import Finding
from biasflow.inputs.readers.impossible_values import set_missing
from biasflow.inputs.readers.matching import OTHER_LABEL
from biasflow.series.dates import Dates, Integers, Mask
from biasflow.series.record import Floats, Record
from biasflow.series.variables import Variable

LEAST_COVERAGE = 80  # per cent
WET_MM = 1.0
# The shortest run of one value that is reported: in days of rain, of temperature, and in months.
RAIN_REPEATS, OTHER_REPEATS, MONTH_REPEATS = 5, 7, 3
# A dry run is reported if the station usually has this many wet days, or months, in it.
WET_DAYS_MISSED, WET_MONTHS_MISSED = 30, 6
SHORTEST_DRY_RUN_DAYS = 90
# Possible, but more often a code or a slip: mm in a day.
EXTREME_RAIN = 500
# In a dry place the limit is lower: a multiple of the 95th percentile of its wet days.
TIMES_HEAVY_RAIN, NEVER_EXTREME, FEWEST_WET_DAYS = 9, 200, 100


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def step_of(dates: Dates) -> str:
    return "month" if dates.monthly else "day"


def runs_of(flags: Mask) -> tuple[Integers, Integers]:
    """The first place of each run of true flags, and the place after its last."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def covered(first: Integers, after: Integers, count: int) -> Mask:
    """The reverse of `runs_of`."""
    edges = np.bincount(first, minlength=count + 1) - np.bincount(after, minlength=count + 1)
    return edges.cumsum()[:-1] > 0


def without_holes(record: Record, present: Mask | None = None) -> Record:
    """On every date from the first value to the last, in the calendar months that it covers."""
    there = record.dates[record.present.any(axis=0) if present is None else present]
    dates = Dates.of_years(there.year[0], there.year[-1], there.calendar)
    keep = (dates.key >= there.key[0]) & (dates.key <= there.key[-1])
    keep &= np.isin(dates.month, record.dates.month)
    return record.on(dates[keep & (dates.day == 1) if record.dates.monthly else keep])


def removed(array: xr.DataArray) -> Iterator[Finding]:
    """The values that ingest turned into gaps."""
    for station, check, count, date, value in set_missing(array):
        if check.startswith("dropped_"):
            words = (
                f"{counted(count, 'value')} left out by `drop`; the first is {value} "
                f"{array.attrs['units']} on {date}."
            )
            yield Finding(station, check, count, words, date, level="info")
            continue
        words = (
            f"{counted(count, f'{check} value')} set to missing; the first is {value} "
            f"{array.attrs['units']} on {date}. Check the units and the codes for missing values."
        )
        yield Finding(station, check, count, words, date)


def other_station(array: xr.DataArray) -> Iterator[Finding]:
    if label := array.attrs.get(OTHER_LABEL):
        station = str(array["station"].values[0])
        words = (
            f"The file calls its only series '{label[:40]}', and it is taken for station "
            f"{station}. Check `path`; if it is right, give both the same id or name."
        )
        yield Finding(station, "other_station", 1, words)


def absent(record: Record) -> Iterator[Finding]:
    for station, usable in zip(record.stations, record.usable[:, 0], strict=True):
        if not usable:
            words = "No usable value, so the station is skipped. Check its id and name in the file."
            yield Finding(station, "no_data", 0, words)


def gauge_findings(
    record: Record,
    *,
    variable: Variable,
    present: Mask | None = None,
    seen: dict[bytes, str] | None = None,
) -> Iterator[Finding]:
    """For a slice of a network, `present` gives the dates on which any gauge has a value, and
    `seen` gathers the records of all slices."""
    record = without_holes(record, present).ensemble_mean()
    dates, seen = record.dates, {} if seen is None else seen
    for station, values in zip(record.stations, record.values[:, 0], strict=True):
        if np.isnan(values).all():
            continue
        if variable.dry_days and dates.monthly:
            values = values * dates.month_length
        yield from coverage(station, values, dates)
        yield from repeats(station, values, dates, variable=variable)
        yield from extremes(station, values, dates, variable=variable)
        if variable.dry_days:
            yield from dry_runs(station, values, dates)
        twin = seen.setdefault(hashlib.sha256(values.tobytes()).digest(), station)
        if twin != station and np.nanstd(values) > 0:
            words = f"The record is the same as that of station {twin}. Check the file."
            yield Finding(station, "duplicate", int((~np.isnan(values)).sum()), words)


def coverage(station: str, values: Floats, dates: Dates) -> Iterator[Finding]:
    there, step = np.flatnonzero(~np.isnan(values)), step_of(dates)
    share = 100 * len(there) / len(values)
    words = (
        f"Values on {len(there):,} of the {counted(len(values), step)} from {dates.text(0)} to "
        f"{dates.text(-1)}."
    )
    level = "info" if share >= LEAST_COVERAGE else "warning"
    span = (dates.text(there[0]), dates.text(there[-1]))
    yield Finding(station, "coverage", share, words, *span, level)
    holes = np.diff(there) - 1
    if holes.any():
        longest = holes.argmax()
        words = (
            f"{counted(int((holes > 0).sum()), 'gap')} between its first and last value; the "
            f"longest is {counted(int(holes[longest]), step)}."
        )
        span = (dates.text(there[longest] + 1), dates.text(there[longest + 1] - 1))
        yield Finding(station, "gaps", holes[longest], words, *span, "info")


def repeats(station: str, values: Floats, dates: Dates, *, variable: Variable) -> Iterator[Finding]:
    same = np.abs(np.diff(values)) < 1e-9
    first, last = runs_of(same & (values[1:] >= WET_MM) if variable.dry_days else same)
    least = MONTH_REPEATS if dates.monthly else RAIN_REPEATS if variable.dry_days else OTHER_REPEATS
    lengths = last - first + 1
    if (count := int((lengths >= least).sum())) > 0:
        worst = lengths.argmax()
        words = (
            f"The value {values[first[worst]]:.4g} repeats for "
            f"{counted(int(lengths[worst]), step_of(dates))} on end "
            f"({counted(count, 'such run')} in all). It may have been filled in."
        )
        span = (dates.text(first[worst]), dates.text(last[worst]))
        flagged = covered(first[lengths >= least], last[lengths >= least] + 1, len(values))
        yield Finding(station, "repeated_value", lengths[worst], words, *span, flagged=flagged)


def dry_runs(station: str, values: Floats, dates: Dates) -> Iterator[Finding]:
    """Runs of zeros through a time at which the station is usually wet."""
    if np.nanmax(values) == 0:
        words = "Every value is zero. Gaps may have been written as zeros."
        yield Finding(station, "dry_run", int((values == 0).sum()), words, flagged=values == 0)
        return
    wet, known = (np.bincount(dates.month, flags) for flags in (values >= WET_MM, values >= 0))
    expected = np.append(0, np.cumsum((wet / np.maximum(known, 1))[dates.month]))
    first, after = runs_of(values == 0)
    missed = expected[after] - expected[first]
    if dates.monthly:
        odd = missed >= WET_MONTHS_MISSED
    else:
        odd = (missed >= WET_DAYS_MISSED) & (after - first >= SHORTEST_DRY_RUN_DAYS)
    if odd.any():
        worst, step = (missed * odd).argmax(), step_of(dates)
        length = int(after[worst] - first[worst])
        words = (
            f"No rain for {counted(length, step)}, of which about {missed[worst]:.0f} are usually "
            f"wet ({counted(int(odd.sum()), 'such run')} in all). Gaps may have been written as "
            "zeros."
        )
        span = (dates.text(first[worst]), dates.text(after[worst] - 1))
        flagged = covered(first[odd], after[odd], len(values))
        yield Finding(station, "dry_run", length, words, *span, flagged=flagged)


def extremes(
    station: str, values: Floats, dates: Dates, *, variable: Variable
) -> Iterator[Finding]:
    limit: float
    if variable.dry_days:
        size, limit = values / (dates.month_length if dates.monthly else 1), EXTREME_RAIN
        if not dates.monthly and (wet := values[values >= WET_MM]).size >= FEWEST_WET_DAYS:
            limit = int(np.clip(TIMES_HEAVY_RAIN * np.quantile(wet, 0.95), NEVER_EXTREME, limit))
        what = f"above {limit} mm a day"
    else:
        size, limit = np.zeros_like(values), variable.odd_day
        what = f"more than {limit} {variable.shown_units} from the month's median"
        for month in np.unique(dates.month[~np.isnan(values)]):
            here = dates.month == month
            size[here] = np.abs(values[here] - np.nanmedian(values[here]))
    if (odd := np.flatnonzero(size > limit)).size:
        worst = odd[size[odd].argmax()]
        words = (
            f"{counted(len(odd), 'value')} {what}, such as {values[worst]:.4g} on "
            f"{dates.text(worst)}. Kept; `drop: [extreme]` leaves them out."
        )
        span = dates.text(odd[0]), dates.text(odd[-1])
        yield Finding(station, "extreme", len(odd), words, *span, flagged=size > limit)
