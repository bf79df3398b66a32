"""GHCN-Daily, GSOD, SWAT and SDSM, on lines small enough to check by eye."""

import gzip
from datetime import date

import pytest
from gauge_files import ONE, TWO, read, station_table, write

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input

STATIONS = station_table(TWO, ghcn_id=["", "IRM00040821"], gsod_id=["407120-99999", ""])
DAYS = [("  125", "", ""), ("    0", "T", ""), (" 9000", "", "X"), ("-9999", "", "")]
DLY = "IRM00040821200102PRCP" + "".join(f"{v}{m:1}{q:1}S" for v, m, q in DAYS + DAYS[-1:] * 27)
BY_STATION = "".join(
    f"IRM00040821,2001020{day},PRCP,{v.strip()},{m},{q},S,\n"
    for day, (v, m, q) in enumerate(DAYS, 1)
)
WIDE = '"STATION","DATE","PRCP","PRCP_ATTRIBUTES"\n' + "".join(
    f'"IRM00040821","2001-02-0{day}","{v}","{m},{q},S"\n' for day, (v, m, q) in enumerate(DAYS, 1)
)
GSOD = "STATION,DATE,TEMP,TEMP_ATTRIBUTES,PRCP,PRCP_ATTRIBUTES\n" + "".join(
    f"40712099999,2001-02-0{day},{temperature},8,{rain}\n"
    for day, (temperature, rain) in enumerate(
        [(50, "0.50,G"), (9999.9, "0.25,A"), (32, "0.00,I"), (-40, "99.99, ")], 1
    )
)


@pytest.mark.parametrize(
    "content",
    [
        DLY,
        gzip.compress(BY_STATION.encode()),
        "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n" + BY_STATION,
        WIDE,
    ],
)
def test_ghcn_flags_and_tenths(tmp_path, content):
    wanted = {"2001-02-01": 12.5, "2001-02-02": 0.05}
    assert read(tmp_path, content, STATIONS, trace=0.05) == [{}, wanted]


def test_gsod_takes_a_zero_as_dry_only_where_nothing_speaks_against_it(tmp_path):
    rows = ["2001-02-01,0.5,E,010000", "2001-02-02,0,I,100000", "2001-02-03,0,I,10000"]
    rows += ["2001-02-04,0,H,000000", "2001-02-05,0,G,010000", "2002-02-01,0,I,000000"]
    text = "STATION,DATE,PRCP,PRCP_ATTRIBUTES,FRSHTT\n" + "".join(
        f"40712099999,{r}\n" for r in rows
    )
    wanted = {"2001-02-01": 12.7, "2001-02-02": 0, "2001-02-05": 0}
    assert read(tmp_path, text, STATIONS)[0] == wanted
    saved_again = text.replace("DATE,PRCP,", " Date , prcp,") + ",,,,\n"
    assert read(tmp_path, saved_again, STATIONS)[0] == wanted


def test_gsod_keeps_wet_and_dry_days_alike(tmp_path):
    assert list(read(tmp_path, GSOD, STATIONS)[0].values()) == [12.7, 6.35, 0]
    assert list(read(tmp_path, GSOD, STATIONS, gsod_flags=["G", "I"])[0].values()) == [12.7, 0]
    assert list(read(tmp_path, GSOD, STATIONS, "tas")[0].values()) == [10, 0, -40]


def test_the_two_archives_join_in_their_own_units(tmp_path):
    files = [write(tmp_path / "a.csv", GSOD), write(tmp_path / "b.dly", DLY)]
    for spec in ({}, {"units": "in"}, {"units": "mm/day"}):
        array = read_input(Request({"files": files} | spec, "pr", STATIONS))
        assert array.values[0].tolist() == [12.7, 12.5]


def test_swat_by_its_list_or_by_its_files(tmp_path):
    series = {"urmia.txt": "20000228\r\n10,-2\r\n-99,4\r\n", "tmp2.txt": "20000229\n8.5,1.5\n\n"}
    for name, content in series.items():
        write(tmp_path / name, content)
    listing = "ID,NAME,LAT,LONG,ELEVATION\n1,Urmia,37,45,1300\nB7,tmp2,32,54,1200\n"
    assert read(tmp_path, listing, of="tas") == [{"2000-02-28": 4}, {"2000-02-29": 5}]
    assert read(tmp_path, series, of="tasmin") == [{"2000-02-28": -2, "2000-02-29": 4}, {}]
    wanted = [{"2000-02-28": 1, "2000-03-01": 2}]
    assert read(tmp_path, "20000228\n1\n2\n", ONE, calendar="noleap") == wanted


@pytest.mark.parametrize("start", [date(1961, 2, 28), "1961-02-28", 19610228])
def test_sdsm_counts_days_from_the_start(tmp_path, start):
    files = {"x.dat": "  1.5\n-999\n2\n3"}
    assert read(tmp_path, files, ONE, start=start, calendar="360_day") == [
        {"1961-02-28": 1.5, "1961-02-30": 2, "1961-03-01": 3}
    ]


@pytest.mark.parametrize(
    ("files", "settings", "message"),
    [
        (DLY + "\n" + DLY[:100], {}, "row 2 is not GHCN"),
        (DLY.replace("PRCP", "TMAX"), {}, "unknown element 'PRCP'.*TMAX"),
        (DLY, {"factor": 0.1}, "Remove `factor`"),
        (GSOD[:-9], {}, "row 5 is cut short"),
        ("20000228\n1\n\n2\n", {}, "row 3 is empty"),
        ("20000228\n10,2\n", {}, "row 2: expected one number"),
        ("ID,NAME,LAT,LONG,ELEVATION\n1,p1,37,45,1\n", {}, "p1.txt is not there"),
        ({"x.dat": "1\n2\n"}, {}, "Add `start`"),
        ({"x.dat": "1\n2\n"}, {"start": "1961-02-30"}, "no date of the standard calendar"),
        ({"x.dat": "1\nx\n"}, {"start": "1961-01-01"}, "row 2: 'x' is not a number"),
    ],
)
def test_faults_are_named(tmp_path, files, settings, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, files, ONE, **settings)
