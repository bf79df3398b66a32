"""From the points of an input's files to one array at the study's stations."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np
import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.matching import Roll, nearest_points, none_found
from biasflow.inputs.readers.stated_units import check_agreement, differ
from biasflow.inputs.readers.tables import DAY, Point
from biasflow.inputs.readers.tables.absent_days import dry_days
from biasflow.inputs.readers.units import unit_of
from biasflow.series.dates import Dates, Integers, calendar_name, stray_year
from biasflow.series.record import Floats

Found = list[tuple[int, Point]]  # each with its row in the station table


def calendar_of(request: Request) -> str:
    """The calendar of the stamps, in which Jalali dates have become standard ones."""
    name = request.spec.get("calendar", "standard")
    return "standard" if name == "jalali" else calendar_name(name)


def assembled(points: Iterable[Point], request: Request, roll: Roll) -> xr.DataArray:
    found = at_one_step(of_the_study(points, request, roll))
    stamps = once(np.concatenate(list({id(p.stamps): p.stamps for _, p in found}.values())))
    stamps = stamps[stamps >= 0]
    if not stamps.size:
        raise InputError(f"{request.place} has no date of the calendar. Check `calendar`.")
    if "period" not in request.spec and (odd := stray_year(stamps // DAY // 10000)) is not None:
        point = next(point for _, point in found if stamps[odd] in point.stamps)
        raise InputError(
            f"{point.place}, row {point.rows[(point.stamps == stamps[odd]).argmax()]}: the year "
            f"{stamps[odd] // DAY // 10000} is centuries from the others. Correct it, or set "
            "`period`."
        )
    members = sorted({point.member or "" for _, point in found}, key=lambda m: (len(m), m))
    if len(members) > 1 and "" in members:
        raise InputError(f"{request.place}: only some values name their member. Name all.")
    if dry := list(dry_days(found, request, calendar_of(request))):
        found += dry
        stamps = once(np.concatenate([stamps, *(point.stamps for _, point in dry)]))
    parts = defaultdict(list)
    for station, point in found:
        parts[station, members.index(point.member or "")].append(point)
    values = np.full((len(request.stations), len(members), len(stamps)), np.nan)
    ids = request.stations["id"].tolist()
    for (station, member), pieces in parts.items():
        when, amounts = joined(pieces, ids[station], request)
        values[station, member, np.searchsorted(stamps, when)] = amounts
    coords: dict[str, Any] = {"time": time_of(stamps, calendar_of(request))}
    attrs = units_of([point for _, point in found], request)
    if members == [""]:
        return xr.DataArray(values[:, 0].T, coords, ("time", "station"), attrs=attrs)
    coords["member"] = list(map(int, members)) if all(map(str.isdecimal, members)) else members
    return xr.DataArray(
        values.transpose(2, 0, 1), coords, ("time", "station", "member"), attrs=attrs
    )


def of_the_study(points: Iterable[Point], request: Request, roll: Roll) -> Found:
    """The points that bear a station's id or name. If none does, those nearest to a station.

    A study of one station takes the only series that there is, whatever it is called.
    """
    others: list[Point] = []
    ranked = defaultdict(list)
    for point in points:
        clues = (point.labels, *((label,) for label in point.context))
        if match := next(filter(None, (roll.find(each, point.place) for each in clues)), None):
            values = point.values()  # now, so that the sheet's text can be let go
            ranked[match.station].append((match.rank, replace(point, values=values.view)))
            others.clear()
        elif not ranked:
            others.append(point)
    if ranked:
        return [(station, point) for station, each in ranked.items() for point in best(each)]
    lon, lat = np.array([(point.lon, point.lat) for point in others]).reshape(-1, 2).T
    found = [
        (station, others[same])
        for station, near in enumerate(nearest_points(request.stations, lon, lat))
        if near >= 0
        for same in np.flatnonzero((lon == lon[near]) & (lat == lat[near]))
    ]
    if not found and len(request.stations) == len({point.labels for point in others}) == 1:
        found = [(0, point) for point in others]
        request.taken_for_station.extend(n for p in others for n in (p.labels or p.titled)[:1])
    if not found:
        labels = (label for point in others for label in point.labels[:1] or point.context[:1])
        fault = none_found(request.stations, request.place, dict.fromkeys(labels))
        raise InputError(
            f"{fault} Or name the column of stations with `station_column`, that of values with "
            "`variable`, or the rows to keep with `where`."
        )
    return found


def best(ranked: list[tuple[int, Point]]) -> list[Point]:
    """A station's points, less any namesake beside which a closer match has the same dates."""
    least = min(rank for rank, _ in ranked)
    closest = [point for rank, point in ranked if rank == least]

    def yields(point: Point) -> bool:
        beside = (other for other in closest if other.place == point.place)
        return any(np.isin(point.stamps, other.stamps).any() for other in beside)

    return [point for rank, point in ranked if rank == least or not yields(point)]


def once(numbers: Integers) -> Integers:
    """Ascending and without repeats; quicker than `np.unique` on numbers nearly in order."""
    ordered = np.sort(numbers)
    return ordered[np.diff(ordered, prepend=ordered[:1] - 1) != 0]


def step_of(stamps: Integers) -> str | None:
    stamps = once(stamps[stamps >= 0])
    days = once(stamps // DAY)
    if len(stamps) > 1.5 * len(days):
        return "sub-daily"
    if len(days) < 3:
        return None
    steps = np.diff(days // 10000 * 12 + days // 100 % 100)
    return "monthly" if steps.min() == 1 and np.ptp(days % 100) <= 3 else "daily"


def at_one_step(found: Found) -> Found:
    """Daily values lose their time of day, and monthly ones are dated on the first."""
    distinct = {id(point.stamps): point for _, point in found}
    steps = {step: point for point in distinct.values() if (step := step_of(point.stamps))}
    if len(steps) > 1:
        kinds = listed(f"{point.place} has {step} values" for step, point in steps.items())
        raise InputError(f"{kinds}. Give one kind only, choosing with `path` or `sheet`.")
    if "sub-daily" in steps:
        return found
    cut = {}
    for name, point in distinct.items():
        days = point.stamps // DAY
        days = days // 100 * 100 + 1 if "monthly" in steps else days
        cut[name] = np.where(point.stamps < 0, point.stamps, days * DAY)
    return [(station, replace(point, stamps=cut[id(point.stamps)])) for station, point in found]


def joined(points: list[Point], station: str, request: Request) -> tuple[Integers, Floats]:
    """One station's stamps and values, without gaps. A repeated date must repeat its value."""
    stamps = np.concatenate([point.stamps for point in points])
    values = np.concatenate([point.values() for point in points])
    order = np.flatnonzero(~np.isnan(values))
    order = order[np.argsort(stamps[order], kind="stable")]
    stamps, values = stamps[order], values[order]

    def source(position: int) -> str:
        places = [(point.place, row) for point in points for row in point.rows.tolist()]
        return "{}, row {}".format(*places[order[position]])

    if len(stamps) and stamps[0] < 0:
        first = int(np.where(stamps < 0, order, order.max() + 1).argmin())
        raise InputError(
            f"{source(first)}: there is a value for {Dates.from_keys(-stamps).text(first)}, but "
            "the calendar has no such day. Correct it, or set `calendar` for a model's own."
        )
    clash = np.flatnonzero((np.diff(stamps) == 0) & (np.diff(values) != 0))
    if clash.size and (period := request.spec.get("period")):
        clash = clash[Dates.from_keys(stamps // DAY).within(period)[clash]]
    rule = request.spec.get("duplicates")
    if clash.size and rule is None:
        at = int(clash[0])
        raise InputError(
            f"{source(at + 1)}: station {station} has {values[at + 1]:g} on "
            f"{Dates.from_keys(stamps // DAY).text(at)}, but {values[at]:g} in {source(at)}. "
            "Remove one, or set `duplicates` to first, last or missing."
        )
    keep = (np.diff(stamps, append=-1) if rule == "last" else np.diff(stamps, prepend=-1)) != 0
    if rule == "missing":
        keep &= ~np.isin(stamps, stamps[clash])
    return stamps[keep], values[keep]


def time_of(stamps: Integers, calendar: str) -> Any:
    days, seconds = Dates.from_keys(stamps // DAY, calendar).to_time(), stamps % DAY
    if not seconds.any():
        return days
    if calendar == "standard":
        return days + seconds.astype("timedelta64[s]")
    return days + np.array([timedelta(seconds=each) for each in seconds.tolist()])


def units_of(points: list[Point], request: Request) -> dict[str, Any]:
    """The units, if all points state the same."""
    stated = {unit_of(point.units or ""): point.units for point in points}
    known = [unit for unit in stated if unit]
    scaled = any(unit.scale != 1 for unit in known)
    fixed = {point.fixed_units for point in points}
    if any(differ(a, b) or a.scale != b.scale for a in known for b in known) or (
        None in stated and (scaled or True in fixed)
    ):
        kinds = {point.units or "unstated units": point.place for point in points}
        raise InputError(
            f"{listed(f'{place} has values in {units}' for units, place in kinds.items())}. "
            "Bring them to the same units."
        )
    if fixed == {True} and "factor" in request.spec:
        raise InputError(f"{request.place} is in a format with known units. Remove `factor`.")
    units = stated[max(known, key=lambda unit: bool(unit.per))] if known else None
    if units and fixed != {True}:
        check_agreement(units, request, strict=True)
    if None in stated:
        return {}
    return {"units": units} | ({"fixed_units": True} if fixed == {True} else {})
