"""A station's regressions on screened predictors, one for each month or season."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from biasflow.contract.context import Context
from biasflow.fitting.predictor_selection import screen
from biasflow.fitting.predictors import earlier
from biasflow.series.dates import Dates, Integers
from biasflow.series.record import Floats, Record

# A fit takes no more coefficients than it has values, divided by this.
VALUES_PER_TERM = 10


class Forecast(NamedTuple):
    """A regression's terms on each date of the run; NaN where it could not be fitted.

    value = centre + persistence * (the day before) + error * noise
    """

    centre: Floats
    persistence: Floats
    error: Floats
    # The training mean, which stands in where there is no day before.
    normal: Floats


@dataclass
class Regressions:
    """Fits on the reanalysis, and applies to the run. It gathers the tables of all its fits."""

    reanalysis: Record
    run: Record
    groups: Mapping[str, list[int]]
    context: Context
    screened: bool
    most: int
    significance: float
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict)

    def forecast(self, station: int, process: str, target: Floats, *, lagged: bool) -> Forecast:
        """`target` is on the dates of the reanalysis. If `lagged`, its day before is a term too."""
        known = self.reanalysis.values[station]
        known = np.where(np.isnan(known).all(axis=1, keepdims=True), 0, known)
        given = np.empty((0, target.size))
        if lagged:
            given = np.append(target, np.nan)[None, earlier(self.reanalysis.dates, 1)]
        complete = ~np.isnan(target + known.sum(axis=0) + given.sum(axis=0))
        result = Forecast(*np.full((4, len(self.run.dates)), np.nan))
        for group, months in self.groups.items():
            seen = complete & in_months(self.reanalysis.dates, months)
            days = in_months(self.run.dates, months)
            if not seen.any() or not days.any():
                continue
            labels = {"station": self.run.stations[station], "month": group, "process": process}
            y = target[seen]
            before = given[: int(y.size >= 2 * VALUES_PER_TERM), seen]
            chosen = self.choose(known[:, seen], y, before, labels)
            terms = np.vstack([np.ones(y.size), known[chosen][:, seen], before])
            coefficients = np.linalg.lstsq(terms.T, y)[0]
            squares = ((y - coefficients @ terms) ** 2).sum()
            error = np.sqrt(squares / max(y.size - 1, 1))
            slopes = coefficients[1 : 1 + len(chosen)]
            result.centre[days] = (
                coefficients[0] + slopes @ self.run.values[station, chosen][:, days]
            )
            result.persistence[days] = np.clip(coefficients[-1], -1, 1) if len(before) else 0
            result.error[days], result.normal[days] = error, y.mean()

            names = ["intercept", *(self.run.members[row] for row in chosen)]
            names += ["day_before"] * len(before)
            self.add("coefficients", labels, term=names, coefficient=coefficients)
            explained = 1 - squares / (y.var() * y.size) if np.ptp(y) else np.nan
            self.add("regressions", labels, n=[y.size], r2=[explained], standard_error=[error])
        return result

    def choose(self, known: Floats, y: Floats, before: Floats, labels: dict[str, str]) -> Integers:
        """The rows of the predictors to regress on."""
        if not np.ptp(y) and y.size >= VALUES_PER_TERM:  # always dry, say
            return np.arange(0)
        room = y.size // VALUES_PER_TERM - 1 - len(before)
        found = screen(known, y, before, most=min(self.most, room), significance=self.significance)
        chosen = np.flatnonzero(found.step)
        done = "drawn without predictors"
        if not self.screened and len(known) <= room:
            chosen = np.arange(len(known))
        elif not self.screened or room < 1:
            cause = f"{labels['process']}: fewer than {VALUES_PER_TERM} values for each term"
            done = "predictors screened" if chosen.size else done
            self.context.note(labels["station"], labels["month"], cause, done)
        elif not chosen.size:
            cause = f"{labels['process']}: no predictor passes the screening"
            self.context.note(labels["station"], labels["month"], cause, done)
        used = np.isin(np.arange(len(known)), chosen)
        self.add("screening", labels, predictor=self.run.members, **found._asdict(), used=used)
        return chosen

    def add(self, table: str, labels: dict[str, str], **columns: Any) -> None:
        rows = len(next(iter(columns.values())))
        repeated = {key: [label] * rows for key, label in labels.items()}
        self.tables.setdefault(table, []).append(repeated | columns)

    def keep_tables(self) -> None:
        for name, parts in self.tables.items():
            columns = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
            self.context.keep(name, pd.DataFrame(columns))


def in_months(dates: Dates, months: list[int]) -> np.ndarray:
    return np.isin(np.arange(13), months)[dates.month]
