"""SWAT+'s files, read as the model and its Editor read them."""

import logging
from bisect import bisect_left
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from model_files import stations_at
from support import daily, random_rain

from biasflow.errors import InputError
from biasflow.inputs.readers.ingest import station_coordinates
from biasflow.outputs.export.files import export_studies
from biasflow.runtime.storage import save_array
from biasflow.study.export import series_file
from biasflow.study.types import Piece

NAMES = ["Tabriz", "ahar", "PolDokhtar", "Pol Sefid", "یزد", "Pol", "x" * 80]
STATIONS = stations_at([(50, 36)] * 7, list("1234567"), NAMES).assign(elevation=1000.0)
DAYS = pd.date_range("2003-01-01", "2005-12-31")
RAIN = random_rain(0, (len(DAYS), 7)).round(1)
NOISE = np.random.default_rng(1).normal(size=RAIN.shape).round(2)
WEATHER = {"pr": RAIN, "tasmax": 25 + NOISE, "tasmin": 15 + 0 * NOISE}
FURTHER = {"hurs": 50 + 0 * NOISE, "rsds": 200 + 0 * NOISE, "sfcWind": 5 + NOISE}
FOLDER = Path("results/s/export/swatplus/M/historical/recommended")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def export(weather, formats=("swatplus",), stations=STATIONS):
    studies = []
    for name, values in weather.items():
        study = {"name": f"s/{name}", "piece": Piece("s", name), "variable": name, "origin": "real"}
        study |= {"kind": "projection", "whole": {"export": list(formats)}}
        study["models"] = {"M": {"runs": {"historical": {}}, "methods": {}}}
        array = daily("2003-01-01", values).assign_coords(station_coordinates(stations))
        for series in (("observed", "", ""), ("M", "historical", "recommended")):
            save_array(array.rename(name), series_file(study, *series), "real")
        studies.append(study)
    return export_studies(studies, "s")


def station_file(path):
    _, header, place, *days = (line.split() for line in path.read_text("ascii").splitlines())
    assert header == ["nbyr", "tstep", "lat", "lon", "elev"]
    dates = [date(int(year), 1, 1) + timedelta(int(day) - 1) for year, day, *_ in days]
    values = np.array([row[2:] for row in days], float)
    return list(map(float, place)), dates, np.where(values <= -97, np.nan, values)


def generator():
    _, *lines = (FOLDER / "weather-wgn.cli").read_text("ascii").splitlines()
    blocks = ([line.split() for line in lines[at : at + 14]] for at in range(0, len(lines), 14))
    return {
        head[0]: (head[1:], pd.DataFrame(rows, columns=names).astype(float))
        for head, names, *rows in blocks
    }


def test_the_model_finds_and_reads_every_file():
    gappy = np.where(np.arange(len(DAYS))[:, None] == 5, np.nan, RAIN)
    export(WEATHER | FURTHER | {"pr": gappy})
    wanted = {"pcp": [gappy], "tmp": [25 + NOISE, 15 + 0 * NOISE], "wnd": [5 + NOISE]}
    wanted |= {"slr": [17.28 + 0 * NOISE], "hmd": [0.5 + 0 * NOISE]}
    for kind, columns in wanted.items():
        _, heading, *names = (FOLDER / f"{kind}.cli").read_text("ascii").splitlines()
        assert heading == "filename" and len(set(names)) == 7 and max(map(len, names)) <= 50
        for listing in (names, sorted(names, key=str.casefold)):
            assert all(listing[bisect_left(listing, name)] == name for name in listing)
        place, dates, values = station_file(FOLDER / f"ahar.{kind}")
        assert place == [3, 0, 36, 50, 1000] and dates == list(DAYS.date)
        np.testing.assert_allclose(values.T, [each[:, 1] for each in columns], atol=5e-4)


def test_the_generators_statistics():
    notes = export(WEATHER | FURTHER).query("file.str.endswith('wgn.cli')")["note"]
    assert notes.str.contains("pcp_hhr").all() and not notes.str.contains("slr_ave").any()
    head, table = generator()["wgn_ahar"]
    rain, high = (pd.Series(WEATHER[name][:, 1], DAYS) for name in ("pr", "tasmax"))
    by_month, wet, before = rain.groupby(DAYS.month), rain > 0, rain.shift()
    wanted = {
        "tmp_max_ave": high.groupby(DAYS.month).mean(),
        "tmp_max_sd": high.groupby(DAYS.month).std(),
        "pcp_ave": by_month.sum() / 3,
        "pcp_sd": by_month.std(),
        "pcp_skew": by_month.skew(),
        "wet_dry": wet[before == 0].groupby(lambda day: day.month).mean(),
        "wet_wet": wet[before > 0].groupby(lambda day: day.month).mean(),
        "pcp_days": wet.groupby(DAYS.month).sum() / 3,
        "pcp_hhr": 0.27516 * by_month.max(),
        "slr_ave": 17.28,
    }
    for column, values in wanted.items():
        np.testing.assert_allclose(table[column], values, atol=1e-3, err_msg=column)
    # Half of the mean of 3.168 and 1.705 kPa saturates at 9.9 degC.
    np.testing.assert_allclose(table["dew_ave"], 9.9, atol=0.3)
    sheet = pd.read_csv(FOLDER / "weather-wgn.csv", index_col="name")
    assert head == ["36", "50", "1000", "3"] and sheet.shape == (7, 4 + 12 * 14)
    assert sheet.loc["wgn_ahar"].tolist()[4:] == table.to_numpy().ravel().tolist()


def test_what_no_variable_gives_is_estimated_and_marked():
    summer = (DAYS.month == 7)[:, None] & (np.arange(7) == 0)
    table = export(WEATHER | {"pr": np.where(summer, np.nan, 0 * RAIN)})
    assert "lack a calendar month: 1" in table["note"].iloc[-1] and "wgn_tabriz" not in generator()
    comment = (FOLDER / "weather-wgn.cli").read_text().splitlines()[0]
    assert all(name in comment for name in ("pcp_hhr", "slr_ave", "dew_ave", "wnd_ave"))
    june = generator()["wgn_ahar"][1].iloc[5]
    assert june["slr_ave"] == pytest.approx(0.16 * 10**0.5 * 41.7, rel=0.02)  # FAO-56, table 2.6
    assert june["dew_ave"] == 15 and june["pcp_skew"] == june["wet_wet"] == 0


def test_swat_gains_the_further_variables_and_warns_of_what_would_stop_it(caplog):
    with caplog.at_level(logging.WARNING):
        export(WEATHER | FURTHER, ["swat"], STATIONS.assign(elevation=np.nan))
    assert "elevations are blank" in caplog.text and "upper and lower case" in caplog.text
    for kind, value in (("slr", "17.280"), ("hmd", "0.500")):
        folder = Path("results/s/export/swat/observed")
        assert f"2,{kind}_ahar,36,50," in (folder / f"{kind}.txt").read_text().split()
        assert (folder / f"{kind}_ahar.txt").read_text().split()[:2] == ["20030101", value]


def test_specific_humidity_becomes_relative():
    """At 1000 m the air has 90.0 kPa, so 8.46 g/kg is 1.218 kPa: half of saturation."""
    export(WEATHER | {"tasmax": 25 + 0 * NOISE, "huss": 0.00846 + 0 * NOISE})
    np.testing.assert_allclose(station_file(FOLDER / "ahar.hmd")[2], 0.5, atol=0.002)


def test_a_station_without_an_elevation_is_refused():
    with pytest.raises(InputError, match="needs the lon, lat and elevation of 2"):
        export(WEATHER, stations=STATIONS.assign(elevation=[1, np.nan, 1, 1, 1, 1, 1]))
