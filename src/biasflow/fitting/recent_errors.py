"""The errors of the ensemble mean that were known when each forecast was issued."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from biasflow.fitting.sliding import Sliding
from biasflow.series.dates import Dates, Integers
from biasflow.series.record import Floats, mean

HALF_LIFE_DAYS = 40


class RecentErrors:
    """Each is a departure from the mean error so far, so a day with no observation counts as 0,
    and the running mean fades when a gauge falls silent."""

    def __init__(self, sliding: Sliding, scaled: Callable[[Floats], Floats]) -> None:
        self.calendar, self.lead = sliding.simulated.dates.calendar, sliding.context.lead_days
        known, wanted = self.days(sliding.observed.dates), self.days(sliding.simulated.dates)
        days = np.append(known, wanted)
        self.first = days.min() - self.lead
        errors = np.full((days.max() - self.first + 1, len(sliding.observed.stations)), np.nan)
        errors[known - self.first] = (
            scaled(sliding.observed.values[:, 0]) - mean(scaled(sliding.historical.values), axis=1)
        ).T
        table = pd.DataFrame(errors)
        last = (table - table.expanding().mean()).fillna(0)
        self.values = np.stack([last, last.ewm(halflife=HALF_LIFE_DAYS, adjust=False).mean()], -1)

    def days(self, dates: Dates) -> Integers:
        return replace(dates, calendar=self.calendar).ordinal

    def at(self, rows: Integers, dates: Dates) -> Floats:
        """For the forecasts of these stations and dates: the last error, and the running mean."""
        return self.values[self.days(dates) - self.lead - self.first, rows]
