"""Which series each row belongs to, in any layout: its variable, station and member."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from biasflow.errors import listed, unknown
from biasflow.inputs.readers.tables import NoTable
from biasflow.inputs.readers.tables.columns import Columns
from biasflow.inputs.readers.tables.positions import degrees
from biasflow.inputs.readers.tables.sheet import Sheet, distinct, filled_down
from biasflow.inputs.readers.tables.spelling import key
from biasflow.inputs.readers.tables.words import closest, variables_mentioned
from biasflow.inputs.readers.units import unit_of
from biasflow.series.dates import Integers, Mask


class Group(NamedTuple):
    """The rows of one series."""

    which: Integers  # among `Columns.rows`
    labels: tuple[str, ...]
    member: str | None
    lon: float
    lat: float
    element: str  # its variable, as a column calls it
    units: str | None  # as a column gives them


def groups_of(columns: Columns, dates: Integers, used: list[int]) -> list[Group]:
    """`dates` are equal where two rows are of the same time; `used` are the columns of values."""
    sheet = columns.sheet
    keep, element = of_the_variable(columns, as_asked(columns))
    kept = np.flatnonzero(keep)
    rows, members = columns.rows[kept], columns.with_role("member")[:1]
    naming = [] if columns.is_wide() else columns.stations
    if not (naming or members or columns.is_wide()):
        naming = telling_apart(columns, rows, dates[kept], used)
    groups = []
    for labels, member, which in grouped(sheet, rows, naming, members):
        own = rows[which]
        lon, lat = (position_of(columns, axis, own[0]) for axis in ("lon", "lat"))
        groups.append(Group(kept[which], labels, member, lon, lat, element, units_of(columns, own)))
    return groups


def as_asked(columns: Columns) -> Mask:
    """The rows that `where` keeps."""
    keep = np.ones(len(columns.rows), bool)
    for name, wanted in columns.request.spec.get("where", {}).items():
        at = columns.header.column(str(name), "where", columns.sheet)
        texts, which = distinct(columns.sheet.cells[columns.rows, at])
        values = [str(each) for each in (wanted if isinstance(wanted, list) else [wanted])]
        keep &= np.isin([text.casefold() for text in texts], [v.casefold() for v in values])[which]
        if not keep.any():
            wrong = unknown(str(name), listed(values), texts)
            raise NoTable(f"{columns.sheet.place}: {wrong} Change `where`.")
    return keep


def of_the_variable(columns: Columns, keep: Mask) -> tuple[Mask, str]:
    """Where columns say which variable each row is of, the rows of the study's, and its name."""
    request, place = columns.request, columns.sheet.place
    parts = [
        distinct(filled_down(columns.sheet.cells[columns.rows, at]))
        for at in columns.with_role("element")
    ]
    wanted = None if columns.named_column is not None else request.spec.get("variable")
    element, every = "", []
    for texts, which in parts:
        present = [texts[code] for code in np.unique(which[keep])]
        every += present
        if wanted:
            fitting = [text for text in present if key(text) == key(wanted)]
        else:
            fitting = closest(present, request.variable) or [
                text for text in present if request.variable in variables_mentioned(text)
            ]
        if len(set(map(key, fitting))) > 1:
            if len(parts) > 1:
                continue
            raise NoTable(
                f"{place}: several variables may be {request.variable} ({listed(fitting, 12)}). "
                "Name the one to read with `variable`."
            )
        if fitting:
            keep, element = keep & np.isin(texts, fitting)[which], fitting[0]
        elif not wanted and all(map(variables_mentioned, present)):  # all are of other variables
            element = ""
            break
    if parts and not element and not (columns.named_column is not None and len(every) == 1):
        wrong = unknown("variable", wanted or request.variable, every)
        raise NoTable(f"{place}: {wrong} Name the one to read with `variable`.")
    return keep, element


def telling_apart(columns: Columns, rows: Integers, dates: Integers, used: list[int]) -> list[int]:
    """Where most dates repeat, a column under which they do not is one of stations."""
    _, date, counts = np.unique(dates, return_inverse=True, return_counts=True)
    if len(counts) < 2 or np.median(counts) < 2:
        return []
    for at in sorted(set(columns.free) - set(used), key=columns.is_numeric):
        texts, which = distinct(filled_down(columns.sheet.cells[rows, at]))
        few = len(texts) <= min(3 * counts.max(), len(rows) / 2)
        if few and len(np.unique(date * len(texts) + which)) > 0.99 * len(rows):
            return [at]
    return []


def grouped(
    sheet: Sheet, rows: Integers, naming: list[int], members: list[int]
) -> Iterator[tuple[tuple[str, ...], str | None, Integers | slice]]:
    """Each station's labels, each member, and which of the rows are theirs."""
    if not naming and not members:
        yield (), None, slice(None)
        return
    parts = [distinct(filled_down(sheet.cells[rows, at])) for at in naming + members]
    order = np.lexsort([which for _, which in parts])
    changes = np.any([np.diff(which[order]) for _, which in parts], axis=0)
    for group in np.split(order, np.flatnonzero(changes) + 1):
        cells = [texts[which[group[0]]] for texts, which in parts]
        labels = tuple(filter(None, cells[: len(naming)]))
        if naming and not labels and changes.any():
            raise sheet.fault(rows[group[0]], "the station is not named. Fill it in.")
        yield labels, cells[-1] if members else None, group


def position_of(columns: Columns, axis: str, row: int) -> float:
    """From a column `lon` or `lat`. It serves only to find unnamed stations, so may be absent."""
    for at in columns.with_role(axis):
        try:
            return degrees(columns.sheet.cells[row, at], axis, columns.names[at])
        except ValueError:
            break
    return np.nan


def units_of(columns: Columns, rows: Integers) -> str | None:
    """From a column `units`."""
    for at in columns.with_role("units"):
        cells = columns.sheet.cells[rows, at]
        stated = {unit_of(text): text for text in distinct(cells)[0] if unit_of(text)}
        if len(stated) > 1:
            first, second, *_ = stated.values()
            raise columns.sheet.fault(
                rows[(cells == second).argmax()],
                f"the units change from {first} to {second}. Bring them to the same units.",
            )
        return next(iter(stated.values()), None)
    return None
