"""Delta change (Teutschbein and Seibert 2012, J. Hydrol. 456-457, 12-29)."""

from biasflow.methods import LARGEST_RATIO, Series, TooThin

KINDS = ("projection",)
COMPLEXITY = 1
MONTHLY = True
REPLAYS_OBSERVED = True


def correct(simulated: Series, *, observed: Series, historical: Series, rain: bool) -> Series:
    """Give the observed record the model's change in the mean.

    rain:         observed * mean(simulated) / mean(historical)
    temperature:  observed + mean(simulated) - mean(historical)

    The result has the dates of the observations, because its weather is theirs.
    """
    if not rain:
        return observed + (simulated.mean() - historical.mean())
    if simulated.mean() >= LARGEST_RATIO * historical.mean():
        raise TooThin("the model has almost no rain")
    return observed * (simulated.mean() / historical.mean())
