"""Checks of one series against another that should resemble it."""

from collections.abc import Iterator

import numpy as np

from biasflow.inputs.quality import Finding
from biasflow.scores.distributions import annual_cycle
from biasflow.series.record import Floats, Record, mean
from biasflow.series.variables import Variable

# Beyond any usual bias: the ratio of mean rain, and the difference of mean temperature in degC.
ODD_RATIO = 5
FEWEST_DAYS = 60  # the mean rain of fewer may be anything
MIX_UPS = {
    10: "tenths of a mm, or cm",
    25.4: "inches, or amounts per hour or month",
    1000: "metres",
    86400: "rates per second",
}
MIX_UPS_OF = {
    "temperature": "°F, or tenths",
    "relative humidity": "a fraction",
    "specific humidity": "g/kg",
    "wind": "km/h, knots or tenths",
    "radiation": "MJ m-2, or hours of sunshine",
}
# A shift is reported if it raises the correlation by this much, to this, over this many days.
SHIFT_GAIN, SHIFT_CORRELATION, SHIFT_DAYS = 0.1, 0.3, 200


def wrong_units(
    record: Record, other: Record, name: str, *, variable: Variable
) -> Iterator[Finding]:
    """Compare the means of the calendar months that both have. `name` says what `other` is."""
    ours, theirs = (annual_cycle(each.values, each.dates) for each in (record, other))
    neither, units = 0 * (ours + theirs), variable.shown_units
    days = record.dates.month_length.sum() if record.dates.monthly else len(record.dates)
    by_ratio = variable.ratio and (days >= FEWEST_DAYS or not variable.dry_days)
    for station, own, reference in zip(
        record.stations, mean(ours + neither), mean(theirs + neither), strict=True
    ):
        if abs(own - reference) > variable.odd_mean:
            words = (
                f"The mean is {own:.1f} {units}, against {reference:.1f} {units} in {name}. One of "
                f"them may be in other units ({MIX_UPS_OF[variable.quantity]}); check `units` "
                "and `factor`."
            )
            yield Finding(station, "units", own - reference, words)
        elif by_ratio and max(own, reference) >= ODD_RATIO * min(own, reference) > 0:
            times = max(own, reference) / min(own, reference)
            likely = min(MIX_UPS, key=lambda factor: abs(np.log(times / factor)))
            hint = MIX_UPS_OF.get(variable.quantity, MIX_UPS[likely])
            words = (
                f"The mean is {own:.3g} {units}, against {reference:.3g} in {name}. One of "
                f"them may be in other units ({hint}); check `units` and `factor`."
            )
            yield Finding(station, "units", own / reference, words)


def shifts(model: Record, gauges: Record, *, variable: Variable) -> Iterator[Finding]:
    """Whether the gauges follow the model better when their dates are moved by a day.

    Correlations are of the square root of rain, or of the day-to-day change of temperature.
    """
    if model.dates.monthly or gauges.dates.monthly:
        return
    pair = [
        gauges.ensemble_mean().values[:, 0],
        model.ensemble_mean().on(gauges.dates).values[:, 0],
    ]
    follows = np.where(np.diff(gauges.dates.ordinal) == 1, 0, np.nan)
    ours, theirs = (np.sqrt(v) if variable.dry_days else np.diff(v, prepend=np.nan) for v in pair)
    if not variable.dry_days:
        ours[:, 1:] += follows
    as_dated = correlation(ours, theirs)
    earlier = correlation(ours[:, 1:] + follows, theirs[:, :-1])
    later = correlation(ours[:, :-1] + follows, theirs[:, 1:])
    for station, now, *moved in zip(gauges.stations, as_dated, earlier, later, strict=True):
        best, days = max(zip(moved, (-1, 1), strict=True))
        if best >= max(now + SHIFT_GAIN, SHIFT_CORRELATION):
            words = (
                f"The gauge seems dated a day {'later' if days < 0 else 'earlier'} than the "
                f"model: the correlation rises from {now:.2f} to {best:.2f} when it is moved. "
                f"Give the gauges `shift_days: {days}`, or an hourly model `day_ends`."
            )
            yield Finding(station, "shift", days, words)


def correlation(first: Floats, second: Floats) -> Floats:
    """By row, over the days that both have; NaN if those are too few."""
    neither = 0 * (first + second)
    a, b = (each + neither - mean(each + neither)[:, None] for each in (first, second))
    with np.errstate(invalid="ignore", divide="ignore"):
        found = mean(a * b) / np.sqrt(mean(a * a) * mean(b * b))
    return np.where((neither == 0).sum(axis=1) >= SHIFT_DAYS, found, np.nan)
