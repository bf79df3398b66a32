"""One series set against the gauges: what a family of scores is given, and what it returns."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from biasflow.engine.chain import joined
from biasflow.scores.bootstrap import interval, year_counts
from biasflow.series.aggregate import monthly_means, sums_by
from biasflow.series.dates import Dates, Integers
from biasflow.series.record import Floats, Record, paired
from biasflow.study import Study


class Score(NamedTuple):
    """A metric by station, with its 95% interval where it has one."""

    metric: str
    value: Floats
    low: Floats | None = None
    high: Floats | None = None


@dataclass(frozen=True, eq=False)
class Case:
    study: Study
    model: str
    method: str
    protocol: str
    subset: str
    first_month: int
    # The gauges and the series, for each fold's test years; in sample there is one such pair.
    folds: list[tuple[Record, Record]]
    # False for replayed training years, whose days are not the scored days.
    has_days: bool = True
    # False for a smooth reference forecast, which is not meant to look like weather.
    has_distribution: bool = True
    # Its members are quantiles: fair scores would flatter them.
    gives_quantiles: bool = False

    @property
    def rain(self) -> bool:
        return self.study["variable"] == "pr"

    @property
    def monthly(self) -> bool:
        return self.folds[0][0].dates.monthly

    @cached_property
    def days(self) -> tuple[Record, Record]:
        """The gauges and the series over all folds, on the same dates and with the same gaps."""
        observed, simulated = zip(*self.folds, strict=True)
        return paired(joined(list(observed)), joined(list(simulated)))

    @cached_property
    def years(self) -> Integers:
        """The year of each of `days`."""
        return self.days[0].dates.season_year(self.first_month)

    @cached_property
    def season_means(self) -> tuple[Integers, Floats, Floats]:
        """The years, the gauges' means by (station, year), and the series' by member too."""
        months = self.study["seasons"].get(self.subset)
        (years, observed), (_, members) = (
            season_means(record, months, self.first_month) for record in self.days
        )
        return years, observed[:, 0], members

    def like_for_like(self) -> Iterator[tuple[Record, Record]]:
        """Each fold, without the days on which the other record has a gap."""
        for observed, simulated in self.folds:
            if self.has_days:
                yield without_gaps_of(simulated, observed), without_gaps_of(observed, simulated)
            else:
                yield observed, simulated

    def bootstrapped(
        self, sums: Floats, formula: Callable[[Floats], dict[str, Floats]]
    ) -> Iterator[Score]:
        """Scores with intervals, from sums by (..., station, year) and a formula of such sums."""
        years, settings = sums.shape[-1], self.study["scores"]
        values = formula(sums.sum(axis=-1))
        if years < 3:
            yield from (Score(metric, value) for metric, value in values.items())
            return
        resampled = formula(sums @ year_counts(years, settings["resamples"], self.study["seed"]))
        for metric, value in values.items():
            yield Score(metric, value, *interval(resampled[metric]))


def season_means(
    record: Record, months: list[int] | None, first_month: int
) -> tuple[Integers, Floats]:
    """The years, and each one's mean over these months (or all), by station, member and year.

    A year that lacks one of the months has none: part of a season is not the season.
    """
    record = record.in_months(months) if months else record
    if not len(record.dates):
        return np.array([], dtype=np.int64), record.values
    # One month of each year of a monthly record no longer looks monthly.
    record = record if (record.dates.day == 1).all() else monthly_means(record)
    labels, days = record.dates.season_year(first_month), record.dates.month_length.astype(float)
    years, sums, counts = sums_by(record.values * days, labels)
    whole = counts == len(months or np.unique(record.dates.month))
    return years, np.where(whole, sums / sums_by(days, labels)[1], np.nan)


def without_gaps_of(other: Record, record: Record) -> Record:
    """Mask `record` where `other` has no value. A date that its calendar lacks, such as
    30 February, follows the last day of that month."""
    dates = replace(record.dates, calendar=other.dates.calendar)
    nearest = Dates(dates.year, dates.month, np.minimum(dates.day, dates.month_length))
    found = other.dates.locate(nearest)
    present = np.pad(other.present, ((0, 0), (0, 1)))  # position -1 is absent
    return record.where(present[:, found])
