"""TIGGE and CFSv2."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from provider_files import CFS_LOST

from biasflow.errors import InputError
from biasflow.inputs.sources.cfsv2 import starts_of

TIGGE = {"source": "tigge", "period": [2007, 2007]}
CFS = {"source": "cfsv2", "period": [2001, 2001], "months": [11, 12, 1]}
SEASONAL = {"kind": "seasonal", "seasons": {"Nov": [11]}}


def test_tigge_leaves_absent_months_missing_and_never_asks_twice(fetch, server, account, caplog):
    server.endings = ["forgotten"]
    server.faults = [("execution", 500), ("store/", "cut"), ("jobs/", 429)]
    rain = fetch(TIGGE, "ECMWF", kind="ensemble")
    assert set(rain["time"].dt.month.values) == {1, 3} and rain.sizes["time"] == 62
    np.testing.assert_allclose(rain.sel(time="2007-03-05"), [[1.5, 2.5, 3.5]], 1e-6)
    assert "nothing of ecmwf for 2007-02, 2007-04" in caplog.text
    assert server.jobs["job-1"]["form"]["area"] == [38, 49, 35, 51]
    server.asked.clear()
    assert fetch(TIGGE, "ECMWF", kind="ensemble").equals(rain) and not server.asked


@pytest.mark.parametrize(
    ("settings", "steps", "started"),
    [({"lead_days": 3}, ["48", "72"], 8), ({"day_ends": 6}, ["6", "30"], 9)],
)
def test_tigge_asks_for_the_steps_of_the_day(fetch, server, account, settings, steps, started):
    rain = fetch(TIGGE | settings, "ECMWF", kind="ensemble")
    first = server.jobs["job-0"]["form"]
    assert (first["year"], first["month"], first["leadtime_hour"]) == ("2006", "12", steps)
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
    server.faults = [("token=30", 500), ("token=60", "short"), ("0908", "cut"), ("0918", "short")]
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
