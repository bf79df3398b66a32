"""Dividing the years, and keeping the held-out ones from the fit."""

import numpy as np
import pytest
from support import daily, random_rain

from biasflow.contract.context import Context
from biasflow.engine.chain import correct_run, hold_out
from biasflow.engine.folds import make_plan
from biasflow.errors import InputError
from biasflow.series.dates import Dates, first_month_of_year
from biasflow.series.record import Record
from biasflow.study.methods import entries

DAYS = len(Dates.of_years(2001, 2006))


def record(seed, wet=0.5):
    return Record.of(daily("2001-01-01", random_rain(seed, (DAYS, 2), wet), station=["a", "b"]))


def study_of(methods=None, **changes):
    study = {
        "name": "s",
        "kind": "projection",
        "variable": "pr",
        "calibration": None,
        "seasons": {},
    }
    study |= {"validation": {"scheme": "folds", "folds": 3}} | changes
    return study | {"models": {"M": {"methods": entries(study, methods or {}, "methods")}}}


@pytest.mark.parametrize(
    ("validation", "tests"),
    [
        ({"scheme": "folds", "folds": 4}, [(2001, 2002), (2003, 2004), (2005,), (2006,)]),
        ({"scheme": "leave_one_year_out"}, [(year,) for year in range(2001, 2007)]),
        ({"scheme": "split", "period": [2005, 2030]}, [(2005, 2006)]),
    ],
)
def test_each_scheme_trains_on_the_other_years(validation, tests):
    plan = make_plan(study_of(validation=validation), "M", record(1), record(2), record(2))
    assert [fold.test for fold in plan.folds] == tests
    for fold in plan.folds:
        assert sorted(fold.train + fold.test) == list(range(2001, 2007))


def test_one_year_is_enough_only_for_sliding_methods():
    short = {"kind": "ensemble", "calibration": [2001, 2001]}
    plan = make_plan(study_of({"bma": {}}, **short), "M", record(1), record(2), record(2))
    assert plan.tested == (2001,)
    with pytest.raises(InputError, match="two years or more"):
        make_plan(study_of({"bma": {}, "eqm": {}}, **short), "M", record(1), record(2), record(2))


def test_records_that_share_no_year_are_refused():
    later = Record.of(daily("2050-01-01", np.ones((400, 2)), station=["a", "b"]))
    with pytest.raises(InputError, match=r"2050-01-01 to 2051-02-04.*share no year"):
        make_plan(study_of(), "M", record(1), later, later)


@pytest.mark.parametrize(
    ("months", "seasons", "years"),
    [
        (range(1, 13), None, [1982, 1982, 1983]),
        ([12, 1, 2], None, [1982, 1983, 1983]),
        (range(1, 13), {"DJF": [12, 1, 2], "SON": [9, 10, 11]}, [1982, 1983, 1983]),
        (range(1, 13), {"N": [11], "NDJ": [11, 12, 1]}, [1982, 1982, 1982]),
    ],
)
def test_a_season_is_named_by_the_year_with_most_of_it(months, seasons, years):
    dates = Dates.from_keys(np.array([19821115, 19821215, 19830115]))
    assert dates.season_year(first_month_of_year(months, seasons)).tolist() == years


def test_nothing_leaks_through_a_chain():
    study = study_of({"loci": {}, "polished": {"method": "linear_scaling", "after": "loci"}})
    observed, model = record(1), record(2, 0.8)
    plan = make_plan(study, "M", observed, model, model)
    changed = observed.with_values(observed.values * np.where(observed.dates.year == 2003, 9, 1))
    before, after = (
        hold_out(study, "M", "polished", plan, model, gauges, model, Context(rain=True))
        for gauges in (observed, changed)
    )
    same = [np.array_equal(a.values, b.values) for a, b in zip(before, after, strict=True)]
    assert same == [False, True, False]


def test_a_station_without_observations_is_skipped_and_named():
    study, model = study_of({"loci": {}}), record(2)
    observed = record(1).where(np.array([[True], [False]]))
    plan, context = make_plan(study, "M", observed, model, model), Context(rain=True)
    entry = study["models"]["M"]["methods"]["loci"]
    result = correct_run(study, entry, plan, model, observed, model, context)
    assert np.isfinite(result.values[0]).all()
    assert np.isnan(result.values[1]).all()
    assert context.fallbacks == [("b", "all", "no observations to fit on", "station skipped")]
