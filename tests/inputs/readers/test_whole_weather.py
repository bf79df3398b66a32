"""Humidity, wind and radiation, in the units and files of stations and services."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from gauge_files import ONE, station_table, write

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input


def read(folder, text, variable, lat=-22.9, name="g.csv", **spec):
    file = write(folder / name, text) if text else str(folder / name)
    stations = station_table(ONE, lat=lat, lon=10.0)
    return read_input(Request({"files": [file]} | spec, variable, stations)).values[:, 0]


@pytest.mark.parametrize(
    ("variable", "units", "written", "meant"),
    [
        ("hurs", "percent", 55, 55),
        ("hurs", "1", 0.55, 55),
        ("hurs", "%", 104, 100),
        ("huss", "1", 0.007, 0.007),
        ("huss", "g kg-1", 7, 0.007),
        ("sfcWind", "m s**-1", 3, 3),
        ("sfcWind", "0.1 m/s", 30, 3),
        ("sfcWind", "km h-1", 36, 10),
        ("sfcWind", "km/day", 172.8, 2),
        ("sfcWind", "knots", 10, 5.144),
        ("sfcWind", "mph", 10, 4.470),
        ("rsds", "W/m²", 200, 200),
        ("rsds", "MJ m-2 d-1", 17.28, 200),
        ("rsds", "J/cm2", 1728, 200),
        ("rsds", "kW-hr/m^2/day", 4.8, 200),
        ("rsds", "langleys", 412.7, 200),
        # FAO-56, example 10: Rio de Janeiro in mid-May has 25.1 MJ above the air, and gets 14.5.
        ("rsds", "hours", 7.1, 14.5 / 0.0864),
        ("rsds", "W m-2", 400, 25.1 / 0.0864),
    ],
)
def test_units(tmp_path, variable, units, written, meant):
    values = read(tmp_path, f"date,value\n2001-05-15,{written}\n", variable, units=units)
    assert values[0] == pytest.approx(meant, rel=4e-3)


def test_each_column_is_found_by_its_name_with_its_units(tmp_path):
    text = "date,Rain (mm),RH (%),Wind speed (m/s),SRAD (MJ/m2)\n2001-05-15,1,60,3,8.64\n"
    found = [read(tmp_path, text, name)[0] for name in ("pr", "hurs", "sfcWind", "rsds")]
    assert found == pytest.approx([1, 60, 3, 100])


def test_an_unnamed_column_beside_wind_is_still_the_rain(tmp_path):
    assert read(tmp_path, "date,qz,wind\n2001-05-15,7,3\n", "pr", units="mm") == [7]


@pytest.mark.parametrize(
    ("variable", "units", "lat", "words"),
    [
        ("sfcWind", "mm", 0, "no unit of sfcWind"),
        ("rsds", "hours", np.nan, "need a latitude"),
        ("rsds", "hours", 60, "impossible"),  # 11 hours of a December day of 6
        ("huss", "kg/kg", 0, "impossible"),
    ],
)
def test_refusals(tmp_path, variable, units, lat, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, "date,value\n2001-12-15,11\n", variable, lat, units=units)


def test_monthly_amounts_must_say_of_what_span(tmp_path):
    text = "date,value\n2001-04-01,259.2\n2001-05-01,267.84\n"
    with pytest.raises(InputError, match="mj/m2/month"):
        read(tmp_path, text, "rsds", units="MJ/m2")
    assert read(tmp_path, text, "rsds", units="MJ/m2/month") == pytest.approx([100, 100])


@pytest.mark.parametrize("running", [False, True])
def test_era5s_joules_by_the_hour_or_as_running_totals(tmp_path, running):
    hours = np.tile(np.r_[np.zeros(6), np.full(12, 720_000.0), np.zeros(6)], (3, 1))
    values = (hours.cumsum(axis=1) if running else hours).reshape(-1, 1, 1) * np.ones((2, 2))
    time = pd.date_range("2001-05-01 01:00", periods=72, freq="h")
    coords = {"time": time, "lat": [-23, -22.0], "lon": [9.5, 10.5]}
    field = xr.DataArray(values, coords, name="ssrd", attrs={"units": "J m**-2"})
    field.to_netcdf(tmp_path / "e.nc")
    assert read(tmp_path, None, "rsds", name="e.nc")[:3] == pytest.approx([100] * 3)


def test_noaas_archives(tmp_path):
    gsod = "STATION,DATE,TEMP,DEWP,WDSP,FRSHTT\n000212,2001-05-15,68,50,10,0\n"
    gsod += "000212,2001-05-16,68,9999.9,999.9,0\n"
    np.testing.assert_allclose(read(tmp_path, gsod, "hurs"), [52.5, np.nan], rtol=1e-3)
    np.testing.assert_allclose(read(tmp_path, gsod, "sfcWind"), [5.144, np.nan], rtol=1e-3)
    elements = {"AWND": 31, "RHAV": 60, "TSUN": 426}
    ghcn = "".join(f"IRM00040821,20010515,{key},{value},,,S,\n" for key, value in elements.items())
    found = [read(tmp_path, ghcn, name)[0] for name in ("sfcWind", "hurs", "rsds")]
    assert found == pytest.approx([3.1, 60, 14.5 / 0.0864], rel=4e-3)
