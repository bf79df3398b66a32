"""Monthly gauges with a daily model, through the whole chain to the report and the exports."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from model_files import grid, saved
from support import run_workflow, small_study

from biasflow.errors import InputError
from biasflow.study.load import load_studies
from biasflow.study.monthly import is_monthly


def monthly_study(folder, **changes):
    study = small_study(folder, kind="reanalysis", **changes)
    days = pd.read_csv(folder / "gauges.csv", index_col=0, parse_dates=True)
    totals = days.resample("MS").sum()
    totals.iloc[5, 0] = -5
    totals.to_csv(folder / "gauges.csv", date_format="%Y-%m")
    with (folder / "stations.csv").open("a", encoding="utf-8") as file:
        file.write("C,یزد,51,35.5\n")
    return study | {"observed": {"path": "gauges.csv", "units": "mm"}}, totals


def test_the_whole_chain(tmp_path):
    study, totals = monthly_study(tmp_path, export=["csv"])
    run_workflow(tmp_path, {"s": study}, "s", "--cores", "1")
    results = tmp_path / "results/s"
    scores, quality, exports = (
        pd.read_csv(results / f"tables/{name}.csv", dtype={"station": str})
        for name in ("scores", "quality", "exports")
    )
    assert {"rmse", "wasserstein"} <= set(scores["metric"])
    assert not {"wet_day_bias", "dry_spell_bias", "pod"} & set(scores["metric"])
    warnings = quality.query("level == 'warning'")[["model", "station", "check"]]
    assert warnings.to_numpy().tolist() == [
        ["observed", "C", "no_data"],
        ["observed", "007", "negative"],
        ["M", "C", "no_data"],
    ]
    assert "the station is skipped" in (results / "report.html").read_text("utf-8")
    corrected = pd.read_csv(results / exports["file"].iloc[-2], index_col=0)
    assert corrected["B"].iloc[::12].mean() == pytest.approx(
        totals["B"].iloc[::12].mean(), abs=1e-3
    )
    assert corrected["C"].isna().all()
    assert xr.load_dataarray(results / "held_out/M/linear_scaling.nc").sizes["time"] == 72


def test_a_daily_method_is_refused_by_name_before_any_job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study, _ = monthly_study(tmp_path, methods=["linear_scaling", "loci"])
    with pytest.raises(InputError, match="observed is monthly, and loci needs daily series"):
        load_studies({"studies": {"s": study}})


def test_a_glance_takes_no_daily_file_for_a_monthly_one(tmp_path):
    def glance(file):
        return is_monthly({"path": str(file), "files": [str(file)]})

    def table(header, rows):
        (tmp_path / "a.csv").write_text("\n".join([header, *rows, ""]))
        return tmp_path / "a.csv"

    months, days = (pd.date_range("2001", periods=400, freq=step) for step in ("MS", "D"))
    assert glance(saved(grid(np.ones(400), months + pd.Timedelta("15D")), tmp_path / "m.nc"))
    assert not glance(saved(grid(np.ones(400), days), tmp_path / "d.nc"))
    assert glance(table("date,A", months.strftime("%Y-%m-%d,1")))
    assert not glance(table("date,A", days.strftime("%Y-%m-%d,1")))
    by_day = "month," + ",".join(map(str, range(1, 32)))
    assert not glance(table(by_day, months.strftime("%Y-%m" + ",0" * 31)))
    assert is_monthly({"units": "mm/month"})
