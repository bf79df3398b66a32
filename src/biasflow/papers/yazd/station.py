"""The paper's series: of one station, and for an ensemble of its mean."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from biasflow.engine.chain import joined
from biasflow.evaluation.baselines import climatology
from biasflow.evaluation.results import Results
from biasflow.series.aggregate import annual, monthly_means
from biasflow.series.record import Record

# In the order of the paper's figures.
METHODS = {"LS": "linear_scaling", "NBC": "nested", "SDSM": "sdsm", "LS on SDSM": "sdsm_scaled"}


@dataclass
class Station:
    """The study's first station that has a record."""

    results: Results

    @cached_property
    def row(self) -> int:
        return int(self.results.observed.usable.argmax())

    @property
    def model(self) -> str:
        return self.results.models[0]

    @property
    def scenario(self) -> str:
        """The run that is scored, if it is a scenario, or else the last one."""
        run = self.results.study["validation"]["run"]
        return self.results.runs(self.model)[-1] if run == "historical" else run

    @property
    def methods(self) -> list[str]:
        """Those of the paper that the study has."""
        return [m for m in METHODS.values() if m in self.results.methods(self.model)]

    @property
    def name(self) -> str:
        return self.results.stations["name"][self.row]

    def own(self, record: Record) -> Record:
        return record.at((record.stations[self.row],)).ensemble_mean()

    def past(self, method: str) -> Record:
        """The calibration years of a method, "raw" or "observed"."""
        results, plan = self.results, self.results.plan(self.model)
        record = results.observed if method == "observed" else results.series(self.model, method)
        return self.own(plan.cut(record, plan.calibration))

    def future(self, method: str) -> Record:
        return self.own(self.results.series(self.model, method, self.scenario))

    def tested(self, method: str) -> Record:
        """The held-out years of a method, "raw", "observed" or "climatology"."""
        results, plan = self.results, self.results.plan(self.model)
        if method not in ("observed", "climatology"):
            return self.own(joined(results.held_out(self.model, method)))
        gauge = self.own(results.observed)
        if method == "observed":
            return plan.cut(gauge, plan.tested)
        folds = [(plan.cut(gauge, fold.train), plan.cut(gauge, fold.test)) for fold in plan.folds]
        return joined([climatology(seen, unseen.dates, ensemble=False) for seen, unseen in folds])


def by_month(record: Record) -> pd.Series:
    """Monthly means, indexed by the middle of each month in years."""
    months = monthly_means(record)
    return pd.Series(months.values[0, 0], months.dates.year + (months.dates.month - 0.5) / 12)


def by_year(record: Record) -> pd.Series:
    years, means = annual(record, total=False)
    return pd.Series(means[0, 0], years)


def years_of(record: Record) -> str:
    return f"{record.dates.year[0]}-{record.dates.year[-1]}"


def straight_line(series: pd.Series) -> tuple[float, float]:
    """The least-squares slope per year, and the level a year before the series starts."""
    known = series.dropna()
    if len(known) < 2:
        return np.nan, np.nan
    slope, level = np.polyfit(known.index - series.index[0] + 1, known, 1)
    return slope, level
