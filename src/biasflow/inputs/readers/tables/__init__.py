"""Tables as people keep them. `readers.tabular` is the way in.

A file becomes sheets of text cells (`files`, `delimited`, `workbook`). A layout (`records`,
`yearbook`) or a provider's format finds the points in them, and `assembly` joins the points
that are stations of the study.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from biasflow.errors import InputError
from biasflow.series.dates import Integers
from biasflow.series.record import Floats

DAY = 86400


class NoTable(InputError):
    """A sheet holds nothing like a dated table; another sheet of the workbook may."""


@dataclass(frozen=True, eq=False)
class Point:
    """A series in a file. Its values are read only if it is a station of the study.

    A stamp is `Dates.key * DAY` plus the seconds since midnight. For a day that the calendar
    lacks, it is minus the key as written.
    """

    place: str  # the file, and the sheet if there are several
    stamps: Integers
    rows: Integers  # where in the file each value is
    values: Callable[[], Floats]
    labels: tuple[str, ...] = ()  # its id and name, as the table gives them
    context: tuple[str, ...] = ()  # else: what the title, the sheet and the file are called
    titled: tuple[str, ...] = ()  # of those, what a title expressly calls a station
    lon: float = np.nan
    lat: float = np.nan
    member: str | None = None
    units: str | None = None
    fixed_units: bool = False  # the format has these units, whatever the study says
