"""Finding a study's stations among the points of a file."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from biasflow.errors import InputError, listed
from biasflow.inputs.readers.tables.spelling import key
from biasflow.series.dates import Integers
from biasflow.series.record import Floats
from biasflow.space.interpolation import distance_km

NEAR_ENOUGH_KM = 10.0
# An attribute of a series: what its file calls it, if that is not the station it was taken for.
OTHER_LABEL = "label_in_file"
OTHER_IDS = ("ghcn_id", "gsod_id", "irimo_id")


class Match(NamedTuple):
    rank: int  # 0 for the id itself; higher for looser likenesses
    station: int


def as_number(text: str) -> str:
    """An id as a spreadsheet leaves it: 000212 and 212.0 give 212. Other text gives nothing."""
    found = re.fullmatch(r"(\d+)(\.0+)?", text.strip())
    return (found[1].lstrip("0") or "0") if found else ""


SPELLINGS: tuple[Callable[[str], str], ...] = (str, key, as_number, key)  # by rank


class Roll:
    """The stations by all that they answer to: id, id in any spelling, id as a number, name."""

    def __init__(self, stations: pd.DataFrame) -> None:
        self.ids = stations["id"].tolist()
        self.known: dict[tuple[int, str], set[int]] = defaultdict(set)
        others = [stations[column].tolist() for column in OTHER_IDS if column in stations]
        for row, (code, name) in enumerate(zip(self.ids, stations["name"], strict=True)):
            spellings = [(0, code), (1, key(code)), (2, as_number(code))]
            spellings += [(1, key(column[row].replace("-", ""))) for column in others]
            spellings += [(3, key(text)) for text in (name, f"{code} {name}", f"{name} {code}")]
            for rank, text in spellings:
                if text:
                    self.known[rank, text].add(row)

    def candidates(self, labels: Sequence[str]) -> tuple[int, set[int]]:
        for rank, spelled in enumerate(SPELLINGS):
            for label in labels:
                if rows := self.known.get((rank, spelled(label))):
                    return rank, rows
        return 0, set()

    def knows(self, *labels: str) -> bool:
        return bool(self.candidates(labels)[1])

    def find(self, labels: Sequence[str], place: str) -> Match | None:
        """The station of a point with these labels."""
        rank, rows = self.candidates(labels)
        if len(rows) > 1:
            raise InputError(
                f"{place}: '{labels[0]}' could be any of the stations "
                f"{listed(self.ids[row] for row in sorted(rows))}. Label it with its exact id."
            )
        return Match(rank, min(rows)) if rows else None


def nearest_points(stations: pd.DataFrame, lon: Floats, lat: Floats) -> Integers:
    """For each station, the nearest point within `NEAR_ENOUGH_KM`, or -1."""
    found = np.full(len(stations), -1)
    for row, position in enumerate(zip(stations["lon"], stations["lat"], strict=True)):
        distance = distance_km(*position, lon, lat)
        if (distance <= NEAR_ENOUGH_KM).any():
            found[row] = np.nanargmin(distance)
    return found


def none_found(stations: pd.DataFrame, place: str, labels: Iterable[str]) -> InputError:
    return InputError(
        f"{place}: none of the stations ({listed(stations['id'], 8)}) is among its points "
        f"({listed(labels, 8) or 'which have no labels'}). Give both the same ids or names."
    )


def match_stations(
    stations: pd.DataFrame,
    place: str,
    labels: Sequence[Sequence[str]],
    lon: Floats | None = None,
    lat: Floats | None = None,
    *,
    count: int,
    taken: list[str],
) -> Integers:
    """For each station, which of the file's `count` points it is, or -1.

    A point is known by any of its `labels` (say, ids and names), else by lying within
    `NEAR_ENOUGH_KM`. A lone point is the study's only station whatever its label, which then
    goes into `taken`.
    """
    roll, found = Roll(stations), np.full(len(stations), -1)
    matches = [
        (match, point)
        for point in range(count)
        if (match := roll.find([str(texts[point]) for texts in labels], place))
    ]
    for match, point in sorted(matches, reverse=True):
        found[match.station] = point
    if lon is not None and lat is not None:
        free = np.where(np.isin(np.arange(count), found), np.nan, lon)
        found = np.where(found < 0, nearest_points(stations, free, lat), found)
    if count == len(stations) == 1 and found[0] < 0:
        found[:] = 0
        taken.extend(texts[0] for texts in labels if texts[0] not in ("", "0", "1"))  # no index
    if (found < 0).all():
        raise none_found(stations, place, (text for texts in labels for text in texts))
    return found
