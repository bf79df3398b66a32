"""Linear scaling (Teutschbein and Seibert 2012, J. Hydrol. 456-457, 12-29)."""

from biasflow.methods import LARGEST_RATIO, Batch, TooThin
from biasflow.series.record import mean

TAKES = "batch"
COMPLEXITY = 1
MONTHLY = True


def correct(simulated: Batch, *, observed: Batch, historical: Batch, rain: bool) -> Batch:
    """Give the model the gauge's mean.

    rain:         simulated * mean(observed) / mean(historical)
    temperature:  simulated + mean(observed) - mean(historical)
    """
    wanted, modelled = mean(observed)[:, None], mean(historical)[:, None]
    if not rain:
        return simulated + (wanted - modelled)
    TooThin.where(wanted >= LARGEST_RATIO * modelled, "the model has almost no rain")
    return simulated * (wanted / modelled)
