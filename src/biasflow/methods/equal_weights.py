"""The plain multi-model ensemble, against which a weighted one is judged."""

import numpy as np

from biasflow.fitting.members import as_members, grouped, quantile_levels, weighted_quantiles
from biasflow.methods import within
from biasflow.series.record import Record

TAKES = "record"
KINDS = ("ensemble",)
GIVES_QUANTILES = True
FITTED = False
LIMITS = {"quantiles": within(2, 1_000)}


def correct(
    simulated: Record, *, observed: Record, historical: Record, quantiles: int = 50
) -> Record:
    """Mix the ensembles of a combined model with the same weight for each, whatever its size.

        weight of a member = 1 / (models present * members present in its model)

    Nothing is fitted. The result's members are equally likely quantiles of the mixture.
    """
    levels = quantile_levels(quantiles)
    models = np.array(grouped(simulated, "exchangeable").sources)
    same_model = (models[:, None] == models).astype(float)
    values = [
        weighted_quantiles(days, 1 / np.maximum(~np.isnan(days) @ same_model, 1), levels).T
        for days in simulated.values.transpose(0, 2, 1)
    ]
    return as_members(np.stack(values), levels, simulated)
