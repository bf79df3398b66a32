"""Several variables, models found by a pattern, and default methods."""

import pytest
from support import run_workflow, small_study

from biasflow.errors import InputError
from biasflow.study.export import export_settings
from biasflow.study.load import load_studies
from biasflow.study.patterns import found_models, found_words
from biasflow.study.syntax import check_syntax


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    touch(tmp_path, "stations.csv", "pr.csv", "tasmax.csv")
    for variable in ("pr", "tasmax"):
        touch(tmp_path, f"{variable}_A_historical.nc", f"{variable}_A_ssp585.nc")
    return {
        "kind": "projection",
        "variable": ["pr", "tasmax"],
        "stations": "stations.csv",
        "observed": {"path": "{variable}.csv", "units": "degC"},
        "models": "{variable}_{model}_{run}.nc",
    }


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()


def loaded(study):
    return load_studies({"studies": {"s": study}}, "my.yaml")


def test_each_variable_is_a_study_with_its_own_files_and_keys(study):
    own = {"observed": {"units": "mm/day"}, "models": {"factor": 2}, "methods": ["loci"]}
    rain, heat = (studies := loaded(study | {"by_variable": {"pr": own}})).values()
    assert list(studies) == ["s/pr", "s/tasmax"]
    assert rain["observed"] == {"path": "pr.csv", "units": "mm/day", "files": ["pr.csv"]}
    assert heat["observed"] == {"path": "tasmax.csv", "units": "degC", "files": ["tasmax.csv"]}
    assert rain["models"]["A"]["runs"]["ssp585"]["factor"] == 2
    assert heat["models"]["A"]["runs"]["ssp585"]["files"] == ["tasmax_A_ssp585.nc"]
    assert list(rain["methods"]) == ["loci"]
    assert "qdm" in heat["methods"]
    assert heat["whole"]["variables"] == ["pr", "tasmax"]
    assert found_words("s", studies.values()) == ["s: found A with historical, ssp585."]


def test_a_method_goes_to_the_variables_that_it_suits(study):
    methods = {"loci": {}, "variance_scaling": {}, "eqm": {"after": "loci"}, "qdm": {}}
    rain, heat = loaded(study | {"methods": methods}).values()
    assert list(rain["methods"]) == ["loci", "eqm", "qdm"]
    assert list(heat["methods"]) == ["variance_scaling", "qdm"]


@pytest.mark.parametrize("kind", ["projection", "reanalysis", "seasonal", "ensemble"])
def test_every_kind_has_default_methods(study, kind):
    studies = loaded(study | {"kind": kind, "seasons": {"DJF": [12, 1, 2]}})
    assert all(each["methods"] for each in studies.values())


def test_a_run_that_one_variable_lacks_is_noted(study, tmp_path):
    touch(tmp_path, "pr_A_ssp126.nc")
    assert "no tasmax of A ssp126" in loaded(study)["s/tasmax"]["notices"][0]


@pytest.mark.parametrize(
    ("pattern", "wanted"),
    [
        (
            "{model}_{run}.nc",
            {("A_b", "historical"): ["A_b_historical.nc"], ("A_b", "x_1"): ["A_b_x_1.nc"]}
            | {("A", "historical"): ["A_historical.nc"], ("A", "x"): ["A_x.nc"]},
        ),
        (
            "pr_day_{model}_{run}_*.nc",
            {("G-4", "historical"): [f"pr_day_G-4_historical_r1_gr_{y}.nc" for y in (1950, 1980)]}
            | {("G-4", "ssp585"): ["pr_day_G-4_ssp585_r1_gr_2015.nc"]},
        ),
        ("a [1]/{x}/{model}/{model}.nc", {("E", "historical"): ["a [1]/{x}/E/E.nc"]}),
        ("./**/{model}.{run}", {("E", "historical"): ["E.historical", "a/b/E.historical"]}),
    ],
)
def test_models_and_runs_are_found_from_their_files(tmp_path, monkeypatch, pattern, wanted):
    monkeypatch.chdir(tmp_path)
    touch(tmp_path, *(file for files in wanted.values() for file in files))
    found = found_models({"path": pattern})
    paths = {(m, run): spec["path"] for m in found for run, spec in found[m]["runs"].items()}
    assert paths == wanted


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"variable": ["pr", "tmax"]}, "Did you mean 'tasmax'"),
        ({"variable": "pr, tas"}, r"needs brackets: \[pr, tas\]"),
        ({"periods": [2071, 2100]}, "as in `periods: {late: "),
        ({"variable": ["pr", "pr"]}, "non-unique"),
        ({"variable": ["pr", "tas"]}, "for tas, models: no file matches tas_{model}_{run}.nc"),
        ({"models": "pr_A_{run}.nc"}, "pattern with {model} in it"),
        ({"models": "pr_{run}_{model}.nc"}, "no file whose {run} is `historical`"),
        ({"by_variable": {"tas": {}}}, "by_variable: unknown variable of this study 'tas'"),
        ({"by_variable": {"pr": {"method": []}}}, "for pr, .*Did you mean 'methods'"),
        ({"by_variable": {"pr": {"variable": "tas"}}}, "is for the whole study"),
        ({"by_variable": {"pr": {"kind": "reanalysis"}}}, "pr is reanalysis, tasmax is projection"),
        ({"export": ["swat"]}, "maximum and minimum temperature together"),
        ({"export": {"methods": ["qdn"]}}, "export.methods: .*Did you mean 'qdm'"),
        ({"methods": ["loci"]}, "none of loci corrects tasmax"),
        ({"methods": ["lcoi"]}, "Did you mean 'loci'"),
        ({"variable": ["pr"], "methods": ["variance_scaling"]}, "not pr"),
    ],
)
def test_a_fault_is_named_with_its_place(study, changes, message):
    with pytest.raises(InputError, match=f"^my.yaml, study s: .*{message}"):
        loaded(study | changes)


@pytest.mark.parametrize("line", ["models: {model}_{run}.nc", "observed: {path: a_{variable}.nc}"])
def test_braces_without_quotes_are_explained(tmp_path, line):
    (tmp_path / "my.yaml").write_text(f"studies:\n  s:\n    kind: projection\n    {line}\n")
    with pytest.raises(InputError, match="line 4: a path with braces in it needs quotes"):
        check_syntax(tmp_path / "my.yaml")


def test_export_takes_a_list_of_methods(study):
    (one,) = loaded(study | {"variable": "pr", "export": {"methods": ["qdm", "raw"]}}).values()
    assert export_settings(one)["methods"] == ["qdm", "raw"]


def test_a_file_with_the_new_words_in_its_name_is_still_that_file(study, tmp_path):
    touch(tmp_path, "{variable}.csv")
    assert loaded(study | {"variable": "pr"})["s"]["observed"]["files"] == ["{variable}.csv"]


def test_a_study_may_have_the_name_of_a_rule(tmp_path):
    studies = {"correct": small_study(tmp_path, years=1)}
    assert "results/correct/corrected/M/" in run_workflow(tmp_path, studies, "correct", "-n")
