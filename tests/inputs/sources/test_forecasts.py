"""TIGGE and CFSv2."""

import json
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from provider_files import CFS_LAYOUTS, CFS_LOST, cfs, cfs_keys, tigge_days
from support import FIRST_RELEASE

from biasflow.errors import InputError
from biasflow.inputs.sources.cfsv2 import starts_of

TIGGE = {"source": "tigge", "period": [2007, 2007]}
CFS = {"source": "cfsv2", "period": [2001, 2001], "months": [11, 12, 1]}
SEASONAL = {"kind": "seasonal", "seasons": {"Nov": [11]}}


def asked(server):
    """How many days each job asked for."""
    return [len(tigge_days(job["form"])) for job in server.jobs.values()]


def test_tigge_asks_by_year_names_its_gaps_and_never_asks_twice(fetch, server, account, caplog):
    server.endings = ["forgotten"]
    server.faults = [("execution", 500), ("store/", "cut"), ("jobs/", 429)]
    rain = fetch(TIGGE, "ECMWF", kind="ensemble")
    assert set(rain["time"].dt.month.values) == {1, 3} and rain.sizes["time"] == 62
    np.testing.assert_allclose(rain.sel(time="2007-03-05"), [[1.5, 2.5, 3.5]], 1e-6)
    assert "ecmwf for 2007-02-01 to 2007-02-28, 2007-04-01 to 2007-12-31;" in caplog.text
    assert server.jobs["job-1"]["form"]["area"] == [38, 49, 35, 51] and asked(server) == [365] * 2
    server.asked.clear()
    assert fetch(TIGGE, "ECMWF", kind="ensemble").equals(rain) and not server.asked


def test_tigge_sends_a_failed_job_once_more(fetch, server, account):
    server.endings = ["failed"]
    assert fetch(TIGGE, "ECMWF", kind="ensemble").sizes["time"] == 62
    assert asked(server) == [365, 365]


@pytest.mark.parametrize(
    ("cause", "tries"),
    [("Tape J0018900 is damaged", 1), ("Expected 3, got 2", 1), ("Double buffer error", 2)],
)
def test_tigge_loses_only_the_bad_day(fetch, server, account, caplog, cause, tries):
    server.bad_days = {"2007-03-09": cause}
    rain = fetch(TIGGE, "ECMWF", kind="ensemble").dropna("time")
    assert rain.sizes["time"] == 61 and "2007-03-09" not in rain["time"].dt.strftime("%F")
    assert cause in caplog.text and "2007-02-28, 2007-03-09, 2007-04-01" in caplog.text
    assert asked(server)[:4] == [365, 365, 181, 90]
    assert len(server.jobs) == 1 + 2 * 9 + tries  # nine halvings lead from a year to a day
    assert sum(job["form"]["day"] == ["09"] for job in server.jobs.values()) == tries
    server.asked.clear()
    assert fetch(TIGGE, "ECMWF", kind="ensemble").dropna("time").equals(rain) and not server.asked


def test_a_store_that_fails_every_job_leaves_no_day_marked_as_lost(fetch, server, account):
    server.bad_days = dict.fromkeys(pd.date_range("2007", "2008").strftime("%F"), "disk full")
    with pytest.raises(InputError, match=r"fails for every date.*disk full"):
        fetch(TIGGE, "ECMWF", kind="ensemble")
    assert len(server.jobs) < 20
    server.bad_days = {}
    assert fetch(TIGGE, "ECMWF", kind="ensemble").dropna("time").sizes["time"] == 62


def test_tigge_asks_only_for_the_months_that_an_earlier_release_left(fetch, server, account):
    with tarfile.open(FIRST_RELEASE / "cache.tar.xz") as archive:
        archive.extractall(filter="data")
    for record in Path("cache/ecds").glob("*.json"):
        if json.loads(record.read_text())["request"]["month"] != "01":
            record.unlink()
    assert fetch(TIGGE, "ECMWF", kind="ensemble").sizes["time"] == 62
    assert asked(server) == [365 - 31]


@pytest.mark.parametrize(
    ("settings", "steps", "started"),
    [({"lead_days": 3}, ["48", "72"], 8), ({"day_ends": 6}, ["6", "30"], 9)],
)
def test_tigge_asks_for_the_steps_of_the_day(fetch, server, account, settings, steps, started):
    rain = fetch(TIGGE | settings, "ECMWF", kind="ensemble")
    first = server.jobs["job-0"]["form"]
    assert (first["year"], first["month"], first["leadtime_hour"]) == ("2006", ["12"], steps)
    assert rain.sel(time="2007-01-10")[0, 0] == pytest.approx(1 + started / 10, 1e-5)


def test_tigge_names_a_centre_that_has_nothing(fetch, account):
    with pytest.raises(InputError, match="no forecasts of 'nobody'"):
        fetch(TIGGE | {"period": [2006, 2006], "centre": "nobody"}, kind="ensemble")
    assert not list(Path("cache").rglob("*.json"))


@pytest.mark.parametrize(
    ("month", "lead", "count", "first", "last"),
    [
        ("1990-11", 0, 20, "1990100800", "1990102818"),
        ("1990-11", 1, 24, "1990090800", "1990100318"),
        ("1990-11", 2, 24, "1990080900", "1990090318"),
        ("1990-12", 1, 28, "1990100800", "1990110718"),
        ("1990-02", 1, 24, "1989121200", "1990010618"),
        ("1992-04", 1, 24, "1992021000", "1992030718"),
    ],
)
def test_the_lagged_starts_of_an_ensemble(month, lead, count, first, last):
    starts = starts_of(pd.Period(month), lead)
    assert (len(starts), starts[0], starts[-1]) == (count, first, last)


def test_cfsv2_members_are_aligned_by_date_and_a_lost_start_is_a_gap(fetch, server, caplog):
    server.faults = [("token=30", 500), ("200110", "short"), ("0908", "cut"), ("0918", "short")]
    server.faults += [("0923", 429), ("0928", "html")]
    rain = fetch(CFS, **SEASONAL)
    own = np.add.outer([8, 13, 18, 23, 28, 3], [0, 0.06, 0.12, 0.18]).ravel()
    own[5] = np.nan
    wanted = np.add.outer([0.25] + [0] * 29, own)
    np.testing.assert_allclose(rain[:30, 0], wanted, 1e-5)
    assert str(rain["time"].values[-1]).startswith("2002-01-31")
    assert rain[31:].isnull().all()  # these runs stop on 2 December
    assert rain["member_name"][5] == "0913T06" and CFS_LOST in caplog.text
    assert not server.faults and not list(Path("cache").rglob("globe*"))
    server.asked.clear()
    assert fetch(CFS, **SEASONAL).equals(rain) and not server.asked


@pytest.mark.parametrize("layout", [*CFS_LAYOUTS, "cfs_6-hourly_timeseries_9mon/{year}/prate/"])
@pytest.mark.parametrize("ranges", [True, False])
def test_cfsv2_is_found_by_listing_and_read_no_further_than_the_season(
    fetch, server, layout, ranges
):
    server.cfs_keys, server.knows_ranges = cfs_keys(layout, hours=(0,), step="50D"), ranges
    server.cfs_days = 94
    rain = fetch(CFS | {"months": [11]}, **SEASONAL)
    np.testing.assert_allclose(rain[:, 0, 0], [8.25] + [8] * 29, 1e-5)
    (key,) = {path.removeprefix("/ncei/") for path in server.asked if path.endswith("grb2")}
    assert "45-day" not in key and not server.count("flxf%2F2001")
    if ranges:  # 31 of the 94 days are up to the end of November
        assert server.ranged == pytest.approx(len(cfs(key, 94)) * 31 / 94, abs=16)


def test_cfsv2_names_the_folders_that_it_saw(fetch, server):
    server.cfs_keys = {"monthly/a.grb2", "daily/b.grb2"}
    with pytest.raises(InputError, match="no folder of nine-month time series among daily/, mon"):
        fetch(CFS, **SEASONAL)
