"""tables/histograms.csv: where the observations fall among the members of each forecast."""

import numpy as np
import pandas as pd

from biasflow.evaluation.cases import held_out_forecasts
from biasflow.evaluation.results import Results
from biasflow.scores.ensembles import pit, rank_histogram

COLUMNS = ["model", "method", "type", "bin", "days", "share"]
PIT_BINS = 10


def histogram_table(results: Results) -> pd.DataFrame:
    """Of all stations' held-out days: ranks among real members, and PIT among quantiles."""
    rows = []
    for case in held_out_forecasts(results):
        observed, members = case.days[0].values[:, 0], case.days[1].values
        members = members[:, ~np.isnan(members).all(axis=(0, 2))]
        if members.shape[1] < 2:
            continue
        if case.gives_quantiles:
            values = pit(members, observed, np.random.default_rng(results.study["seed"]))
            kind, days = "pit", np.histogram(values[~np.isnan(values)], PIT_BINS, (0, 1))[0]
        else:
            kind, days = "rank", rank_histogram(members, observed)
        if days.any():
            rows += [
                (case.model, case.method, kind, number, count, count / days.sum())
                for number, count in enumerate(days, start=1)
            ]
    return pd.DataFrame(rows, columns=COLUMNS)
