"""Training on the dates before each forecast: the windows, and the run through all of them."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from biasflow.contract.context import Context
from biasflow.errors import InputError, listed
from biasflow.fitting.members import as_members, weighted_quantiles
from biasflow.series.dates import Dates, Integers, Mask
from biasflow.series.record import Floats, Record, paired

Window = int | Literal["all"]
Stations = Literal["separate", "pooled"]
FEWEST_CASES = 10
# `window: all` begins once there are this many dates.
SHORTEST_HISTORY = 30
DATES_AT_ONCE = 1024


class Task(NamedTuple):
    """Forecasts to be made, and their training cases. A case is one station on one date."""

    observed: Floats  # by case, in order of date
    historical: Floats  # by case and member
    windows: Integers  # by window: its first case, and the case after its last
    simulated: Floats  # by forecast and member
    window_of: Integers  # by forecast
    case_dates: Dates
    forecast_dates: Dates
    case_rows: Integers  # the place of each one's station
    forecast_rows: Integers


# It gives quantiles by forecast and level, and named coefficients by window and group.
Forecaster = Callable[[Task], tuple[Floats, dict[str, Floats]]]


class Part(NamedTuple):
    """A task, and where its results belong."""

    task: Task
    name: str
    stations: slice
    dates: Integers  # positions among the simulated dates
    trained_on: Integers  # by date: its window's first and last position among the training dates
    window_of: Integers  # by date


@dataclass
class Sliding:
    """The `sources` of `simulated` and `historical` name the members' groups."""

    simulated: Record
    observed: Record
    historical: Record
    context: Context
    window: Window
    stations: Stations
    # A window reaches further back until it has this many cases: for rain, wet ones.
    fewest: int = FEWEST_CASES

    def __post_init__(self) -> None:
        if self.context.lead_days < 1:
            raise InputError("lead_days must be 1 or more, or a forecast would train on its day.")
        self.observed, self.historical = paired(self.observed, self.historical)
        self.groups = list(dict.fromkeys(self.historical.sources))
        if unseen := set(self.simulated.sources) - set(self.groups):
            raise InputError(
                f"the historical run lacks {listed(sorted(unseen))}. Give both runs the same "
                "members, or leave `members` at exchangeable."
            )

    @cached_property
    def pools(self) -> dict[str, slice]:
        """The stations that share a fit, by the fit's name."""
        if self.stations == "pooled":
            return {"all": slice(None)}
        return {name: slice(row, row + 1) for row, name in enumerate(self.simulated.stations)}

    @cached_property
    def known(self) -> Integers:
        """For each forecast, the number of training dates whose observations it may use."""
        latest = self.simulated.dates.ordinal - self.context.lead_days
        days = replace(self.observed.dates, calendar=self.simulated.dates.calendar).ordinal
        return np.searchsorted(np.maximum.accumulate(days), latest, side="right")

    @property
    def length(self) -> int:
        return SHORTEST_HISTORY if self.window == "all" else self.window

    def numbered(self, record: Record) -> Integers:
        """The number of each member's group."""
        return np.array([self.groups.index(name) for name in record.sources])

    def forecast(self, forecaster: Forecaster, levels: Floats) -> Record:
        """Quantiles for every date that has a window. The coefficients are kept as a table."""
        simulated, context = self.simulated, self.context
        values = np.full((len(simulated.stations), len(levels), len(simulated.dates)), np.nan)
        parts, tables = list(self.parts()), []
        days, training_days = as_text(simulated.dates), as_text(self.observed.dates)
        with ThreadPoolExecutor(max(context.threads, 1)) as threads:
            answers = threads.map(forecaster, (part.task for part in parts))
            for part in context.progress(parts, "blocks of dates"):
                quantiles, coefficients = next(answers)
                self.stand_in(part, quantiles, levels)
                by_station = quantiles.reshape(-1, len(part.dates), len(levels))
                values[part.stations, :, part.dates] = by_station.transpose(0, 2, 1)
                columns = {name: each[part.window_of] for name, each in coefficients.items()}
                first, last = training_days[part.trained_on.T]
                dates = {"date": days[part.dates], "window_first": first, "window_last": last}
                tables.append(self.table(part.name, dates, columns))
        if context.rain:
            self.set_dry(values)
        empty = pd.DataFrame(columns=["station", "date", "window_first", "window_last", "group"])
        context.keep("coefficients", pd.concat(tables, ignore_index=True) if tables else empty)
        return as_members(values, levels, simulated)

    def parts(self) -> Iterator[Part]:
        names, present = self.simulated.stations, self.observed.present
        for name, pool in self.pools.items():
            date, station = np.nonzero(present[pool].T)
            rows = np.arange(len(names))[pool]
            observed = self.observed.values[pool][station, 0, date]
            historical = np.ascontiguousarray(self.historical.values[pool][station, :, date])
            counted = observed > 0 if self.context.rain else np.isfinite(observed)
            spans = windows(date, counted, self.known, self.window, self.fewest)
            simulated = self.simulated.values[pool]
            wanted = np.flatnonzero((spans[:, 0] >= 0) & ~np.isnan(simulated).all(axis=(0, 1)))
            if not (spans[:, 0] >= 0).any():
                self.note_no_window(names[pool])
            for start in range(0, len(wanted), DATES_AT_ONCE):
                dates = wanted[start : start + DATES_AT_ONCE]
                distinct, window_of = np.unique(spans[dates], axis=0, return_inverse=True)
                forecasts = np.concatenate(simulated[:, :, dates].transpose(0, 2, 1))
                cases = slice(distinct.min(), distinct.max())
                task = Task(
                    observed[cases],
                    historical[cases],
                    distinct - cases.start,
                    np.ascontiguousarray(forecasts),
                    np.tile(window_of, len(simulated)),
                    self.observed.dates[date[cases]],
                    self.simulated.dates[np.tile(dates, len(simulated))],
                    rows[station[cases]],
                    np.repeat(rows, len(dates)),
                )
                yield Part(task, name, pool, dates, date[spans[dates] - (0, 1)], window_of)

    def note_no_window(self, stations: tuple[str, ...]) -> None:
        cases = "wet days" if self.context.rain else "observations"
        cause = f"no forecast follows {self.length} dates with {self.fewest} {cases}"
        for station in stations:
            self.context.note(station, "all", cause, "no fit made")

    def set_dry(self, values: Floats) -> None:
        """Forecast no rain where a whole window has passed and the gauge has never had any."""
        present = self.simulated.present
        for pool in self.pools.values():
            gauges = self.observed.values[pool, 0]
            days = np.stack([gauges == 0, gauges > 0]).any(axis=1)
            dry, wet = np.pad(days.cumsum(axis=1), ((0, 0), (1, 0)))[:, self.known]
            chosen = present[pool] & (dry >= self.length) & (wet == 0)
            values[pool].swapaxes(1, 2)[chosen] = 0
            for station in compress(self.simulated.stations[pool], chosen.any(axis=1)):
                self.context.note(station, "all", "the gauge has always been dry", "set to dry")

    def stand_in(self, part: Part, quantiles: Floats, levels: Floats) -> None:
        """Put the members' own quantiles where none of a day's members has a fit."""
        members = part.task.simulated
        failed = np.flatnonzero(np.isnan(quantiles[:, 0]) & ~np.isnan(members).all(axis=1))
        if failed.size:
            quantiles[failed] = weighted_quantiles(members[failed], np.ones(1), levels)
        for row in failed // len(part.dates):
            station = self.simulated.stations[part.stations][row]
            self.context.note(station, "all", "a day's members have no fit", "left uncorrected")

    def table(self, name: str, dates: dict[str, np.ndarray], columns: dict) -> pd.DataFrame:
        """A row for each date and group."""
        count = len(self.groups)
        return pd.DataFrame(
            {"station": name}
            | {key: np.repeat(each, count) for key, each in dates.items()}
            | {"group": self.groups * len(dates["date"])}
            | {key: np.broadcast_to(v, (len(v), count)).ravel() for key, v in columns.items()}
        )


def windows(
    date: Integers, counted: Mask, known: Integers, length: Window, fewest: int
) -> Integers:
    """For each forecast, its first training case and the case after its last; -1 if it has none.

    `date` numbers each case's date, and `known` is the first such number that a forecast may not
    use. The window is the `length` latest dates that have cases, and then as many earlier ones as
    it takes to have `fewest` of the `counted` cases.
    """
    dates, starts = np.unique(date, return_index=True)
    starts = np.append(starts, len(date))
    before = np.concatenate([[0], np.cumsum(counted)])[starts]
    end = np.searchsorted(dates, known)
    first = end - (SHORTEST_HISTORY if length == "all" else length)
    first = np.minimum(first, np.searchsorted(before, before[end] - fewest, side="right") - 1)
    begin = starts[np.maximum(first, 0) * (length != "all")]
    return np.where((first >= 0)[:, None], np.column_stack([begin, starts[end]]), -1)


def as_text(dates: Dates) -> np.ndarray:
    return np.array([dates.text(place) for place in range(len(dates))], dtype=object)
