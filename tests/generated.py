"""Results of generated series, held in memory. The stations are independent of each other."""

from functools import cached_property

import numpy as np
import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.evaluation.table import COLUMNS, score_table
from biasflow.series.dates import Dates
from biasflow.series.record import Record
from biasflow.study.types import Piece

FOLDS = {"scheme": "folds", "folds": 5}
EACH_YEAR = {"scheme": "leave_one_year_out"}
SPLIT = {"scheme": "split", "period": [2011, 2020]}


class Generated(Results):
    """Results held in memory. `series` maps a method, or (model, method), to its values."""

    def __init__(self, kind, gauges, series, validation=FOLDS, fitted=None, ids=None, **settings):
        self.ids = ids or tuple(map(str, range(len(gauges))))
        self.gauges, self.fitted_series = gauges, fitted or {}
        self.values = {k if isinstance(k, tuple) else ("M", k): v for k, v in series.items()}
        entry = {"rule": "theirs.smk", "held_out": True, "after": None}
        study = {
            "name": "s",
            "piece": Piece("s"),
            "kind": kind,
            "variable": "pr",
            "calibration": None,
            "validation": {"run": "historical"} | validation,
            "seasons": {},
            "scores": {"wet_threshold": 0.1, "resamples": 400},
            "seed": 0,
            "models": {
                model: {
                    "methods": {m: entry for of, m in self.values if of == model and m != "raw"}
                }
                for model, _ in self.values
            },
        }
        if kind == "reanalysis":
            study["ranking"] = {"metric": "rmse"}
        super().__init__(study | settings)

    def dated(self, values):
        dates = winters(values.shape[-1] // DAYS)
        return Record(values, dates, self.ids, tuple(range(values.shape[1])))

    @cached_property
    def observed(self):
        return self.dated(self.gauges)

    @cached_property
    def stations(self):
        return pd.DataFrame({"id": self.ids})

    def series(self, model, method="raw", run="historical"):
        return self.dated(self.fitted_series.get(method, self.values[model, method]))

    def held_out(self, model, method="raw"):
        plan, whole = self.plan(model), self.dated(self.values[model, method])
        return [plan.cut(whole, fold.test) for fold in plan.folds]

    @cached_property
    def scores(self):
        return score_table(self)

    def table(self, name, **where):
        assert name == "scores"
        return self.scores[(self.scores[list(where)] == pd.Series(where)).all(axis=1)]


class Unfitted(Generated):
    """For the tests that need no scores.csv."""

    scores = pd.DataFrame(columns=COLUMNS)


DAYS = 59


def winters(years):
    dates = Dates.of_years(2001, 2000 + years, "noleap")
    return dates[dates.month <= 2]


def rain(seed, stations=3, years=20, members=1):
    """Rain with wet and dry years, which a bootstrap over days would take for real differences."""
    rng = np.random.default_rng(seed)
    shape = (stations, members, years, DAYS)
    wetness = rng.lognormal(0, 0.3, (stations, 1, years, 1))
    values = wetness * rng.gamma(0.8, 5, shape) * (rng.random(shape) < 0.4)
    return values.reshape(stations, members, -1)


def false_alarms(table):
    """The share of stations at which some method is said to be worse than the best."""
    ranked = table[(table["scope"] == "station") & table["rank"].notna()]
    assert ranked["tied_with_best"].notna().all()
    return (ranked["tied_with_best"] == "no").groupby(ranked["station"]).any().mean()
