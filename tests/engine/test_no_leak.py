"""What is scored is what could have been issued, for every kind, method and chain.

One year's observations are changed. That year's held-out series and tercile chances must stay as
they were, and a sliding forecast must not move before its lag allows.
"""

import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from basins import basin_study
from stages import corrected, corrected_parts
from support import daily, random_rain

from biasflow.contract.method import KINDS, load_method
from biasflow.engine.chain import joined
from biasflow.evaluation.seasonal.skill import CHANCES, tercile_tables
from biasflow.runtime import plugins

YEARS = {"projection": 4, "reanalysis": 4, "seasonal": 6, "ensemble": 3}
LEAD, YEAR = 2, 2002
CHAINED = {"first": {"method": "eqm"}, "second": {"method": "qdm", "after": "first"}}


def study_of(kind, variable, changed):
    """All methods that suit, a chain, and combined models. `changed` picks the altered days."""
    days, members = 365 * YEARS[kind], 3 if kind in ("seasonal", "ensemble") else 1
    weather = random_rain(0, (days, 1), 0.5)

    def write(name, values, dims=("time", "member")):
        array = daily("2001-01-01", values, dims=dims).rename(variable)
        array = array[array["time.month"].isin([1, 2] if kind == "seasonal" else range(13))]
        if name == "gauge":
            array[changed(array["time"].to_index())] *= 3
        array.squeeze(drop=True).to_netcdf(f"{name}.nc")
        return {"path": f"{name}.nc", "units": "mm/day" if variable == "pr" else "degC"}

    def model(seed):
        runs = {"historical": write(f"m{seed}", weather + random_rain(seed, (days, members), 0.6))}
        sources = {key: {"path": "predictor.csv"} for key in ("reanalysis", "historical")}
        return {"runs": runs, "lead_days": LEAD, "predictors": sources}

    dates = pd.date_range("2001-01-01", periods=days, name="date")
    pd.DataFrame({"x": weather[:, 0]}, dates).to_csv("predictor.csv")
    pd.DataFrame({"id": ["x"]}).to_csv("stations.csv", index=False)
    suited = [
        method
        for method in map(load_method, plugins.names_in("methods"))
        if kind in method.kinds and variable in method.variables and not method.joint
    ]
    methods = {method.name: {} for method in suited} | CHAINED
    methods |= {f"then_{m.name}": {"method": m.name, "after": "first"} for m in suited if m.sliding}
    study = {
        "kind": kind,
        "variable": variable,
        "stations": "stations.csv",
        "observed": write("gauge", weather.round(1) / 3),
        "seasons": {"JF": [1, 2]} if kind == "seasonal" else {},
        "validation": {"folds": 3 if kind in ("seasonal", "ensemble") else 2},
    }
    joint = {"grand": {"method": "linear_scaling", "after": "first", "members": "pooled"}}
    few = dict(CHAINED)
    if kind == "ensemble":
        few["emos"] = {}
        joint["sliding"] = {"method": "emos", "after": "second", "compare": {"equal_weights": {}}}
        joint["fitted"] = {"method": "linear_scaling", "after": "emos", "members": "pooled"}
    return [
        study | {"models": {"A": model(1)}, "methods": methods},
        study | {"models": {"A": model(1), "B": model(2)}, "methods": few, "combine": joint},
    ]


def outcomes(kind, variable, changed):
    """By (study, model, method): the folds' held-out series, and the chances of the terciles."""
    series, chances = {}, []
    for place, study in enumerate(study_of(kind, variable, changed)):
        shutil.rmtree("results", ignore_errors=True)
        results = corrected(study)
        for model in results.models:
            for method in results.methods(model):
                slides = results.declares(model, method, "sliding")
                slides |= model == "fitted" or method == "then_emos"
                series[place, model, method] = results.held_out(model, method), slides
        if kind == "seasonal":
            chances.append(tercile_tables(results)[0])
    return series, pd.concat(chances) if chances else None


@pytest.mark.parametrize("variable", ["pr", "tas"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_years_observations_do_not_reach_its_own_forecasts(kind, variable, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    start = "2002-12-30" if kind == "ensemble" else f"{YEAR}-01-01"
    before, old_chances = outcomes(kind, variable, lambda dates: dates.year < 0)
    after, new_chances = outcomes(kind, variable, lambda d: (d >= start) & (d.year == YEAR))
    own_fold = 1 if kind == "ensemble" else 0
    for key, (folds, slides) in before.items():
        if slides:
            old, new = joined(folds), joined(after[key][0])
            moved = ~np.isclose(old.values, new.values, equal_nan=True).all(axis=(0, 1))
            assert moved.any() and old.dates.key[moved].min() >= 20030101, key
            continue
        same = [
            np.array_equal(old.values, new.values, equal_nan=True)
            for old, new in zip(folds, after[key][0], strict=True)
        ]
        assert same[own_fold], key
        assert not all(same) or key[2] in ("raw", "equal_weights"), key  # the change was seen
    if kind == "seasonal":
        old, new = (each.query("year == @YEAR")[CHANCES] for each in (old_chances, new_chances))
        assert len(old) > 20
        pd.testing.assert_frame_equal(old, new)


@pytest.mark.parametrize("kind", ["projection", "reanalysis"])
def test_nor_do_those_of_another_variable(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    joint = {name: {"group": "none"} for name in plugins.names_in("methods")}
    joint = {name: options for name, options in joint.items() if load_method(name).joint}
    study = basin_study(
        tmp_path,
        kind=kind,
        variable=["pr", "tasmax"],
        models={"B": {"runs": {"historical": {"path": "gcm/B_historical.nc"}}}},
        methods=joint | {"second": {"method": "linear_scaling", "after": "mbcn"}},
    )

    def rain():
        results = corrected_parts(study)[0]
        return {method: results.held_out("B", method) for method in study["methods"]}

    before, gauges = rain(), xr.load_dataset("gauges.nc")
    gauges["tasmax"] -= 3 * gauges["pr"] * (gauges["time.year"] == YEAR)
    gauges.to_netcdf("gauges.nc")
    for method, folds in rain().items():
        same = [
            np.array_equal(a.values, b.values) for a, b in zip(before[method], folds, strict=True)
        ]
        assert same == [True, False, False], method
