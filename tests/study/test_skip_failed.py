"""What is left of a study when some of its jobs have failed."""

import pytest
from support import small_study

from biasflow.study.load import load_studies
from biasflow.study.skip_failed import without


@pytest.fixture
def left(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = {"path": "model.csv", "units": "mm/day"}
    study = small_study(
        tmp_path,
        variable=["pr", "tasmax", "tasmin"],
        models={name: {"runs": {"historical": file, "future": file}} for name in "AB"},
        methods={"eqm": {}, "qdm": {}, "both": {"method": "linear_scaling", "after": "eqm"}},
    )
    studies = load_studies({"studies": {"s": study}})

    def rest(variable, *jobs):
        keys = ("model", "run", "method")
        failures = [dict(zip(keys, job, strict=True), study=f"s/{variable}") for job in jobs]
        return {
            each["variable"]: {
                name: [*model["runs"], *model["methods"]] for name, model in each["models"].items()
            }
            for each in without(studies, failures).values()
        }

    return rest


WHOLE = ["historical", "future", "eqm", "qdm", "both"]


def test_a_method_takes_those_that_follow_it_from_every_model(left):
    rest = left("pr", ("A", "future", "eqm"))
    assert rest["pr"] == {name: ["historical", "future", "qdm"] for name in "AB"}
    assert rest["tasmax"] == {"A": WHOLE, "B": WHOLE}


def test_the_temperatures_lose_a_run_or_a_model_together(left):
    rest = left("tasmax", ("A", "future", ""), ("B", "historical", ""))
    assert rest["tasmax"] == rest["tasmin"] == {"A": ["historical", "eqm", "qdm", "both"]}
    assert rest["pr"] == {"A": WHOLE, "B": WHOLE}


def test_a_study_of_which_nothing_would_be_left_stays_whole(left):
    assert left("pr", ("A", "", "eqm"), ("B", "", "qdm")) == left("pr")
