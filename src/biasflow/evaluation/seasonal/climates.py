"""What each fold knew of the climate: the terciles that its forecasts are sorted into."""

from pathlib import Path

import numpy as np

from biasflow.engine.folds import Fold, training_pair
from biasflow.engine.terciles import by_season, terciles_of
from biasflow.evaluation.case import Climate
from biasflow.evaluation.results import Results
from biasflow.runtime import layout
from biasflow.runtime.storage import load_table
from biasflow.series.aggregate import at_common_step
from biasflow.series.record import Floats, Record
from biasflow.study import kind_of

# Stored terciles have ten digits. This keeps a value that equals one in the lower category.
DIGITS = 1e-9


def held_out_climates(results: Results, model: str) -> dict[str, dict[str, Climate]]:
    """By method and season. No fold's climate holds anything of its own years' observations.

    A method's terciles are those of the training years as the fold's own fit corrects them. A
    series that biasflow cannot refit, such as that of a user's rule, takes the gauge's.
    """
    study, plan = results.study, results.plan(model)
    if not kind_of(study).by_season:
        return {}
    pair = at_common_step(results.observed, results.series(model))
    gauges, raw = (
        in_folds(record, results, plan.folds, plan.first_month)
        for record in training_pair(study, plan, plan.calibration, *pair)
    )
    fold_of = {year: place for place, fold in enumerate(plan.folds) for year in fold.test}
    climates = {}
    for method in results.methods(model, "held_out"):
        plain = raw if method == "raw" and not study["models"][model].get("after") else gauges
        limits = stored_terciles(results, model, method) or {
            season: np.stack([terciles_of(each) for each in means])
            for season, means in plain.items()
        }
        climates[method] = {
            season: Climate(fold_of, means[:, :, 0], limits[season])
            for season, means in gauges.items()
        }
    return climates


def in_folds(
    record: Record, results: Results, folds: tuple[Fold, ...], first_month: int
) -> dict[str, Floats]:
    """Each season's means by fold, station, member and year; NaN but in the training years."""
    return {
        season: np.stack([np.where(np.isin(years, fold.train), means, np.nan) for fold in folds])
        for season, (years, means) in by_season(
            record, results.study["seasons"], first_month
        ).items()
    }


def stored_terciles(results: Results, model: str, method: str) -> dict[str, Floats]:
    """By season, then fold and station. Those of a combined model's pool come with its methods."""
    name = "raw_terciles" if method == "raw" else "terciles"
    for label in results.methods(model)[1:] if method == "raw" else [method]:
        file = Path(results.path(layout.HELD_OUT_FIT, model=model, method=label), f"{name}.csv")
        if file.is_file() and not results.study["models"][model]["methods"][label]["rule"]:
            shape = (-1, len(results.observed.stations), 2)
            found = {
                str(season): rows[["lower", "upper"]].to_numpy(float).reshape(shape)
                for season, rows in load_table(file).groupby("subset")
            }
            return {season: each + DIGITS * np.abs(each) for season, each in found.items()}
    return {}
