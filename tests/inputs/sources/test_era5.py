"""ERA5 by both routes, and with it the handling of ECMWF's jobs and accounts."""

import logging
import sys
from pathlib import Path

import numpy as np
import pytest
from provider_files import weather
from providers import TOKEN

from biasflow.errors import InputError
from biasflow.study.accounts import ecmwf_token

ERA5 = {"source": "era5", "period": [2003, 2003]}
CDS = ERA5 | {"via": "cds"}
YEAR = weather(np.arange(1, 366))


@pytest.mark.parametrize("via", ["cds", "open_meteo"])
def test_hours_become_days_between_the_cells_around_a_station(fetch, server, account, via):
    """Each day's rain is stamped 00:00 of the next, and grows by 4 times per degree east."""
    Path("stations.csv").write_text("id,lon,lat\nA,50.125,36\nB,50.25,36\n")
    rain = fetch(ERA5 | {"via": via}, interpolation={"method": "bilinear"})
    np.testing.assert_allclose(rain, np.outer(YEAR, [4.5, 5]))
    assert len(server.jobs) == 2 if via == "cds" else server.count("2003-01-01") == 2
    server.asked.clear()
    fetch(ERA5 | {"via": via})
    assert not server.asked


@pytest.mark.parametrize("via", ["cds", "open_meteo"])
def test_temperature(fetch, account, via):
    Path("stations.csv").write_text("id,lon,lat\nA,-70,-10\n")
    np.testing.assert_allclose(fetch(ERA5 | {"via": via}, variable="tasmax"), np.full((365, 1), 13))


@pytest.mark.parametrize("via", ["cds", "open_meteo"])
def test_wind_radiation_and_humidity(fetch, account, via):
    """A dew point of 10 degC is 1.228 kPa, which at 1000 hPa is 7.67 g/kg."""
    Path("stations.csv").write_text("id,lon,lat\nA,50,10\n")
    for variable, value in {"sfcWind": 5, "rsds": 100, "huss": 0.00767}.items():
        np.testing.assert_allclose(fetch(ERA5 | {"via": via}, variable=variable), value, rtol=1e-3)
    air = np.arange(10, 34)  # the hours' temperatures, and Bolton's formula
    percent = (
        100 * np.exp(17.67 * (10 / 253.5 - air / (air + 243.5))).mean() if via == "cds" else 60
    )
    np.testing.assert_allclose(fetch(ERA5 | {"via": via}, variable="hurs"), percent, rtol=2e-3)


@pytest.mark.parametrize("fault", [429, 500, "html", "short", "cut"])
def test_open_meteo_is_paced_and_survives_faults(fetch, server, waits, fault):
    server.faults = [("2003-01-01", fault)]
    np.testing.assert_allclose(fetch(ERA5)[:, 0], 4 * YEAR)
    assert len(server.asked) == 4 and waits.count(0.3) >= 3 and 2 in waits


def test_the_cds_survives_faults_at_every_step_with_one_job(fetch, server, account):
    server.faults = [("execution", 429), ("jobs/", 500), ("jobs/", "html"), ("/results", 503)]
    server.faults += [("store/", "empty"), ("store/", "short"), ("store/", "cut")]
    np.testing.assert_allclose(fetch(CDS)[:, 0], 4 * YEAR)
    assert len(server.jobs) == 1 and not server.faults


def test_a_stopped_run_collects_its_job(fetch, server, account):
    server.faults = [("jobs/", 500)] * 4
    with pytest.raises(InputError, match="what has arrived is kept"):
        fetch(CDS)
    np.testing.assert_allclose(fetch(CDS)[:, 0], 4 * YEAR)
    assert len(server.jobs) == 1


@pytest.mark.parametrize("ending", ["forgotten", "results gone", "file gone", "rejected"])
def test_a_job_that_is_lost_is_submitted_again(fetch, server, account, ending):
    server.endings = [ending]
    np.testing.assert_allclose(fetch(CDS)[:, 0], 4 * YEAR)
    assert len(server.jobs) == 2


def test_a_failed_job_gives_its_reason_and_is_not_collected_again(fetch, server, account):
    server.endings = ["failed"] * 2
    with pytest.raises(InputError, match="the worker crashed"):
        fetch(CDS)
    np.testing.assert_allclose(fetch(CDS)[:, 0], 4 * YEAR)


def test_a_job_that_is_rejected_twice_is_put_down_to_the_queue(fetch, server, account):
    server.endings = ["rejected"] * 7
    with pytest.raises(InputError, match=r"temporarily limited.*only a few jobs") as error:
        fetch(CDS)
    assert len(server.jobs) == 2 and "moved" not in str(error.value)


def test_the_terms_of_use_are_named(fetch, server, account):
    server.terms_accepted = False
    with pytest.raises(InputError, match="the site's terms of use"):
        fetch(CDS)


def test_open_meteos_hourly_limit_is_waited_out_and_its_daily_one_named(
    fetch, server, waits, monkeypatch
):
    monkeypatch.setattr("time.time", lambda: 20000 * 86400 + 10 * 60)  # 00:10 UTC
    server.used_up = ["Daily"]
    with pytest.raises(InputError, match=r"daily limit .* what has arrived is kept.$"):
        fetch(ERA5)
    server.used_up = ["Hourly"]
    np.testing.assert_allclose(fetch(ERA5)[:, 0], 4 * YEAR)
    assert 50 * 60 < max(waits) < 51 * 60


def test_without_an_account_only_the_cache_is_read(fetch, server, monkeypatch):
    with pytest.raises(InputError, match="needs an account"):
        fetch(CDS)
    assert not server.asked
    monkeypatch.setenv("CDSAPI_KEY", TOKEN)
    rain = fetch(CDS)
    monkeypatch.delenv("CDSAPI_KEY")
    monkeypatch.setitem(sys.modules, "ecmwf.datastores", None)
    assert fetch(CDS).equals(rain)


@pytest.mark.parametrize(
    ("token", "message"),
    [(TOKEN, "Accept the licence"), ("wrong-secret", "does not accept"), ("1:secret", "old")],
)
def test_refusals_are_plain_and_keep_the_token_out(
    fetch, server, monkeypatch, caplog, token, message
):
    caplog.set_level(logging.INFO)
    monkeypatch.setenv("CDSAPI_KEY", token)
    server.licensed = False
    with pytest.raises(InputError, match=message) as error:
        fetch(CDS)
    assert "secret" not in str(error.value) + caplog.text


@pytest.mark.parametrize("file", [".cdsapirc", ".ecmwfdatastoresrc"])
def test_the_token_is_found_in_the_clients_files(file):
    assert ecmwf_token() is None
    Path("home", file).write_text(f"url: somewhere\r\nkey: {TOKEN}\r\n")
    assert ecmwf_token() == TOKEN
