"""SDSM and the quantile methods at Novi Sad, in Iberia and at Vancouver."""

import numpy as np
import pytest
from scipy.stats import wasserstein_distance
from stages import corrected
from support import shared

from biasflow.engine.chain import joined
from biasflow.evaluation.change_signal import signal_table
from biasflow.series.record import paired


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "one.csv").write_text("id\nVancouver\n")


def held_out(results, method):
    """The first station's observations, and the series by member, on the held-out days."""
    gauge, series = paired(results.observed, joined(results.held_out("M", method)))
    return gauge.values[0, 0, gauge.present[0]], series.values[0][:, gauge.present[0]]


def novi_sad(variable, gauge, raw, units, **options):
    def file(name):
        return {"path": f"{shared('data/sdsm_novisad')}/{name}.dat", "start": "1948-01-01"}

    model = {
        "runs": {"historical": file(raw) | {"units": units}},
        "predictors": {"reanalysis": file("ncep_*"), "historical": file("ncep_*")},
    }
    study = {"kind": "reanalysis", "variable": variable, "stations": "one.csv"}
    study |= {"observed": file(gauge) | {"units": units}, "models": {"M": model}}
    return corrected(
        study
        | {"methods": {"variance_scaling" if units == "degC" else "loci": {}, "sdsm": options}}
    )


def rmse(gauge, members):
    return np.sqrt(np.mean((members.mean(axis=0) - gauge) ** 2))


def test_sdsm_beats_the_scaled_reanalysis_for_tmax_at_novi_sad():
    results = novi_sad("tasmax", "NoviSadTmaxOBS", "ncep_temp", "degC")
    gauge, members = held_out(results, "sdsm")
    assert rmse(gauge, members) < 0.85 * rmse(*held_out(results, "variance_scaling"))
    assert members.std() == pytest.approx(gauge.std(), rel=0.02)


def test_sdsm_finds_that_rain_at_novi_sad_follows_the_day_before():
    results = novi_sad("pr", "NoviSadPrecOBS", "ncep_prec", "mm/day", lags=[1])
    gauge, members = held_out(results, "sdsm")
    assert rmse(gauge, members) < min(gauge.std(), rmse(*held_out(results, "loci")))
    assert (members >= 0.1).mean() == pytest.approx((gauge >= 0.1).mean(), abs=0.02)
    first = results.fitted("M", "sdsm", "screening").query("step == 1")["predictor"]
    assert first.str.endswith("_lag1").mean() > 0.5


def test_iberian_winters_fitted_on_ncep_and_projected_with_cnrm():
    data = shared("data/iberia")
    sources = {"reanalysis": "ncep", "historical": "cnrm-cm5_historical", "rcp85": "cnrm-cm5_rcp85"}
    names = ["psl", "ta850", "hus850"]
    model = {
        "runs": {run: {"path": f"{data}/{sources[run]}_tas.nc"} for run in ("historical", "rcp85")},
        "predictors": {
            k: {"path": f"{data}/{v}_*.nc", "variables": names} for k, v in sources.items()
        },
    }
    study = {"kind": "projection", "variable": "tas", "stations": f"{data}/stations.csv"}
    study |= {"observed": {"path": f"{data}/gauges_tas.csv", "units": "degC"}}
    results = corrected(
        study | {"models": {"M": model}, "methods": ["sdsm", "nested", "qdm", "dqm"]}
    )
    gauges = np.nanmean(results.observed.values, axis=(1, 2))
    for method in ("sdsm", "nested"):
        np.testing.assert_allclose(
            results.series("M", method).values.mean((1, 2)), gauges, atol=0.2
        )
    means = signal_table(results).query("statistic == 'mean'").set_index("method")
    assert set(zip(means["first_year"], means["last_year"], strict=True)) == {(2081, 2100)}
    kept = means.loc[["qdm", "dqm"]]
    np.testing.assert_allclose(kept["change"], kept["raw_change"], rtol=0.02)
    assert means.loc["sdsm", "change"].between(1, 5).all()


@pytest.mark.parametrize(("variable", "peers_best"), [("tasmax", 0.289), ("pr", 0.128)])
def test_vancouver_against_the_best_of_other_tools(variable, peers_best):
    data = shared("data/canada")
    run = {"path": f"{data}/CanESM2_1950-2100.nc", "period": [1950, 2013]}
    methods = {"eqm": {"quantiles": 100}, "quant": {}, "qdm": {}, "dqm": {}, "nested": {}}
    study = {"kind": "projection", "variable": variable, "stations": "one.csv", "methods": methods}
    study |= {"observed": {"path": f"{data}/ahccd_1950-2013.nc"}, "calibration": [1950, 1981]}
    study |= {"validation": {"scheme": "split", "period": [1982, 2013]}}
    results = corrected(study | {"models": {"M": {"runs": {"historical": run}}}})
    pairs = {method: held_out(results, method) for method in ("raw", *methods)}
    distances = {name: wasserstein_distance(gauge, x[0]) for name, (gauge, x) in pairs.items()}
    assert min(distances.values()) <= 1.1 * peers_best
    assert max(distances["qdm"], distances["dqm"]) < distances["raw"] / 2
