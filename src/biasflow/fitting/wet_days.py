"""Which of a model's days count as wet."""

import numpy as np

from biasflow.contract import Series
from biasflow.series.wet_days import is_wet


def matching_threshold(observed: Series, historical: Series, wet_threshold: float) -> float:
    """The model value that is exceeded as often as the gauge has a wet day.

    It is 0 for a model with fewer wet days than the gauge, whose dry days thus stay dry, and
    where the gauge has no dry day.
    """
    wet_days = round(
        np.count_nonzero(is_wet(observed, wet_threshold)) * historical.size / observed.size
    )
    if wet_days >= historical.size:
        return 0.0
    rank = historical.size - wet_days - 1
    return float(np.partition(historical, rank)[rank])
