"""probabilities.csv of a daily forecast: the chance of each threshold or more."""

import numpy as np
import pandas as pd
import xarray as xr

from biasflow.evaluation.results import Results
from biasflow.evaluation.scenarios import BASIN, basin_weights
from biasflow.scores.ensembles import chance
from biasflow.series.dates import Dates
from biasflow.series.record import Floats
from biasflow.space.interpolation import weighted

COLUMNS = ["variable", "place", "station", "first_date", "last_date", "threshold", "chance"]
RAIN_THRESHOLDS = [1, 10, 25]  # mm, where the study names none


def by_place(results: Results, values: Floats) -> dict[tuple[str, str], Floats]:
    """From values by (lead, member, station), those of the basin's mean and of each station."""
    ids = results.observed.stations
    places = {(BASIN, ""): weighted(values, basin_weights(results))} if ids[1:] else {}
    places |= {("station", name): values[..., row] for row, name in enumerate(ids)}
    return {place: each for place, each in places.items() if not np.isnan(each).all()}


def chance_table(results: Results, scenarios: xr.DataArray, dates: Dates) -> pd.DataFrame:
    """For each day, and for the total of rain over all the days. `scenarios` have one start."""
    study, rows = results.study, []
    thresholds = study["scores"].get("thresholds", RAIN_THRESHOLDS * results.rain)
    spans = [(dates.text(at),) * 2 for at in range(len(dates))]
    summed = results.rain and len(dates) > 1 and (np.diff(dates.ordinal) == 1).all()
    spans += [(dates.text(0), dates.text(-1))] if summed else []
    for place, values in by_place(results, scenarios.values).items():
        members = np.vstack([values, values.sum(axis=0)])[: len(spans)].T
        for threshold in thresholds:
            shares = zip(spans, chance(members, threshold), strict=True)
            rows += [(study["variable"], *place, *span, threshold, p) for span, p in shares]
    return pd.DataFrame(rows, columns=COLUMNS)
