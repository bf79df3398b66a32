"""The paper's claims about the future, with the luck of the model's and the gauges' years."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.methods import LARGEST_RATIO
from biasflow.papers import NO_SCORES, Verdict
from biasflow.papers.luck import Luck, before, leads
from biasflow.papers.urmia.basin import past, projections
from biasflow.series.aggregate import monthly_means
from biasflow.series.record import Floats, Record
from biasflow.study.names import run_label

WETTEST, DRIEST, SOUTH_WEST = "Saqez", "Sarab", ["Saqez", "Mahabad"]
LOWEST, HIGHEST = "SSP1-2.6", "SSP5-8.5"


@dataclass
class Future:
    """Mean annual rain as it is drawn, with a column for each station's name."""

    luck: Luck
    observed: pd.DataFrame
    maps: dict[tuple[str, str], pd.DataFrame]  # by period and scenario
    latitudes: pd.Series

    @classmethod
    def of(cls, results: Results) -> "Future":
        """Each draw repeats delta change on monthly means, and is scaled to the method's result."""
        model, stations = results.models[0], results.stations.set_index("id")
        plan, projected = results.plan(model), projections(results)

        def scaled(months: Floats, table: pd.DataFrame) -> pd.DataFrame:
            drawn = pd.DataFrame(np.nansum(months, axis=0).T, columns=stations.index)
            return (drawn / drawn.iloc[0] * table.mean()).dropna(axis=1).rename(columns=names)

        names = stations["name"]
        maps: dict[tuple[str, str], pd.DataFrame] = {}
        gauges, history = (
            by_month(results, plan.cut(record, plan.calibration), apart)
            for apart, record in enumerate((results.observed, results.series(model)))
        )
        for run in (run for run in results.runs(model) if run != "historical"):
            for period, (first, last) in results.study["periods"].items():
                years = results.series(model, run=run).in_years(range(first, last + 1))
                ratio = by_month(results, years, 2 + len(maps)) / np.maximum(history, 1e-9)
                key = period, run_label(run)
                maps[key] = scaled(gauges * np.minimum(ratio, LARGEST_RATIO), projected[key])
        observed = scaled(gauges, past(results, "observed"))
        latitudes = stations.set_index("name")["lat"]
        return cls(Luck.of(results, plan.calibration), observed, maps, latitudes)

    def falls(self, case: str, low: float, high: float) -> Verdict:
        """The first period's change and the last one's, against the ends of the printed range."""
        normal = self.observed.mean(axis=1)
        changes = [
            100 * (each.mean(axis=1) / normal - 1)
            for (_, s), each in self.maps.items()
            if s == case
        ]
        if not changes:
            return NO_SCORES
        first, last = (self.luck.text(changes[end], 0) for end in (0, -1))
        evidence = f"It changes by {first}% in the first period and by {last}% in the last."
        ends = pd.DataFrame({"first": changes[0], "last": changes[-1]})
        return self.luck.near(ends, np.array([-low, -high]), evidence, high)

    def ends(self) -> Verdict:
        mean = pd.concat(self.maps.values()).groupby(level=0).mean()
        pairs = before([DRIEST], mean) + before(set(mean) - {WETTEST}, [WETTEST])
        wettest, driest = mean.iloc[0].idxmax(), mean.iloc[0].idxmin()
        evidence = f"Over all maps {wettest} is the wettest station, and {driest} the driest."
        return self.luck.positive(leads(mean, pairs), evidence)

    def north_dries(self) -> Verdict:
        change = 100 * (pd.concat(self.maps.values()).groupby(level=0).mean() / self.observed - 1)
        above = self.latitudes[change.columns] > self.latitudes[change.columns].mean()
        north, south = (change.loc[:, side].mean(axis=1) for side in (above, ~above))
        return self.luck.positive(
            pd.concat([-north, south - north], axis=1),
            f"Over all maps, rain changes by {self.luck.text(north, 0)}% at the stations north of "
            f"their mean latitude, and by {self.luck.text(south, 0)}% at the others.",
        )

    def drier_if_warmer(self) -> Verdict:
        gaps = [
            self.maps[period, LOWEST] - each
            for (period, scenario), each in self.maps.items()
            if scenario == HIGHEST and (period, LOWEST) in self.maps
        ]
        return self.everywhere(gaps, "pairs of station and period")

    def below_normal(self) -> Verdict:
        first, normal = next(iter(self.maps))[0], self.observed.mean(axis=1)
        gaps = [
            each.drop(columns=SOUTH_WEST, errors="ignore").rsub(normal, axis=0)
            for (period, _), each in self.maps.items()
            if period != first
        ]
        words = f"pairs of station and map, against {normal.iloc[0]:.0f} mm"
        return self.everywhere(gaps, f"{words}, without {' and '.join(SOUTH_WEST)}")

    def everywhere(self, gaps: list[pd.DataFrame], words: str) -> Verdict:
        if not gaps:
            return NO_SCORES
        every = pd.concat(gaps, axis=1, ignore_index=True)
        found, clear = (every.iloc[0] > 0).sum(), (self.luck.signs(every) > 0).sum()
        evidence = f"It is so in {found} of {every.shape[1]} {words}, and clearly in {clear}."
        return self.luck.positive(every, evidence)


def by_month(results: Results, record: Record, apart: int) -> Floats:
    """Each calendar month's mean as it is drawn, by month, station and row."""
    months = monthly_means(record.ensemble_mean())
    luck, found = Luck.of(results, months.dates.year, apart), []
    for number in range(1, 13):
        month = months.in_months([number])
        values, there = np.nan_to_num(month.values[:, 0]), month.present.astype(float)
        total, count = (luck.summed(each, month.dates.year) for each in (values, there))
        found.append(total / np.where(count > 0, count, np.nan))
    return np.array(found)
