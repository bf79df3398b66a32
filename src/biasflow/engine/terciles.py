"""The terciles of a seasonal forecast, as each fold's training years give them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from biasflow.scores.terciles import thresholds
from biasflow.series.aggregate import monthly_means, season_means
from biasflow.series.dates import Integers
from biasflow.series.record import Floats, Record

FEWEST_TRAINING_YEARS = 3
Seasons = Mapping[str, list[int]]


def by_season(
    record: Record, seasons: Seasons, first_month: int
) -> dict[str, tuple[Integers, Floats]]:
    """`season_means` of each season, and of "all" their months together."""
    record = monthly_means(record)
    together = record.in_months(set().union(*seasons.values()))
    return {"all": season_means(together, None, first_month)} | {
        name: season_means(record, months, first_month) for name, months in seasons.items()
    }


def terciles_of(means: Floats, fewest: int = FEWEST_TRAINING_YEARS) -> Floats:
    """From means by station, member and year, each station's two; NaN with too few years."""
    if not means.size:
        return np.full((len(means), 2), np.nan)
    enough = (~np.isnan(means)).any(axis=1).sum(axis=1, keepdims=True) >= fewest
    return np.where(enough, thresholds(means.reshape(len(means), -1)), np.nan)


def tercile_table(training: Record, seasons: Seasons, first_month: int) -> pd.DataFrame:
    found = {
        name: pd.DataFrame(terciles_of(means), training.stations, ["lower", "upper"])
        for name, (_, means) in by_season(training, seasons, first_month).items()
    }
    return pd.concat(found, names=["subset", "station"]).reset_index()
