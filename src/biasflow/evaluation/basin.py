"""tables/thiessen.csv and tables/basin_scores.csv: the basin mean and its errors."""

import numpy as np
import pandas as pd

from biasflow.evaluation.cases import held_out_forecasts
from biasflow.evaluation.results import Results
from biasflow.scores.errors import error_scores
from biasflow.series.record import Floats, Record, mean, paired
from biasflow.space.interpolation import weighted
from biasflow.space.thiessen import cells


def gauged_stations(results: Results) -> pd.DataFrame:
    return results.stations[results.gauged]


def thiessen_table(results: Results) -> pd.DataFrame:
    """Each station's area and weight. One without observations has none."""
    stations = gauged_stations(results)
    areas = pd.Series(
        [cell.area for cell in cells(stations, results.study["basin"])], stations.index
    )
    table = pd.DataFrame({"station": results.stations["id"], "area_km2": areas}).fillna(0)
    return table.assign(weight=table["area_km2"] / areas.sum())


def weights_of(results: Results) -> Floats:
    """Each station's share of the basin's mean: by Thiessen's polygons, a cell's area, or equal."""
    if "basin" in results.study:
        return thiessen_table(results)["weight"].to_numpy()
    areas = np.cos(np.radians(results.stations["lat"].to_numpy())) if "grid" in results.study else 1
    return areas * results.gauged / max(np.sum(areas * results.gauged), 1e-12)


def basin_scores(observed: Record, simulated: Record, weights: Floats) -> dict[str, float]:
    """Of the ensemble mean. A station with a gap leaves its weight to the others, in both."""
    gauges, series = (
        weighted(record.values[:, 0].T, weights)
        for record in paired(observed, simulated.ensemble_mean())
    )
    scores = {name: float(value) for name, value in error_scores(series, gauges).items()}
    normal = float(mean(gauges))
    return scores | {"rrmse": scores["rmse"] / normal if normal > 0 else np.nan}


def basin_table(results: Results) -> pd.DataFrame:
    weights = weights_of(results)
    table = pd.DataFrame(
        {"model": case.model, "method": case.method} | basin_scores(*case.days, weights)
        for case in held_out_forecasts(results)
    )
    return table if results.variable.ratio else table.drop(columns=["pbias", "rrmse"])
