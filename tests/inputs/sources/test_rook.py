"""Rook, and the routes that stand in for it."""

from pathlib import Path

import numpy as np
import pytest
from provider_files import weather

from biasflow.errors import InputError

CMIP6 = {"source": "cmip6", "model": "GFDL-ESM4", "period": [2002, 2004]}
OTHER = "c3s-cmip6.CMIP.MRI.MRI-ESM2-0.historical.r1i1p1f1.day.pr.gn.v20190603"


def assert_rain(rain):
    assert rain.sizes["time"] == 3 * 365
    np.testing.assert_allclose(rain[:, 0], weather(rain["time"].dt.dayofyear) * 3.625, 1e-6)


@pytest.mark.parametrize("fault", [429, "html", "short", "empty"])
def test_a_known_run_is_cut_by_rook_and_asked_for_once(fetch, server, fault):
    server.rook_years = {"historical": range(2001, 2006)}
    server.faults = [(part, fault) for part in ("Execute", "/status", "/list", "2003.nc")]
    assert_rain(fetch(CMIP6))
    assert not server.faults and not server.count("pangeo")
    assert {job["area"] for job in server.jobs.values()} == {"40,25,60,45"}
    server.asked.clear()
    assert_rain(fetch(CMIP6))
    assert not server.asked


def test_cmip5_too(fetch, server):
    server.rook_years = {"historical": range(2001, 2006)}
    tas = fetch(CMIP6 | {"source": "cmip5", "model": "CanESM2"}, variable="tas")
    assert tas[9, 0] == pytest.approx(237.25 - 273.15) and not server.count("esgf")


@pytest.mark.parametrize(("years", "why"), [((), "Not in the catalog"), ((2002, 2004), "not have")])
def test_pangeo_stands_in_for_a_refusal_or_for_lacking_years(fetch, server, caplog, years, why):
    server.rook_years = {"historical": years}
    assert_rain(fetch(CMIP6))
    assert why in caplog.text and "far larger" in caplog.text
    assert not list(Path("cache/rook").glob("*.nc"))


def test_any_other_run_is_named_by_its_dataset(fetch, server):
    server.rook_years = {"historical": range(2001, 2006)}
    assert_rain(fetch(CMIP6 | {"model": "MRI-ESM2-0", "dataset": OTHER}))
    with pytest.raises(InputError, match="`dataset` is not of this run: it lacks GFDL-ESM4"):
        fetch(CMIP6 | {"dataset": OTHER})
