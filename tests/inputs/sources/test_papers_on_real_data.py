"""Each paper from its downloads to its report: shortened on the mocks, and whole on its example."""

from pathlib import Path

import pandas as pd
import pytest
from provider_files import cfs_keys
from support import run_workflow, shared

from biasflow.runtime.storage import load_array
from biasflow.study.extends import shipped


def runs(**periods):
    return {"runs": {run: {"period": years} for run, years in periods.items()}}


PAST, FUTURE, TIGGE = [2001, 2005], [2030, 2031], [2007, 2008]
TWO_FOLDS = {"validation": {"folds": 2}}
PREDICTORS = {"reanalysis": PAST, "historical": PAST, "rcp85": [2006, 2007]}
SHORTENED = {
    "urmia": TWO_FOLDS
    | {
        "observed": {"period": PAST},
        "models": {"GFDL-ESM4": runs(historical=PAST, ssp126=FUTURE, ssp245=FUTURE, ssp585=FUTURE)},
        "calibration": PAST,
        "periods": dict.fromkeys(("near", "mid", "far"), FUTURE),
    },
    "iran_era5": TWO_FOLDS
    | {
        "observed": {"period": [2003, 2006]},
        "models": {"ERA5": runs(historical=[2003, 2006])},
        "calibration": [2003, 2006],
        "interpolation": {"method": "nearest"},
    },
    "yazd": {
        "observed": {"period": [2001, 2007]},
        "models": {
            "CanESM2": runs(historical=PAST, rcp85=[2006, 2007])
            | {"predictors": {k: {"period": v, "fields": ["psl"]} for k, v in PREDICTORS.items()}}
        },
        "calibration": PAST,
        "validation": {"period": [2006, 2007]},
        "periods": {"future": [2006, 2007]},
    },
    "gorganrud": {
        "observed": {"period": [2001, 2006], "usual_mm": {"40738": 800}},
        "models": {f"lead{lead}": runs(historical=PAST) for lead in range(3)},
        "calibration": PAST,
    },
    "bashar": TWO_FOLDS
    | {
        "observed": {"period": TIGGE, "usual_mm": {"yasoj": 2000}},
        "models": dict.fromkeys(("ECMWF", "UKMO", "NCEP", "CMA"), runs(historical=TIGGE)),
    },
}
STAND_INS = {"gorganrud": ("CHIRPS", "40738"), "bashar": ("CPC", "yasoj")}


def run(folder, server, study):
    """The study's page, and its claims."""
    settings = {"urls": server.urls, "retry": {"wait": 0}}
    study = study | {"scores": {"resamples": 100}}
    run_workflow(folder, {"s": study}, **settings)
    rows = pd.read_csv("results/s/tables/reproduction.csv")
    return Path("results/s/report.html").read_text("utf-8"), rows[rows["type"] == "claim"]


@pytest.mark.parametrize("name", SHORTENED)
def test_a_paper_runs_from_the_mocks_to_its_report(tmp_path, server, account, name):
    server.cfs_keys = cfs_keys(years=range(2001, 2006), hours=(0,), step="15D")
    server.cfs_days = 93
    study = {"extends": name, "data": "public"} | SHORTENED[name]
    if name in STAND_INS:  # the real station is the last
        pd.read_csv(shipped(name, "public")["stations"]).tail(3).to_csv("few.csv", index=False)
        study["stations"] = "few.csv"
    page, claims = run(tmp_path, server, study)
    assert set(claims.query("verdict != 'not judged'")["judged_on"]) == {"a stand-in"}
    assert "stand in for the national archive" in page
    if name == "urmia":  # the mock's rain is three times Tabriz's
        assert "rain at Tabriz is implausible" in page
    if name in STAND_INS:
        grid, gauge = STAND_INS[name]
        assert f"{grid} stands in for the gauges" in page
        for table in Path("results/s/tables").rglob("*.csv"):
            assert pd.read_csv(table)["origin"].str.contains(grid).all(), table
        gaps = load_array("results/s/observed.nc").isnull().any("time").to_series()
        assert gaps[gaps].index.tolist() == [gauge]  # only NOAA's record has any


def test_an_example_judges_the_claims_about_methods_and_no_others(tmp_path, server):
    shared("data/originals")
    page, claims = run(tmp_path, server, {"extends": "yazd", "data": "examples"})
    methods, place = (claims[claims["about"] == about] for about in ("methods", "place"))
    assert set(methods["judged_on"]) == {"other data"} and set(place["verdict"]) == {"not judged"}
    assert "xclim-testdata" in page and len(server.asked) == 2
