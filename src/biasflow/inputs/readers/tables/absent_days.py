"""Tables of rain that list only the days on which some fell."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.subdaily import has_longer_steps
from biasflow.inputs.readers.tables import DAY, Point
from biasflow.series.dates import Dates
from biasflow.series.kinds import KINDS

# In a list of wet days, absent dates follow at least this many of the dates, and this share.
# An absent season or year counts once, however long it is.
FEWEST_BREAKS, SHARE_OF_BREAKS = 10, 0.15
# Such a list may still have this share of zeros, from traces.
SHARE_OF_ZEROS = 0.1


def dry_days(
    found: list[tuple[int, Point]], request: Request, calendar: str
) -> Iterator[tuple[int, Point]]:
    """With `blank: dry`, zeros for the dates that a station's list leaves out.

    Without `blank`, such a list is refused. Where a table writes its dry days, as 0 or as empty
    cells, a month or year that it lacks is a gap all the same.
    """
    spec = request.spec
    if not request.traits.dry_days or spec.get("blank") == "missing":
        return
    if "blank" not in spec and ("accumulation" in spec or KINDS[request.kind].forecast):
        return  # forecasts need not start every day
    series, tables = defaultdict(list), defaultdict(list)
    for station, point in found:
        if not point.fixed_units:
            series[station, point.member].append(point)
            tables[id(point.stamps)].append(point)
    for (station, _), points in series.items():
        if (dates := broken_days(points, calendar)) is None:
            continue
        if "blank" not in spec:
            check_dry_days_written(points, dates, f"station {request.stations['id'].iloc[station]}")
        elif often_broken(dates) or seldom_dry(points):
            every = Dates.of_years(dates.year[0], dates.year[-1], calendar).key
            keys = np.setdiff1d(every[(every > dates.key[0]) & (every < dates.key[-1])], dates.key)
            zeros, rows = np.zeros(len(keys)), np.zeros_like(keys)
            yield station, replace(points[0], stamps=keys * DAY, rows=rows, values=zeros.view)
    for points in () if "blank" in spec else tables.values():  # the days with rain at any station
        if len(points) > 1 and (dates := broken_days(points[:1], calendar)) is not None:
            most = np.fmax.reduce([point.values() for point in points])
            check_dry_days_written([replace(points[0], values=most.view)], dates, "the table")


def broken_days(points: list[Point], calendar: str) -> Dates | None:
    """The dates listed, if they are of daily values and some are absent between them."""
    stamps = np.unique(np.concatenate([point.stamps[point.stamps >= 0] for point in points]))
    dates = Dates.from_keys(stamps // DAY, calendar)
    steps = np.diff(dates.ordinal)
    daily = not ((stamps % DAY).any() or (steps >= 28).all() or has_longer_steps(steps))
    return dates if daily and steps.max() > 1 else None


def often_broken(dates: Dates) -> bool:
    breaks = np.count_nonzero(np.diff(dates.ordinal) > 1)
    return bool(breaks >= max(FEWEST_BREAKS, SHARE_OF_BREAKS * len(dates)))


def seldom_dry(points: list[Point]) -> bool:
    values = np.concatenate([point.values() for point in points])
    return bool((values == 0).sum() < SHARE_OF_ZEROS * (values >= 0).sum())


def check_dry_days_written(points: list[Point], dates: Dates, whose: str) -> None:
    if not (often_broken(dates) and seldom_dry(points)):
        return
    after = int((np.diff(dates.ordinal) > 1).argmax()) + 1
    stamp = dates.key[after] * DAY
    point = next(point for point in points if stamp in point.stamps)
    raise InputError(
        f"{point.place}, row {point.rows[(point.stamps == stamp).argmax()]}: {whose} skips from "
        f"{dates.text(after - 1)} to {dates.text(after)}. It lists only {len(dates):,} of "
        f"{np.ptp(dates.ordinal) + 1:,} days, nearly all of them wet, so the absent ones may be "
        "dry. Set `blank: dry` if they are, or `blank: missing` if they are gaps."
    )
