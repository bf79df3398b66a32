"""The bias adjustment of ISIMIP3BASD (Lange 2019, Geosci. Model Dev. 12, 3055-3070)."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

import numpy as np

from biasflow.fitting.traces import LEAST_TRACE, dry_share, with_traces
from biasflow.methods import LARGEST_RATIO, Batch, TooThin
from biasflow.methods.dqm import trend
from biasflow.series.wet_days import least_wet

if TYPE_CHECKING:
    from biasflow.fitting.gamma import Gamma
    from biasflow.fitting.rows import Samples
from biasflow.series.variables import RAIN_AND_TEMPERATURE

VARIABLES = RAIN_AND_TEMPERATURE
TAKES = "batch"
MONTHLY = True
WHOLE_WINDOW = True

# Where the gauge has this many times the model's rain, the model's change is added, not multiplied.
ALL_ADDED = 9
# An event becomes at most this many times as likely, or as rare, as it is at the gauge.
ODDS_CHANGE = 10


def correct(
    simulated: Batch,
    *,
    observed: Batch,
    historical: Batch,
    rain: bool,
    rng: Callable[[int], np.random.Generator],
    short_run: bool,
    wet_threshold: float = 0.1,
    event_likelihood: bool = True,
    members: Literal["separate", "pooled"] = "separate",
) -> Batch:
    """Give the gauge's quantiles the model's change, and map the run to a law fitted to them.

    Temperature: each series loses its trend line, the change is added, the laws are normal, and
    the run gets its line back. Rain: the share of dry days changes as in the model, the change of
    wet days is a ratio (or a difference, where the model is far too dry), and the laws are gamma.
    With `event_likelihood`, a wet day gets the odds of the gauge's day of its rank, changed as the
    model's are. Without, it keeps its own, and a tail that is heavier than the law's runs away.
    A run too short to rank is taken to have the climate of the training years.
    """
    if rain:
        limit = least_wet(max(wet_threshold, LEAST_TRACE))
        x, o, p = with_traces(simulated, observed, historical, limit, rng)
        return of_rain(x, p if short_run else x, o, p, limit, event_likelihood)
    # Pooled members lie end to end in a row, where a line would take their differences for a trend.
    sloped = not short_run and members != "pooled"
    x, o, p = (each - trend(each) if sloped else each for each in (simulated, observed, historical))
    return of_temperature(x, p if short_run else x, o, p) + (simulated - x)


def of_temperature(values: Batch, climate: Batch, observed: Batch, historical: Batch) -> Batch:
    from biasflow.fitting.laws import through_normal
    from biasflow.fitting.rows import samples

    run, gauge, model = map(samples, (climate, observed, historical))
    TooThin.where(np.minimum(gauge.size, model.size) < 3, "fewer than 3 training values")
    now, before = (each.quantiles(levels_of(gauge)) for each in (run, model))
    return through_normal(values, run, samples(gauge.ordered[:, : now.shape[1]] + now - before))


def of_rain(
    values: Batch, climate: Batch, observed: Batch, historical: Batch, limit: float, by_odds: bool
) -> Batch:
    from biasflow.fitting.gamma import amount_exceeded, exceedance
    from biasflow.fitting.laws import fit_gammas, wet_amounts
    from biasflow.fitting.rows import interpolate, samples

    def law(amounts: Batch) -> "Gamma":
        """It starts at the threshold. A reading of just that much stands for a little more."""
        return fit_gammas(samples(np.maximum(amounts - limit, limit / 4)))

    def odds(sample: "Samples") -> Batch:
        """Of a wetter day, by the sample's own law, at each of the run's ranks."""
        amounts = sample.quantiles(levels)
        chance = exceedance(np.maximum(amounts - limit, limit / 4), law(amounts))
        return chance / np.maximum(1 - chance, 1e-12)

    whole = [samples(each) for each in (climate, observed, historical)]
    run, gauge, model = wet = [each._replace(first=each.below(limit)) for each in whole]
    for each in wet:
        wet_amounts(each)  # it refuses a sample that is too thin
    dry = dry_share(*(each.first / each.stop for each in wet))[:, None]
    future = future_amounts(*(each.quantiles(levels_of(gauge)) for each in wet))
    levels = levels_of(run)
    likely = odds(run)
    if by_odds:
        likely = odds(gauge) * np.clip(likely / odds(model), 1 / ODDS_CHANGE, ODDS_CHANGE)
    amounts = limit + np.sort(amount_exceeded(likely / (1 + likely), law(future)))
    knots = whole[0].quantiles(dry + (1 - dry) * levels)
    ends = np.column_stack([np.zeros(len(knots)), np.fmax.reduce(amounts, axis=1) / run.largest])
    return interpolate(values, knots, amounts, ends) * (values >= knots[:, :1])


def levels_of(sample: "Samples") -> Batch:
    """The probability of each of its values in turn, from 0 to 1."""
    levels = np.arange(sample.size.max()) / (sample.size[:, None] - 1)
    return np.where(levels <= 1, levels, np.nan)


def future_amounts(now: Batch, observed: Batch, before: Batch) -> Batch:
    shortfall = np.clip(observed / before, 1, ALL_ADDED)
    weight = (1 + np.cos(np.pi * (shortfall - 1) / (ALL_ADDED - 1))) / 2
    ratio = np.clip(now / before, 1 / LARGEST_RATIO, LARGEST_RATIO)
    return weight * observed * ratio + (1 - weight) * (observed + now - before)
