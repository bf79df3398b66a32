"""Variance scaling of temperature (Teutschbein and Seibert 2012, J. Hydrol. 456-457, 12-29)."""

from biasflow.fitting.moments import spread_ratio
from biasflow.methods import Series

VARIABLES = ("tas", "tasmax", "tasmin")
MONTHLY = True


def correct(simulated: Series, *, observed: Series, historical: Series, short_run: bool) -> Series:
    """Shift the mean, and scale the departures from the series' own mean.

    mean(simulated) + mean(observed) - mean(historical)
        + (simulated - mean(simulated)) * sd(observed) / sd(historical)

    A run too short to have a climate of its own takes the historical mean for its mean.
    """
    ratio = spread_ratio(observed, historical)
    centre = (historical if short_run else simulated).mean()
    return centre + observed.mean() - historical.mean() + (simulated - centre) * ratio
