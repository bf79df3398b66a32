"""The default method on real gauges that other methods get wrong."""

import lez
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from stages import corrected, corrected_parts, judged
from support import shared

import biasflow


def synop(variable, ids):
    table = pd.read_csv(shared(f"data/iran_synop/gauges_{variable}.csv"), index_col=0, dtype=str)
    table = table.loc["2007":"2023-12-31", ids].replace("Tr", "0").astype(float)
    coords = {"time": pd.to_datetime(table.index).to_numpy(), "station": ids}
    array = xr.DataArray(table.to_numpy(), coords, name=variable)
    return array.where((array > -30) & (array < 200))


def study_of(folder, gauge, model, variable, **more):
    for name, data in (("gauge", gauge), ("model", model)):
        for each in data.values():
            each.attrs["units"] = "mm/day" if each.name == "pr" else "degC"
        data.to_netcdf(folder / f"{name}.nc")
    (folder / "stations.csv").write_text("id\nx\n")
    study = {"kind": "projection", "variable": variable, "stations": "stations.csv"}
    models = {"M": {"runs": {"historical": {"path": "model.nc"}}}}
    return study | {"observed": {"path": "gauge.nc"}, "models": models} | more


def test_lez_with_six_tenths_of_its_rain_is_corrected(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    gauge, later = (lez.series("SAFRAN", *years)[["pr"]] for years in ((1959, 1986), (1987, 2014)))
    model = 0.6 * later.assign_coords(time=gauge["time"])
    results = judged(corrected(study_of(tmp_path, gauge, model, "pr")))
    method = results.table("recommendation")["method"].item()
    assert results.series("M", method).values.mean() == pytest.approx(
        gauge["pr"].mean().item(), rel=0.03
    )


def test_arid_gauges_keep_their_totals():
    gauges = synop("pr", ["40845", "40848", "40859", "40875", "40882", "40883", "40893"])
    others = (gauges.sum("station") - gauges.fillna(0)) / 6
    ours = biasflow.correct("anchored", others, observed=gauges, historical=others, variable="pr")
    np.testing.assert_allclose(ours.mean("time"), gauges.mean("time"), rtol=0.03)


def test_rashts_daily_range_is_seldom_tiny(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = ["tasmax", "tasmin"]
    gauge = xr.merge([synop(name, ["40719"]).squeeze(drop=True) for name in names])
    model = lez.series("IPSL", 2007, 2023)[names]
    high, low = corrected_parts(study_of(tmp_path, gauge, model, names, methods=["anchored"]))
    ours = high.series("M", "anchored").values - low.series("M", "anchored").values
    gauged = (gauge["tasmax"] - gauge["tasmin"]).dropna("time")
    assert (ours < 1).mean() == pytest.approx(float((gauged < 1).mean()), abs=0.01)
    errors = low.series("M", "anchored").values - low.observed.values
    assert abs(np.nanmean(errors)) < 0.1
