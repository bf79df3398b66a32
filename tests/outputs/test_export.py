"""Exports, written from series under results/ and read back with other code."""

import jdatetime
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
from basins import basin_study
from model_files import stations_at
from stages import delivered
from support import daily

from biasflow.errors import InputError
from biasflow.inputs.readers.ingest import station_coordinates
from biasflow.outputs.export.calendars import in_real_calendar
from biasflow.outputs.export.files import export_studies
from biasflow.outputs.export.swat import file_names
from biasflow.runtime.storage import save_array
from biasflow.series.record import Record
from biasflow.series.variables import VARIABLES
from biasflow.study.export import check_export, files_to_export, series_file
from biasflow.study.inputs import is_marked_synthetic
from biasflow.study.types import Piece

STATIONS = stations_at([(50, 36), (51, 35)], ["007", "=1+1"], ["../Tabrīz", "یزد"])
VALUES = [[1.5, 2], [np.nan, 0], [3, 4]]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def study(export, name="s", variable="pr", origin="real"):
    model = {"runs": {"historical": {}}, "methods": {"eqm": {}}}
    settings = {"name": name, "variable": variable, "origin": origin, "models": {"M": model}}
    return settings | ({"export": export} if export else {})


def written(settings, array):
    settings["piece"] = Piece(settings["name"])
    array = array.assign_coords(station_coordinates(STATIONS)).rename(settings["variable"])
    array.attrs["units"] = VARIABLES[settings["variable"]].units
    for series in (("observed", "", ""), ("M", "historical", "eqm")):
        save_array(array, series_file(settings, *series), settings["origin"])
    return settings


def exported(settings, array):
    table = export_studies([study := written(settings, array)], study["name"])
    return table[table["model"] == "M"].assign(
        file=lambda t: f"results/{settings['name']}/" + t.file
    )


def lines(path):
    with open(path, encoding="utf-8-sig") as file:  # noqa: PTH123
        return file.read().splitlines()


def test_csv_and_xlsx_keep_text_as_text():
    csv, xlsx = exported(study(["csv", "xlsx"]), daily("2001-03-20", VALUES))["file"]
    assert csv == "results/s/export/csv/M/historical/eqm.csv"
    assert lines(csv)[:3] == ["date,007,'=1+1", "2001-03-20,1.5,2.0", "2001-03-21,,0.0"]
    book = openpyxl.load_workbook(xlsx)
    assert [(cell.value, cell.data_type) for cell in book["series"][1][1:]] == [
        ("007", "s"),
        ("=1+1", "s"),
    ]
    assert list(book["series"].values)[2] == (pd.Timestamp("2001-03-21"), None, 0)
    assert book["stations"]["B3"].value == "یزد"


def test_jalali_dates():
    (file,) = exported(study({"dates": "jalali"}), daily("2001-03-19", VALUES))["file"]
    days = pd.date_range("2001-03-19", periods=3).date
    wanted = [jdatetime.date.fromgregorian(date=day).strftime("%Y/%m/%d") for day in days]
    assert [line[:10] for line in lines(file)[1:]] == wanted
    assert wanted[1:] == ["1379/12/30", "1380/01/01"]


def test_swat_has_a_line_for_every_day(tmp_path):
    array = daily("2001-03-20", [*VALUES, [5, 6]]).drop_isel(time=2)
    (file,) = exported(study(["swat"]), array)["file"]
    assert lines(file) == ["ID,NAME,LAT,LONG,ELEVATION", "1,pcp_Tabriz,36,50,", "2,pcp_1_1,35,51,"]
    series = (tmp_path / file).with_name("pcp_Tabriz.txt").read_bytes()
    assert series == b"20010320\r\n1.500\r\n-99.0\r\n-99.0\r\n5.000\r\n"


def test_swat_file_names_are_safe_and_differ():
    names = ["/etc/x", "A b", "a,B", "a_b_3", "یزد", "x" * 300]
    stations = pd.DataFrame({"id": [*"1234", "ی", "6"], "name": names})
    wanted = ["etc_x", "A_b", "a_B_3", "a_b_3_4", "5", "x" * 30]
    assert file_names(stations, "pcp") == [f"pcp_{name}" for name in wanted]


def test_swat_temperature_joins_two_studies():
    written(study(None, "high", "tasmax"), daily("2001-01-01", [[9, 9], [1, 9], [8, 9]]))
    low = study({"formats": ["swat"], "paired_with": "high"}, "low", "tasmin")
    row = exported(low, daily("2001-01-01", [[2, 0], [3, 0], [np.nan, 0]])).iloc[0]
    series = lines(row["file"].replace("tmp.txt", "tmp_Tabriz.txt"))
    assert series == ["20010101", "9.000,2.000", "3.000,1.000", "-99.0,-99.0"]
    assert "above the maximum 1 times" in row["note"]


def test_members_are_rows_or_folders():
    array = daily("2001-01-01", np.arange(12).reshape(3, 2, 2), member=[5, 6])
    csv, _, second = exported(study(["csv", "swat"]), array)["file"]
    assert lines(csv)[1:3] == ["2001-01-01,5,0.0,2.0", "2001-01-01,6,1.0,3.0"]
    assert second.endswith("eqm/member_002/pcp.txt")
    assert lines(second.replace("pcp.txt", "pcp_Tabriz.txt"))[1] == "1.000"


def test_every_synthetic_file_says_so():
    made_up = study(["csv", "xlsx", "swat"], origin="synthetic")
    csv, xlsx, swat = exported(made_up, daily("2001-01-01", VALUES))["file"]
    assert is_marked_synthetic(csv)
    assert "synthetic" in openpyxl.load_workbook(xlsx)["about"]["A2"].value
    assert lines(swat)[1].startswith("1,synthetic_pcp_")


def test_monthly_rain_is_in_totals():
    time = pd.date_range("2001", periods=2, freq="MS")
    array = xr.DataArray(np.ones((2, 2)), {"time": time}, ("time", "station"))
    row = exported(study(["csv"]), array).iloc[0]
    assert lines(row["file"])[1:] == ["2001-01,31.0,31.0", "2001-02,28.0,28.0"]
    assert row["units"] == "mm/month"
    with pytest.raises(InputError, match="need daily series"):
        exported(study(["swat"]), array)


@pytest.mark.parametrize(("calendar", "days"), [("360_day", 360), ("noleap", 365)])
def test_a_models_years_become_real_ones_with_their_totals(calendar, days):
    rain = np.arange(1.0, 2 * days + 1)
    real = in_real_calendar(Record.of(daily("2003-01-01", rain, calendar)), rain=True, fill=True)
    assert np.array_equal(real.dates.to_time(), pd.date_range("2003-01-01", "2004-12-31"))
    assert np.array_equal(real.values[real.values > 0], rain)
    assert real.in_years([2003]).values.sum() == rain[:days].sum()


def test_the_days_that_are_added_or_dropped():
    def february(calendar, start, **options):
        record = Record.of(daily(start, [1, 3, 7], calendar))
        return in_real_calendar(record, rain=False, **options).values.ravel()

    assert february("noleap", "2004-02-28", fill=True).tolist() == [1, 2, 3, 7]
    np.testing.assert_array_equal(february("noleap", "2004-02-28", fill=False), [1, np.nan, 3, 7])
    assert february("all_leap", "2003-02-28", fill=True).tolist() == [1, 7]
    (file,) = exported(study({"calendar": "model"}), daily("2001-02-29", VALUES, "360_day"))["file"]
    assert lines(file)[2].startswith("2001-02-30")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (study({"methods": ["eqn"]}), "Did you mean 'eqm'"),
        (study({"dates": "jalali", "calendar": "model"}), "need real days"),
        (study(["swat"], variable="tas"), "maximum and minimum"),
        (study({"formats": ["swat"], "paired_with": "t"}, variable="tasmax"), "unknown study 't'"),
    ],
)
def test_exports_that_cannot_be_made_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        check_export(settings, {"s": settings})


def test_several_variables_share_a_folder(tmp_path):
    export = {"formats": ["csv", "swat"], "methods": ["recommended", "loci"]}
    runs = {"B": {"runs": {"historical": {"path": "gcm/B_historical.nc"}}}}
    settings = basin_study(tmp_path, export=export, models=runs, methods=["loci", "linear_scaling"])
    methods = {"pr": "loci", "tasmax": "linear_scaling", "tasmin": "linear_scaling"}
    table = export_studies([part.study for part in delivered(settings, methods)], "s")
    assert {file for file in table["file"] if "observed" not in file} == {
        *(f"export/csv/B/historical/recommended/{name}.csv" for name in methods),
        *(f"export/swat/B/historical/recommended/{name}.txt" for name in ("pcp", "tmp")),
        "export/csv/B/historical/loci/pr.csv",
        "export/swat/B/historical/loci/pcp.txt",
    }
    assert not table["note"].str.contains("swapped").any()
    days = np.loadtxt(
        "results/s/export/swat/B/historical/recommended/tmp_South.txt", delimiter=",", skiprows=1
    )
    for column, name in enumerate(("tasmax", "tasmin")):
        wanted = xr.load_dataarray(f"results/s/{name}/recommended/B/historical.nc").sel(station="B")
        np.testing.assert_allclose(days[:365, column], wanted[:365], atol=5e-4)


def test_a_method_labelled_recommended_is_still_that_method():
    settings = study({"methods": ["recommended"]})
    assert files_to_export(settings)[1] == "results/s/recommended/M/historical.nc"
    settings["models"]["M"]["methods"] = {"recommended": {}}
    assert files_to_export(settings)[1:] == ["results/s/corrected/M/historical/recommended.nc"]
