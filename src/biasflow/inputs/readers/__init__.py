"""Readers of users' files. `ingest.read_input` is the way in."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import inf

import pandas as pd

from biasflow.series.dates import Integers
from biasflow.series.kinds import KINDS
from biasflow.series.variables import VARIABLES, Variable
from biasflow.study import Input
from biasflow.study.identity import check_together, free_facets
from biasflow.study.types import Interpolation

# Any other field, which is read in its own units and never corrected.
PREDICTOR = Variable("Predictor", "", "", "", "", possible=(-inf, inf), methods="")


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

    def check_one_run(self, files: Iterable[str]) -> None:
        if len(files := list(files)) > 1 and not self.spec.get("same_model"):
            check_together(files, "one run", free_facets(KINDS[self.kind].forecast))

    @property
    def place(self) -> str:
        """The input's files, for a message."""
        files = self.spec["files"]
        return files[0] + (f" (and {len(files) - 1} more)" if len(files) > 1 else "")
