from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from provider_files import weather

from biasflow.errors import InputError

GAUGES = {"source": "gauges", "period": [2001, 2003]}
TABLE = """id,ghcn_id,gsod_id
whole,IRM00040712,40712099999
short,IRM00040821,40821099999
unlisted,XX000000000,40727099999
private,,
"""


def test_ghcn_where_it_covers_a_station_else_gsod(fetch, server, caplog):
    Path("stations.csv").write_text(TABLE)
    rain = fetch(GAUGES)
    day, mm = rain["time"].dt.day.values, weather(rain["time"].dt.dayofyear)
    np.testing.assert_allclose(rain.sel(station="whole"), np.where(day == 10, np.nan, mm))
    lacking = (day == 20) | (rain["time"].dt.year.values == 2002)
    for station in ("short", "unlisted"):
        wanted = np.where(lacking, np.nan, (mm / 10).round(2) * 25.4)
        np.testing.assert_allclose(rain.sel(station=station), wanted)
    assert rain.sel(station="private").isnull().all()
    assert "private, 2001-2003: no public record" in caplog.text
    kept = pd.Series(wanted, rain["time"]).dropna()
    wet, total = (kept > 0).mean(), kept.groupby(kept.index.month).mean().mean() * 365.25
    words = f"64% of the days, {wet:.0%} of them wet, {total:.0f} mm a year, from GSOD"
    assert f"short, 2001-2003: {words} 40821099999 (flags: I " in caplog.text
    assert "implausible" not in caplog.text
    assert not server.count("40712099999")
    server.asked.clear()
    fetch(GAUGES)
    assert not server.asked  # not even for the year that GSOD lacks


def test_a_variable_that_ghcn_lacks_comes_from_gsod(fetch):
    ids = {"ghcn": {"007": "IRM00040712"}, "gsod": {"007": "40712099999"}}
    assert fetch(GAUGES | ids, variable="tas")[89].item() == pytest.approx(15)  # 59 degF


def test_other_gsod_flags_can_be_kept(fetch):
    rain = fetch(GAUGES | {"gsod": {"007": "40712099999"}, "gsod_flags": ["E", "G", "I"]})
    assert rain.sel(time="2001").notnull().all()


def test_a_record_without_its_dry_days_is_called_implausible(fetch, caplog):
    fetch(GAUGES | {"gsod": {"007": "40712099999"}, "gsod_flags": ["D", "F", "G"]})
    assert "North is implausible: 100% of its days are wet" in caplog.text


def test_an_archive_with_too_little_rain_gives_way_to_the_other(fetch, caplog):
    """The mock's GHCN-Daily has about 790 mm a year, and its GSOD 2,000."""
    ids = {"ghcn": {"007": "IRM00040712"}, "gsod": {"007": "40712099999"}}
    assert fetch(GAUGES | ids | {"usual_mm": {"007": 2000}}).mean() > 5
    assert "implausible" not in caplog.text
    assert fetch(GAUGES | ids | {"usual_mm": {"007": 4000}}).mean() < 3
    assert "mm a year, where about 4000 are usual" in caplog.text


def test_no_record_at_all_is_an_error_and_is_not_remembered(fetch, server):
    for _ in range(2):
        with pytest.raises(InputError, match="no archive has pr for these stations"):
            fetch(GAUGES | {"gsod": {"007": "90000099999"}})
    assert len(server.asked) == 6


def test_what_a_wrong_address_lacked_is_asked_for_at_the_right_one(fetch, server):
    Path("stations.csv").write_text(TABLE)
    wrong = {"urls": server.urls | {"gsod": f"{server.url}/wrong"}}
    assert fetch(GAUGES, settings=wrong).sel(station="unlisted").isnull().all()
    assert fetch(GAUGES).sel(station="unlisted").notnull().any()


def test_a_malformed_id_is_refused(fetch, server):
    Path("stations.csv").write_text("id,gsod_id\nA,408210\n")
    with pytest.raises(InputError, match="gsod_id of station A is '408210'"):
        fetch(GAUGES)
    assert not server.asked
