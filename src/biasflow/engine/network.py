"""A stand-in record for a place without a gauge, which a method can then be fitted on.

It has the days of one gauge nearby, so its dry days and extremes are real ones, and the monthly
means that the gauges around the place give.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from biasflow.errors import InputError, listed
from biasflow.series.dates import Integers
from biasflow.series.record import Floats, Record, mean, paired
from biasflow.series.variables import Variable
from biasflow.space.interpolation import distance_km
from biasflow.space.regional import kriged

PLACE = ["lon", "lat", "elevation"]
FEWEST_GAUGES, NEIGHBOURS = 3, 30
# In the choice of the gauge that lends its days, a metre of height counts as so many km.
KM_A_METRE = 0.05
# So much of the year's mean is added to both sides of a month's factor, or a dry one's runs away.
DRY_MONTH = 0.1
# A ratio's estimate stays within this factor of the neighbours' range.
MOST_BEYOND = 2.0


def month_means(record: Record, months: Integers) -> Floats:
    """By station and month."""
    return np.stack([mean(record.in_months([m]).values, axis=(1, 2)) for m in months], axis=1)


def step(wanted: Floats, found: Floats, *, ratio: bool) -> Floats:
    """By station and month, the factor or shift from one to the other. The total comes right."""
    if not ratio:
        return wanted - found
    above, below = (each + DRY_MONTH * mean(each)[:, None] + 1e-12 for each in (wanted, found))
    return above / below * ((mean(wanted) + 1e-12) / (mean(found * above / below) + 1e-12))[:, None]


class Network:
    """The gauges that have a position, the model, and every month that most gauges have.

    With `same_days`, the model tells what a gauge's gaps and missing years did to its means.
    """

    def __init__(
        self,
        gauges: Record,
        model: Record,
        stations: pd.DataFrame,
        variable: Variable,
        *,
        same_days: bool,
    ) -> None:
        self.variable, year = variable, np.arange(1, 13)
        gauges, alongside = paired(gauges, model) if same_days else (gauges, model)
        own, modelled = month_means(gauges, year), month_means(model, year)
        known = np.isfinite(own + modelled)
        known &= stations[["lon", "lat"]].notna().all(axis=1).to_numpy()[:, None]
        common = 2 * known.sum(axis=0) > known.any(axis=1).sum()
        kept = known[:, common].all(axis=1) & common.any()
        if kept.sum() < FEWEST_GAUGES:
            raise InputError(
                f"sites need {FEWEST_GAUGES} gauges or more that have a position and values in "
                f"every calendar month. Found: {listed(stations['id'][kept]) or 'none'}. "
                "Add gauges, or their `lon` and `lat`, or remove `sites`."
            )
        self.months, self.stations = year[common], stations[kept].reset_index(drop=True)
        self.gauges = gauges.at(tuple(self.stations["id"]))
        self.places = self.stations[PLACE].to_numpy(float)
        self.days = self.gauges.present.sum(axis=1)
        self.means, modelled = own[kept][:, common], modelled[kept][:, common]
        self.modelled = mean(modelled)
        if same_days:
            by = step(modelled, month_means(alongside, self.months)[kept], ratio=variable.ratio)
            self.means = self.means * by if variable.ratio else self.means + by

    def around(self, place: Floats, without: int = -1) -> tuple[Integers, Floats]:
        """The nearest gauges, in order, and their distances."""
        apart = distance_km(*place[:2], *self.places.T[:2])
        order = apart.argsort(kind="stable")
        order = order[order != without][:NEIGHBOURS]
        return order, apart[order]

    def reference(
        self, places: pd.DataFrame, model: Record, *, regional: bool, left_out: bool = False
    ) -> Record:
        """For each place, its stand-in record; if not `regional`, the nearest gauge's as it is.

        `model` is at the places. With `left_out` they are gauges, and none is used for itself.
        """
        modelled, lenders, wanted = mean(month_means(model, self.months)), [], []
        for row, place in enumerate(places[PLACE].to_numpy(float)):
            own = self.gauges.stations.index(model.stations[row]) if left_out else -1
            near, apart = self.around(place, own)
            if regional:
                wanted.append(self.estimate(place, modelled[row], near))
                apart = np.hypot(apart, KM_A_METRE * np.nan_to_num(self.places[near, 2] - place[2]))
            long = 2 * self.days[near] >= np.median(self.days[near])
            lenders.append(near[long][apart[long].argmin()])
        values = self.gauges.values[lenders]
        if regional:
            ratio, by = self.variable.ratio, np.full((len(lenders), 1, 13), np.nan)
            by[:, 0, self.months] = step(np.array(wanted), self.means[lenders], ratio=ratio)
            by = by[..., self.gauges.dates.month]
            values = (values * by if ratio else values + by).clip(*self.variable.bounds)
        return replace(self.gauges, values=values, stations=model.stations)

    def estimate(self, place: Floats, modelled: float, near: Integers) -> Floats:
        """Monthly means, with the position, the model's mean and any height as drifts."""
        high = near[~np.isnan(self.places[near, 2] + place[2])]
        near = high if 2 * len(high) >= len(near) else near
        points = np.vstack([place, self.places[near]])
        east = (points[:, 0] - place[0] + 180) % 360 - 180
        model, means = np.append(modelled, self.modelled[near]), self.means[near]
        heights = points[:, 2] if near is high else np.zeros(len(points))
        if self.variable.ratio:
            model, means = np.sqrt(model.clip(0)), np.sqrt(means)
        drifts = [np.column_stack([east, points[:, 1]]), model, heights]
        drifts = [drift for drift in drifts if np.isfinite(drift).all() and np.ptp(drift[1:]) > 0]
        lapse = self.variable.per_km * (heights[0] - heights[1:, None]) / 1000
        found = kriged(means + lapse, points[:, :2], drifts)
        if not self.variable.ratio:
            return found
        low, most = self.means[near].min(axis=0), self.means[near].max(axis=0)
        return (found.clip(0) ** 2).clip(low / MOST_BEYOND, most * MOST_BEYOND)
