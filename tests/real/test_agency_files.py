"""Exports of national services and common tools, against readings made apart from the library."""

import pytest
from gauge_files import station_table
from support import shared

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input
from biasflow.series.dates import Dates

POWER_MONTHS = "POWER_Point_Monthly_20150101_20251231_000d13N_117d50E_UTC.csv"
POWER_DAY = "POWER_Point_Daily_19830101_19830101_089d50S_0179d50W_UTC.csv"
CDO, METEO = "death_valley_2018_simple.csv", "open-meteo-52.55N13.41E38m.csv"
MM, DEGREES = {"units": "mm"}, {"units": "degC"}
# File, station, variable, settings; and the count of values, with their total (rain) or mean.
READINGS = [
    ("imd_subdivisions_2000-2015.csv", "PUNJAB", "pr", MM, 192, 7900.8),
    (CDO, "USC00042319", "pr", {"units": "in"}, 364, 23.11),
    (CDO, "USC00042319", "tasmax", {"units": "degF"}, 363, 34.342),
    (CDO, "USC00042319", "tas", {"units": "degF", "from_extremes": True}, 363, 26.915),
    ("TG_STAID002759.txt", "2759", "tas", {}, 53312, 9.399),
    ("TG_STAID002759.txt", "2759", "tas", DEGREES, 53312, 9.399),
    ("TG_STAID002759.txt", "2759", "tas", DEGREES | {"factor": 0.1}, 53312, 9.399),
    ("chuvas_C_00540114.csv", "540114", "pr", MM, 20057, 40145.0),
    ("sydney_observatory_hill_1936-2015.txt", None, "pr", MM, 29213, 98221.0),
    (POWER_MONTHS, None, "tas", {}, 132, 3580.75 / 132),
    (POWER_DAY, None, "tasmax", {}, 1, -22.7),
    ("basic_weather_datafile.xls", "MARIEVILLE", "pr", {}, 3, 12.8),
    ("IDCJAC0009_009225_1800_Data.csv", "009225", "pr", {}, 9907, 19603.1),
    ("eng-daily-01012017-12312017.csv", None, "pr", {}, 104, 320.9),
    (METEO, None, "pr", {}, 3653, 6005.55),
    (METEO, None, "tasmax", {}, 3654, 14.789),
    ("ideam_excel.csv.csv", "27015290", "tasmin", DEGREES, 139, 15.150),
    ("ideam_excel.csv.csv", "27015300", "tasmin", DEGREES | {"variable": "Valor"}, 204, 18.419),
    ("GHCN_Jun_cptv10.tsv", "300042", "pr", {}, 36, 3135.12),
    ("nl1.xlsx", "Wageningen", "pr", {}, 1795, 4237.1),
    ("nl1.xlsx", "Wageningen", "pr", MM | {"variable": "mm"}, 1795, 4237.1),
    ("10870_munchen_flughafen.csv", "10870", "tasmax", DEGREES | {"first_year": 2000}, 527, 13.065),
    ("bcsd_obs_1999.nc", None, "pr", {}, 12, 1313.6),
    ("bcsd_obs_1999.nc", None, "tas", {}, 12, 17.122),
]


def series(file, station, variable, /, lon=-80.0625, lat=35.0625, **settings):
    """A named station is read beside another, so that it must be found by its label."""
    names = {station: station, "absent": "absent"} if station else {"any": "any"}
    stations = station_table(names, lon=lon, lat=lat)
    spec = {"files": [str(shared(f"data/formats/agencies/{file}"))]} | settings
    return read_input(Request(spec, variable, stations)).isel(station=0).dropna("time")


@pytest.mark.parametrize(("file", "station", "variable", "settings", "count", "wanted"), READINGS)
def test_an_export_is_read(file, station, variable, settings, count, wanted):
    found = series(file, station, variable, **settings)
    dates = Dates.from_time(found["time"].values)
    total = (found.values * (dates.month_length if dates.monthly else 1)).sum()
    assert len(found) == count
    if variable == "pr":
        assert total == pytest.approx(wanted, abs=0.05)
    else:
        assert found.mean() == pytest.approx(wanted, abs=0.001)


@pytest.mark.parametrize("settings", [{}, MM, {"variable": "IMERG_PRECTOT"}])
def test_monthly_means_of_daily_rain_stay_rates(settings):
    assert series(POWER_MONTHS, None, "pr", **settings).sum() == pytest.approx(904.76)


def test_a_granule_without_a_time_axis():
    found = series("3B42_Daily.19991231.7.test.nc", None, "pr", lon=-84.4, lat=-49.4)
    assert [str(time)[:10] for time in found["time"].values] == ["1999-12-31"]
    assert 0 <= found.item() <= 0.15


@pytest.mark.parametrize(
    ("file", "variable", "settings", "message"),
    [
        (CDO, "tas", {"units": "degF"}, "no column holds tas.*`from_extremes: true`"),
        (METEO, "pr", MM, "states its units as 'inch'"),
        ("ideam_excel.csv.csv", "tas", DEGREES, "unknown variable 'tas'.*mínima"),
        ("imd_subdivisions_2000-2015.csv", "pr", MM | {"duplicates": "first"}, "none of.*ANDAMAN"),
        ("10870_munchen_flughafen.csv", "tasmax", DEGREES, "`first_year`"),
    ],
)
def test_what_cannot_be_known_is_asked_for(file, variable, settings, message):
    with pytest.raises(InputError, match=message):
        series(file, None, variable, **settings)
