"""Real gauge files, against the same files read the plainest way with pandas."""

import gzip

import numpy as np
import pandas as pd
import pytest
from gauge_files import station_table
from support import shared

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input
from biasflow.inputs.readers.stations import read_stations


def ingest(path, variable, stations, **spec):
    """An input as a table of dates by stations."""
    listed = isinstance(stations, str)
    stations = read_stations(shared(f"data/{stations}")) if listed else station_table(stations)
    request = Request({"files": [str(shared(f"data/{path}"))]} | spec, variable, stations)
    return read_input(request).to_pandas()


def assert_same(ours, theirs):
    assert theirs.dropna(how="all").index.isin(ours.index).all()
    assert theirs.notna().to_numpy().any()
    np.testing.assert_allclose(ours, theirs.reindex_like(ours), rtol=1e-12, atol=1e-12)


@pytest.mark.parametrize(
    ("variable", "column"),
    [("pr", "precip"), ("tas", "tmean"), ("tasmax", "tmax"), ("tasmin", "tmin")],
)
def test_iranian_daily_records(variable, column):
    table = pd.read_csv(shared("data/iran_daily/dataSample.csv"), dtype={"station_id": str})
    table["date"] = pd.to_datetime(table[["year", "month", "day"]])
    units = "mm/day" if variable == "pr" else "degC"
    stations = "iran_daily/stationsInfoSample.csv"
    ours = ingest("iran_daily/dataSample.csv", variable, stations, units=units)
    assert ours.shape == (1096, 30)
    assert_same(ours, table.pivot(index="date", columns="station_id", values=column))


@pytest.mark.parametrize(
    ("path", "station", "date", "column"),
    [
        ("iran_monthly/rbsn_monthly_1959-2018.csv", "Site", "Date", "rrr"),
        ("iran_monthly/northwest_raw_data.csv", "station_id", "data", "rrr24"),
        ("iran_mazandaran/data.csv", "station_id", "date", "rrr24"),
        ("iran_mazandaran/ERA5.csv", "St_ID", "date", "ERA5"),
    ],
)
def test_iranian_monthly_rain(path, station, date, column):
    table = pd.read_csv(shared(f"data/{path}"), dtype={station: str}, parse_dates=[date])
    totals = table.pivot(index=date, columns=station, values=column)
    ours = ingest(path, "pr", path.split("/")[0] + "/stations.csv", units="mm")
    assert_same(ours, totals.div(totals.index.days_in_month, axis=0))


@pytest.mark.parametrize("code", ["USW00003870", "USC00411885"])
@pytest.mark.parametrize(("variable", "element"), [("pr", "PRCP"), ("tasmax", "TMAX")])
def test_ghcn(code, variable, element):
    path = f"formats/ghcn/{code}.dly"
    widths = [11, 4, 2, 4] + [5, 1, 1, 1] * 31
    table = pd.read_fwf(shared(f"data/{path}"), widths=widths, header=None)
    table = table[table[3] == element].set_index([1, 2])
    tenths, flags = table.iloc[:, 2::4], table.iloc[:, 4::4]
    good = tenths.where((tenths != -9999) & flags.isna().to_numpy())
    good = good.set_axis(range(1, 32), axis=1).stack().dropna()
    good.index = pd.DatetimeIndex([pd.Timestamp(*day) for day in good.index])
    assert_same(ingest(path, variable, {code: "a", "B": "b"})[code], good / 10)


def test_gsod_as_csv():
    path, stations = "formats/gsod/72429793812_2018.csv", {"72429793812": "a", "B": "b"}
    table = pd.read_csv(shared(f"data/{path}"), index_col="DATE", parse_dates=True)
    rain = table["PRCP"] * 25.4
    assert_same(ingest(path, "pr", stations).iloc[:, 0], rain)
    assert_same(ingest(path, "tasmin", stations).iloc[:, 0], (table["MIN"] - 32) / 1.8)


def test_gsod_in_fixed_width():
    path, stations = "formats/gsod/066000-99999-1960.op.gz", {"066000-99999": "a", "B": "b"}
    with gzip.open(shared(f"data/{path}"), "rt") as stream:
        table = pd.DataFrame([line.split() for line in stream][1:])
    table.index = pd.to_datetime(table[2])
    highest = table[17].str.rstrip("*").astype(float).replace(9999.9, np.nan)
    assert_same(ingest(path, "tasmax", stations).iloc[:, 0], (highest - 32) / 1.8)
    with pytest.raises(InputError, match="`gsod_flags`"):  # it has only totals of 12 hours
        ingest(path, "pr", stations, gsod_flags=["D", "F", "G"])
    every = ingest(path, "pr", stations).iloc[:, 0]
    assert ((every == 0).sum(), (every > 0).sum()) == (148, 164)
    rain = table[19][table[19].str.endswith("E")].str[:-1].astype(float) * 25.4
    assert_same(ingest(path, "pr", stations, gsod_flags=["E"]).iloc[:, 0], rain)


@pytest.mark.parametrize(
    ("variable", "kind", "column"), [("pr", "pcp", 0), ("tasmax", "tmp", 0), ("tasmin", "tmp", 1)]
)
def test_swat(variable, kind, column):
    table = pd.read_csv(shared(f"data/formats/swat/rob{kind}.txt"), skiprows=1, header=None)
    table.index = pd.date_range("1990-01-01", "2013-12-31")
    for file in (f"{kind}.txt", f"rob{kind}.txt"):
        ours = ingest(f"formats/swat/{file}", variable, f"formats/swat/{kind}.txt")
        assert_same(ours.iloc[:, 0], table[column].mask(table[column] == -99))


def test_sdsm():
    path = "sdsm_novisad/NoviSadPrecOBS.dat"
    rain = pd.Series(np.loadtxt(shared(f"data/{path}")), pd.date_range("1948-01-01", "2020-12-31"))
    ours = ingest(path, "pr", {"NS": "Novi Sad"}, units="mm", start="1948-01-01")
    assert_same(ours["NS"], rain.mask(rain == -999))
