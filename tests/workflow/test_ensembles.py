"""A user's two ensembles, through the workflow: chained, combined, scored and drawn."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import daily, run_workflow

import biasflow
from biasflow.errors import InputError
from biasflow.study.load import load_studies

DAYS = 3 * 365


def write_study(folder):
    """Centre A knows the weather far better than B, which also lacks a member and some runs."""
    rng = np.random.default_rng(0)
    signal = rng.normal(size=(DAYS, 2))

    def write(name, weather, **members):
        rain = daily("2001-01-01", np.maximum(2 * weather, 0) ** 2, station=["007", "B"], **members)
        rain = rain.rename("pr").assign_attrs(units="mm/day")
        if name == "B":
            rain[500:510, :, 0] = np.nan
            rain = rain.drop_isel(time=range(400, 420))
        rain.to_netcdf(folder / f"{name}.nc")
        return {"path": f"{name}.nc"}

    def centre(name, error, size):
        weather = (signal + error * rng.normal(size=signal.shape))[..., None] + 0.3
        weather = weather + 0.1 * rng.normal(size=(DAYS, 2, size))
        return {"runs": {"historical": write(name, weather, member=range(size))}}

    (folder / "stations.csv").write_text("id,lon,lat\n007,50.25,36\nB,50.75,36\n")
    ring = [[50, 35], [52, 35], [52, 37], [50, 37]]
    (folder / "basin.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    return {
        "kind": "ensemble",
        "variable": "pr",
        "stations": "stations.csv",
        "observed": write("gauges", signal + 0.3 * rng.normal(size=signal.shape)),
        "models": {"A": centre("A", 0.2, 5), "B": centre("B", 1.0, 3) | {"lead_days": 2}},
        "validation": {"folds": 3},
        "methods": {"scaled": {"method": "linear_scaling"}, "bma": {"after": "scaled"}},
        "combine": {
            "grand": {"method": "bma", "after": "scaled", "compare": {"equal_weights": {}}}
        },
        "scores": {"thresholds": [1, 10]},
        "basin": {"outline": "basin.json"},
        "windows": [30, 20],
    }


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ensembles")
    run_workflow(folder, {"s": write_study(folder)}, "results/s/figures", "results/s/windows")
    return folder / "results/s"


def table(results, name):
    return pd.read_csv(results / f"{name}.csv", dtype={"station": str})


def held_out(results, station="007"):
    scores = table(results, "tables/scores").query("protocol == 'held_out'")
    return scores[scores["station"] == station].set_index(["model", "method", "metric"])["value"]


def test_bma_runs_on_input_as_issued_with_its_models_lead(results):
    observed, scaled, theirs = (
        xr.load_dataarray(results / f"{name}.nc")
        for name in ("observed", "as_issued/B/historical/scaled", "held_out/B/bma")
    )
    ours = biasflow.correct("bma", scaled, observed=observed, historical=scaled, lead_days=2)
    np.testing.assert_allclose(theirs, ours, atol=1e-9)
    assert theirs[:31].isnull().all()
    assert theirs["member"].attrs == {"long_name": "equally likely quantile"}


def test_all_series_are_scored_on_the_same_dates(results):
    observed, grand, raw = (
        xr.load_dataarray(results / f"{name}.nc").sel(station="007")
        for name in ("observed", "held_out/grand/bma", "raw/A/historical")
    )
    common = grand.notnull().all("member") & ~np.isin(np.arange(DAYS), range(400, 420))
    y, x = observed.values[common], raw.values[common]
    error, spread = np.abs(x.T - y).mean(), np.abs(x[:, None] - x[..., None]).mean() / 2
    years, event = observed["time.year"].values[common], y >= 10
    reference = np.mean(
        [(event[years != n].mean() - e) ** 2 for n, e in zip(years, event, strict=True)]
    )
    brier = (((x >= 10).mean(axis=1) - event) ** 2).mean()
    wanted = {
        "crps": error - spread,
        "fair_crps": error - spread * 5 / 4,
        "brier_10": brier,
        "bss_10": 1 - brier / reference,
        "rrmse": np.sqrt(((x.mean(axis=1) - y) ** 2).mean()) / y.mean(),
    }
    assert held_out(results).sort_index()["A", "raw"][list(wanted)].to_dict() == pytest.approx(
        wanted
    )


def test_quantiles_get_no_fair_scores_and_a_pit(results):
    fair = held_out(results).xs("fair_crps", level="metric").index.get_level_values("method")
    assert set(fair) == {"raw", "scaled"}
    histograms = table(results, "tables/histograms").groupby(["model", "method", "type"])
    assert histograms.size()["A"].to_dict() == {
        ("bma", "pit"): 10,
        ("raw", "rank"): 6,
        ("scaled", "rank"): 6,
    }
    np.testing.assert_allclose(histograms["share"].sum(), 1)


def test_the_grand_ensemble_finds_the_better_centre(results):
    weights = table(results, "fits/grand/historical/bma/coefficients").groupby("group")["weight"]
    assert weights.mean()["A"] > 0.8
    assert weights.mean().sum() == pytest.approx(1)
    crps = held_out(results).xs("crps", level="metric")["grand"]
    assert crps["bma"] < crps["equal_weights"]
    assert crps["bma"] < crps["climatology"]
    drawn = {file.stem for file in (results / "figures").glob("*.png")}
    assert {"forecast_skill", "calibration_A", "calibration_grand", "weights_grand_bma"} <= drawn


def test_basin_and_windows(results):
    assert table(results, "tables/thiessen")["weight"].tolist() == pytest.approx([0.25, 0.75])
    basin = table(results, "tables/basin_scores").set_index(["model", "method"])
    biases = [held_out(results, station)["A", "raw", "bias"] for station in ("007", "B")]
    assert basin.loc[("A", "raw"), "bias"] == pytest.approx(np.dot([0.25, 0.75], biases), rel=0.01)
    crps = table(results, "windows/crps").set_index(["model", "station", "window"])["crps"]
    assert crps["A", "007", 30] == pytest.approx(held_out(results)["A", "bma", "crps"])
    assert crps["A", "007", 20] != crps["A", "007", 30]


@pytest.mark.parametrize(
    ("compare", "message"), [({"bma": {}}, "'bma' is taken"), ({"emos": 30}, "must be a mapping")]
)
def test_bad_comparisons(tmp_path, monkeypatch, compare, message):
    monkeypatch.chdir(tmp_path)
    study = write_study(tmp_path) | {"combine": {"grand": {"method": "bma", "compare": compare}}}
    with pytest.raises(InputError, match=message):
        load_studies({"studies": {"s": study}})
