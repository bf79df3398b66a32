"""The manual's results on Iranian records, each beside a calculation made apart from ours."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import run_tables, shared

from biasflow.evaluation.trends import station_trends
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input
from biasflow.inputs.readers.stations import read_stations
from biasflow.runtime.layout import CONFIG
from biasflow.series.record import Record

MONTHLY = "data/iran_monthly/rbsn_monthly_1959-2018.csv"


def test_era5_land_in_mazandaran(tmp_path):
    folder = shared("data/iran_mazandaran")
    gauges, model = (
        {"path": str(folder / f), "units": "mm/month"} for f in ("data.csv", "ERA5.csv")
    )
    study = {
        "kind": "reanalysis",
        "variable": "pr",
        "stations": str(folder / "stations.csv"),
        "observed": gauges,
        "models": {"ERA5-Land": {"runs": {"historical": model}}},
        "methods": ["linear_scaling", "eqm", "qdm"],
    }
    (scores,) = run_tables(tmp_path, study, "scores")
    rmse = scores.query("protocol == 'held_out' and metric == 'rmse'")
    rmse = rmse.pivot(index="station", columns="method", values="value")

    pairs = pd.read_csv(gauges["path"], parse_dates=["date"]).merge(
        pd.read_csv(model["path"], parse_dates=["date"]),
        left_on=["station_id", "date"],
        right_on=["St_ID", "date"],
    )
    errors = (pairs["ERA5"] - pairs["rrr24"]) / pairs["date"].dt.days_in_month
    np.testing.assert_allclose(rmse["raw"], (errors**2).groupby(pairs["St_ID"]).mean() ** 0.5)
    assert rmse.mean().sort_values().round(2).to_dict() == {
        "linear_scaling": 1.04, "qdm": 1.17, "eqm": 1.18, "climatology": 1.33, "raw": 2.12,
    }  # fmt: skip


@pytest.mark.parametrize(
    ("study", "variable", "units", "period", "documented"),
    [
        ("yazd", "tas", "degC", [1966, 2005], [3.12]),
        ("yazd", "tas", "degC", [1966, 2018], [5.30]),
        ("urmia", "pr", "mm", [1990, 2014], [0.16, 0.40, -1.33, -2.13, -1.24, 0.35]),
    ],
)
def test_trends_of_the_real_records(study, variable, units, period, documented):
    stations = read_stations(CONFIG / "stations" / f"{study}.csv")
    spec = {"files": [str(shared(MONTHLY))], "units": units, "period": period}
    record = Record.of(read_input(Request(spec, variable, stations)))
    trends = pd.DataFrame(station_trends(record, rain=variable == "pr", test="mann_kendall"))
    trends = trends.dropna(subset="z")
    assert trends["z"].round(2).tolist() == documented

    table = pd.read_csv(shared(MONTHLY), dtype={"Site": str}, parse_dates=["Date"])
    table = table[table["Date"].dt.year.between(*period)]
    for row in trends.itertuples():
        months = table[table["Site"] == row.station].set_index("Date")
        days, years = pd.Series(months.index.days_in_month, months.index), months.index.year
        weighted = months["t"] * days / days.groupby(years).transform("sum")
        annual = (months["rrr"] if variable == "pr" else weighted).groupby(years).sum(min_count=12)
        annual, n = annual.dropna(), annual.count()
        s = np.triu(np.sign(annual.to_numpy() - annual.to_numpy()[:, None])).sum()
        assert row.z == pytest.approx((s - np.sign(s)) / np.sqrt(n * (n - 1) * (2 * n + 5) / 18))
        assert row.slope_per_year == pytest.approx(stats.theilslopes(annual, annual.index).slope)
