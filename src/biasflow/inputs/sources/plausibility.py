"""Whether a record of daily rain can be believed.

Archives of synoptic reports lose days unevenly. Where the dry days are lost the rest is too wet,
and where rain goes unreported the totals are too low. Neither shows as a gap in the coverage.
"""

from typing import NamedTuple

import pandas as pd

WET_MM = 0.1
MOST_WET = 0.85  # of the days; the wettest coasts stay below it
MOST_WET_WITH_GAPS = 0.6  # where a third of the days are missing
USUAL = (0.7, 1.4)  # the believable range of the annual total, as a multiple of the usual one


class Rain(NamedTuple):
    covered: float  # the share of the days from the first report to the last
    wet: float
    annual_mm: float  # from each calendar month's mean, so that gaps in one season do not tilt it

    @classmethod
    def of(cls, series: pd.Series) -> "Rain":
        days = series.dropna()
        months = days.groupby(pd.DatetimeIndex(days.index).month).mean()
        covered = days.size / series[days.index[0] : days.index[-1]].size
        return cls(covered, (days >= WET_MM).mean(), months.mean() * 365.25)

    def __str__(self) -> str:
        return f"{self.wet:.0%} of them wet, {self.annual_mm:.0f} mm a year"

    def doubt(self, usual_mm: float | None) -> str:
        """Why the record is implausible, or nothing."""
        if self.wet > (MOST_WET_WITH_GAPS if self.covered < 2 / 3 else MOST_WET):
            return f"{self.wet:.0%} of its days are wet, so dry days seem to be missing"
        if usual_mm and not USUAL[0] <= self.annual_mm / usual_mm <= USUAL[1]:
            return f"it has {self.annual_mm:.0f} mm a year, where about {usual_mm:.0f} are usual"
        if self.annual_mm < 10 and not usual_mm:
            return f"it has {self.annual_mm:.0f} mm a year, so rain seems to go unreported"
        return ""
