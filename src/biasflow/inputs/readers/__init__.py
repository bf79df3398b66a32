"""Readers of users' files. `ingest.read_input` is the way in."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import inf

import numpy as np
import pandas as pd

from biasflow.series.dates import Dates, Integers, first_month_of_year
from biasflow.series.kinds import KINDS
from biasflow.series.variables import VARIABLES, Variable
from biasflow.study import Input
from biasflow.study.identity import check_together, free_facets
from biasflow.study.types import Interpolation

# Any other field, which is read in its own units and never corrected.
PREDICTOR = Variable("Predictor", "", "", "", "", possible=(-inf, inf), methods="")


def is_of_seasons(dates: Dates) -> bool:
    """Whether a record leaves months out by design. One month, or those of one year, are lost."""
    return len(np.unique(dates.month)) < 11 and len(np.unique(dates.year)) > 1


@dataclass(frozen=True)
class Among:
    """All the stations, where a request has a slice of them; and their points in each file."""

    stations: pd.DataFrame
    points: dict[tuple[str, str], Integers] = field(default_factory=dict)


@dataclass(frozen=True)
class Request:
    """What to read. A reader answers with an array of `time`, `station` and perhaps `member`.

    The array has the stations in this order, all missing for one that the file lacks; the file's
    own time stamps, hours included; and the attribute `units` if the file states them.
    """

    spec: Input
    variable: str
    stations: pd.DataFrame  # as `stations.read_stations` gives it
    interpolation: Interpolation = field(default_factory=Interpolation)
    # The study's kind and the model's lead, which pick the days of a file of forecasts.
    kind: str = "reanalysis"
    lead_days: int = 1
    among: Among | None = None  # a slice may have no value at all
    # A reader adds here the label of a lone series that it takes for the study's only station.
    taken_for_station: list[str] = field(default_factory=list)

    @property
    def traits(self) -> Variable:
        return VARIABLES.get(self.variable, PREDICTOR)

    def first_month(self, dates: Dates) -> int:
        """Where the years of `period` begin, so that a record of winters keeps each whole."""
        seasons = KINDS[self.kind].by_season or is_of_seasons(dates)
        return first_month_of_year(dates.month) if seasons else 1

    def check_one_run(self, files: Iterable[str]) -> None:
        if len(files := list(files)) > 1 and not self.spec.get("same_model"):
            check_together(files, "one run", free_facets(KINDS[self.kind].forecast))

    @property
    def place(self) -> str:
        """The input's files, for a message."""
        files = self.spec["files"]
        return files[0] + (f" (and {len(files) - 1} more)" if len(files) > 1 else "")
