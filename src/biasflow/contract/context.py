"""What a correction knows beyond its three series, and what it leaves beside its result."""

import hashlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from biasflow.runtime.progress import progress
from biasflow.series.record import Floats, Record
from biasflow.series.variables import VARIABLES, Variable

Item = TypeVar("Item")


class Sides(NamedTuple):
    simulated: Record
    observed: Record
    historical: Record


@dataclass
class Context:
    rain: bool
    seed: int = 0
    threads: int = 1
    # A sliding method's training for a date ends this many days before it.
    lead_days: int = 1
    # Predictors by source: "reanalysis", "historical" and "simulated". They are never cut to a
    # fold, since they hold no gauge data; `observed` says which dates a fit may use.
    predictors: dict[str, Record] = field(default_factory=dict)
    title: str = "correct"
    # Each date is issued on its own, so no statistic may be taken of the run.
    forecast: bool = False
    fallbacks: list[tuple[str, str, str, str]] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    variable: str = ""
    # For a method that takes several variables: the others' series, and the results and notes
    # of the joint fits so far, by a hash of their inputs.
    others: dict[str, Sides] = field(default_factory=dict)
    joint_fits: dict[str, tuple[Floats, list]] = field(default_factory=dict)

    @property
    def traits(self) -> Variable:
        return VARIABLES[self.variable or ("pr" if self.rain else "tas")]

    def rng(self, *keys: object) -> np.random.Generator:
        """Random numbers that depend on the seed and the keys (say, a station) alone."""
        text = "\0".join(map(str, (self.seed, *keys)))
        return np.random.default_rng(int.from_bytes(hashlib.sha256(text.encode()).digest()[:16]))

    def note(self, station: str, group: str, cause: str, fallback: str) -> None:
        """List a fit that could not be made, and what was done in its place."""
        self.fallbacks.append((station, group, cause, fallback))

    def keep(self, name: str, table: pd.DataFrame) -> None:
        """Have a table of fitted values saved as `<name>.csv` in the fit's folder."""
        self.tables[name] = table

    def progress(self, items: Collection[Item], unit: str) -> Iterator[Item]:
        return progress(items, self.title, unit)

    def fallback_table(self) -> pd.DataFrame:
        """The notes, with `fits` counting the members and folds to which each applied."""
        columns = ["station", "month", "cause", "fallback"]
        notes = pd.DataFrame(self.fallbacks, columns=columns)
        return notes.groupby(columns, sort=False).size().reset_index(name="fits")
