"""tables/folds.csv: which dates each fold is fitted on and scored on, for a user's own rule."""

import numpy as np
import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.study.contents import runs_read

COLUMNS = ["model", "fold", "role", "year", "first_date", "last_date"]


def fold_table(results: Results) -> pd.DataFrame:
    rows = []
    for model in dict(runs_read(results.study)):
        plan = results.plan(model)
        runs = {"train": "historical", "test": results.study["validation"]["run"]}
        for role, run in runs.items():
            dates = next(results.slices()).series(model, run=run).dates
            years = dates.season_year(plan.first_month)
            rows += [
                (
                    model,
                    number,
                    role,
                    year,
                    *map(dates.text, np.flatnonzero(years == year)[[0, -1]]),
                )
                for number, fold in enumerate(plan.folds, start=1)
                for year in getattr(fold, role)
            ]
    return pd.DataFrame(rows, columns=COLUMNS).sort_values(["model", "fold", "year"])
