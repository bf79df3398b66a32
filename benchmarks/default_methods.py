"""The scores on which the default methods were chosen, and their test on the Lez basin.

It reads the real data that the tests read:  PYTHONPATH=tests python benchmarks/default_methods.py
"""

from collections.abc import Iterator
from contextlib import chdir
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import lez
import numpy as np
import pandas as pd
import stages
from measuring import verdict
from scipy.stats import wasserstein_distance
from support import shared

from biasflow.contract.context import Context
from biasflow.contract.method import load_method
from biasflow.engine.apply import apply
from biasflow.engine.folds import training_pair
from biasflow.evaluation.results import Results
from biasflow.series.record import Record
from biasflow.study.load import load_studies

METHODS = ("linear_scaling", "eqm", "qdm", "dqm", "cdft", "isimip")
WINDOWS = (("month", 1), (31, 10), (61, 15), (91, 15), (121, 15), (181, 30))
# ibicus 1.3.1 with its defaults: ISIMIP for rain, and the better of ISIMIP and CDFt for tasmax.
TO_BEAT = {"pr": {"IPSL": 0.893, "HadGEM2": 0.823}, "tasmax": {"IPSL": 1.022, "HadGEM2": 1.323}}
ALLOWED = {"pr": 0.95, "tasmax": 1.05}


def distance(series: Record, gauges: Record) -> float:
    """Wasserstein's, within each calendar month and station, averaged."""
    months = np.unique(gauges.dates.month)
    pairs = (zip(*(r.in_months([m]).values for r in (series, gauges)), strict=True) for m in months)
    each = [wasserstein_distance(a[~np.isnan(a)], b[~np.isnan(b)]) for p in pairs for a, b in p]
    return float(np.mean(each))


def study(variable: str, stations: str, gauges: dict, model: dict, kind: str) -> dict:
    gauges, model = (s | {"path": str(shared(f"data/{s['path']}"))} for s in (gauges, model))
    settings = {"kind": kind, "variable": variable, "stations": stations, "observed": gauges}
    return settings | {"models": {"m": {"runs": {"historical": model}}}, "validation": {"folds": 2}}


def cases() -> Iterator[tuple[str, dict]]:
    norway, iberia = (str(shared(f"data/{name}/stations.csv")) for name in ("norway", "iberia"))
    gauges = {"path": "norway/gauges_pr.csv", "units": "mm/day"}
    model = {"path": "norway/model_pr_360day.csv", "units": "mm/day", "calendar": "360_day"}
    yield "norway pr", study("pr", norway, gauges, model, "projection")
    Path("one.csv").write_text("id\nVancouver\n")
    gauges = {"path": "canada/ahccd_1950-2013.nc"}
    model = {"path": "canada/CanESM2_1950-2100.nc", "period": [1950, 2013]}
    for name in ("pr", "tasmax"):
        yield f"vancouver {name}", study(name, "one.csv", gauges, model, "projection")
    for name, units in (("pr", "mm/day"), ("tas", "degC")):
        gauges = {"path": f"iberia/gauges_{name}.csv", "units": units}
        for source, kind in (("cnrm-cm5_historical", "projection"), ("ncep", "reanalysis")):
            model = {"path": f"iberia/{source}_{name}.nc"}
            yield f"{source[:4]} {name}", study(name, iberia, gauges, model, kind)


def by_halves(settings: dict) -> dict[tuple[str, str], float]:
    """Each half of the years, corrected with a fit on the other."""
    results = Results(load_studies({"studies": {"s": settings}})["s"])
    stages.ingest_part(results.study)
    plan, raw, scores = results.plan("m"), results.series("m"), {}
    for method, (group, step), fold in product(METHODS, WINDOWS, plan.folds):
        pair = training_pair(results.study, plan, fold.train, results.observed, raw)
        options, run = {"group": group, "group_step": step}, plan.cut(raw, fold.test)
        series = apply(load_method(method), options, run, *pair, Context(results.rain))
        score = distance(series, plan.cut(results.observed, fold.test)) / len(plan.folds)
        scores[method, str(group)] = scores.get((method, str(group)), 0) + score
    return scores


def on_lez(variable: str) -> None:
    """The recommendation sees 1971-1995 alone."""
    Path("one.csv").write_text("id\nLez\n")
    periods = {"historical": [1971, 1995], "later": [1996, 2019]}
    models = {
        name: {"runs": {run: {"path": lez.files(name), "period": p} for run, p in periods.items()}}
        for name in lez.MODELS
    }
    settings = {"kind": "projection", "variable": variable, "stations": "one.csv", "models": models}
    results = stages.judged(
        stages.corrected(settings | {"observed": {"path": lez.files("SAFRAN")}})
    )
    chosen = results.table("recommendation")["method"].item()
    gauges = results.observed.in_years(range(1996, 2020))
    for model, peer in TO_BEAT[variable].items():
        methods = results.methods(model)
        scores = {m: round(distance(results.series(model, m, "later"), gauges), 3) for m in methods}
        met = scores[chosen] <= ALLOWED[variable] * peer
        print(f"{variable}, {model}: {scores}; {chosen} is recommended", verdict(met))


def main() -> None:
    with TemporaryDirectory() as folder, chdir(folder):
        print(pd.DataFrame({name: by_halves(each) for name, each in cases()}).round(3).to_string())
        for variable in TO_BEAT:
            on_lez(variable)


if __name__ == "__main__":
    main()
