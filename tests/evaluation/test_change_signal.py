import numpy as np
import pandas as pd
import pytest
from stages import corrected
from support import small_study

from biasflow.evaluation.change_signal import signal_table
from biasflow.outputs.figures.general.change_signal import figures
from biasflow.runtime import layout
from biasflow.runtime.storage import save_table


@pytest.fixture
def study(tmp_path, monkeypatch):
    """The scenario is the historical run times 1.5 in 2041-2046, and times 0.5 in 2081-2086."""
    monkeypatch.chdir(tmp_path)
    study = small_study(tmp_path, methods=["linear_scaling", "delta_change", "power_transform"])
    past = pd.read_csv("model.csv", index_col=0, parse_dates=True)
    parts = [
        (past * factor).set_axis(past.index + pd.DateOffset(years=years))
        for years, factor in ((40, 1.5), (80, 0.5))
    ]
    pd.concat(parts).to_csv("future.csv")
    study["models"]["M"]["runs"]["future"] = {"path": "future.csv", "units": "mm/day"}
    return study


def test_changes_by_period(study):
    study["periods"] = {"wet": [2041, 2046], "dry": [2081, 2086], "barely": [2086, 2100]}
    results = corrected(study)
    table = signal_table(results)
    assert set(zip(table["run"], table["period"], strict=True)) == {
        ("future", "wet"),
        ("future", "dry"),
    }
    amounts = table.query("statistic != 'wet_days'").set_index("method")
    wanted = amounts["period"].map({"wet": 50, "dry": -50})
    np.testing.assert_allclose(amounts["raw_change"], wanted)
    kept = ["raw", "linear_scaling", "delta_change"]  # the last needs applying to each period
    np.testing.assert_allclose(amounts.loc[kept, "change"], wanted[kept])
    # A power above 1 widens a change.
    assert (amounts.loc["power_transform"].query("period == 'wet'")["alteration"] > 5).all()

    save_table(table, results.path(layout.TABLE, table="change_signal"), "real")
    (plate,) = figures(results)
    names = [text.get_text() for text in plate.figure.legends[0].get_texts()]
    assert names == ["future, 2081–2086 (raw -50.0%)"]  # each run's last period


def test_without_periods_a_scenario_is_taken_whole(study):
    study["models"]["M"]["runs"]["future"]["period"] = [2041, 2046]
    row = signal_table(corrected(study)).query("statistic == 'mean'").iloc[0]
    assert (row["period"], row["first_year"], row["last_year"]) == ("all", 2041, 2046)
    assert row["future"] == pytest.approx(1.5 * pd.read_csv("model.csv")["007"].mean())


def test_periods_that_no_run_reaches_give_an_empty_table_and_no_figure(study):
    del study["models"]["M"]["runs"]["future"]
    results = corrected(study | {"periods": {"far": [2071, 2100]}})
    save_table(signal_table(results), results.path(layout.TABLE, table="change_signal"), "real")
    assert results.table("change_signal").empty
    assert not list(figures(results))
