"""Each form of table gives what the clean one does, or an error that names the row and remedy."""

import gzip
from datetime import datetime

import numpy as np
import pytest
from gauge_files import ONE, TWO, read, read_files, station_table, write

from biasflow.errors import InputError

URMIA = {"2001-03-01": 0.5, "2001-03-02": 0.0, "2001-03-21": 12.25}
YAZD = {"2001-03-01": 3.0, "2001-03-21": 0.0}
CLEAN = "date,000212,B7\n2001-03-01,0.5,3\n2001-03-02,0,\n2001-03-21,12.25,0\n"
PERSIAN = "تاریخ;Urmia;یزد\n1379/12/11;0,5;3\n1379/12/12;0;\n1380/01/01;12,25;0\n"
LONG = (
    "B7,2001-03-21,0\n212,2001-03-02,0\nB7,2001-03-01,3\n212,2001-03-21,12.25\n212,2001-03-01,.5\n"
)
OF_URMIA = "2001-03-01,0.5\n2001-03-02,0\n2001-03-21,12.25\n"
OF_YAZD = "2001-03-01,3\n2001-03-21,0\n"


def dated(*dates):
    return CLEAN.replace("2001-03-01", "{}").replace("2001-03-02", "{}").replace(
        "2001-03-21", "{}"
    ).format(*dates)  # fmt: skip


def rows(text):
    return [line.split(",") for line in text.splitlines()]


SAME = {
    "clean": CLEAN,
    "comments": '# made, with a " in it\n' + CLEAN + "#2001-03-22,1,1\n",
    "commented header": "# " + CLEAN,
    "unnamed dates": CLEAN.replace("date", ""),
    "dates by another name": CLEAN.replace("date", "when"),
    "titles": "Rain gauges, west\nExported:,2024-05-06\nDate,2024-05-06\n\n" + CLEAN,
    "rows of positions": CLEAN.replace("B7\n", "B7\nLat,37.6,31.9\n,mm,mm\n"),
    "ids under the header": CLEAN.replace("date,000212,B7", "date,rain,rain\nid,212,B7"),
    "ids over the header": CLEAN.replace("date,000212,B7", ",212,B7\ndate,rain,rain"),
    "totals and notes": CLEAN + ",,\nTotal,12.75,3\nمیانگین,4,1\nSource: the authority\n",
    "header again": CLEAN.replace("2001-03-21", "date,000212,B7\n2001-03-21"),
    "same row twice": CLEAN + "2001-03-01,0.50,\n",
    "no such day, no value": CLEAN + "2001-02-30,,-99\n",
    "ids from R": CLEAN.replace("000212,B7", "X212,b7 (mm)"),
    "names with the variable": CLEAN.replace("000212,B7", "URMIA_rain,بارش يزد"),
    "tabs": CLEAN.replace(",", "\t"),
    "blanks": CLEAN.replace("0,\n", "0,NA\n").replace(",", "   "),
    "blanks and commas": CLEAN.replace("0,\n", "0,-99\n").replace(",", " ").replace(".", ","),
    "bars": CLEAN.replace(",", " | "),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted decimal commas": CLEAN.replace("0.5", '"0,5"').replace("12.25", '"12,25"'),
    "decimal slashes": CLEAN.replace(".", "/"),
    "traces": CLEAN.replace("02,0,", "02,Tr.,-").replace("25,0", "25,<0.1"),
    "gap codes": CLEAN + "2001-03-22,-99,-999.0\n2001-03-23,N/A,#DIV/0!\n2001-03-24,1e20,-9999\n",
    "old Mac": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "Jalali": PERSIAN,
    "Persian digits": PERSIAN.translate(str.maketrans("0123456789,;", "۰۱۲۳۴۵۶۷۸۹٫،")),
    "Arabic digits": PERSIAN.translate(str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")),
    "marks of direction": PERSIAN.replace("13", "\u200f13"),
    "Windows-1256": PERSIAN.replace("ی", "ي").encode("cp1256"),
    "Windows-1252": ("Précipitations à Orléans\n" + CLEAN).encode("cp1252"),
    **{name: PERSIAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "day first": dated("01/03/2001", "02/03/2001", "21/03/2001"),
    "month first": dated("3/1/2001 12:00:00 AM", "3/2/2001 12:00:00 AM", "3/21/2001 12:00:00 AM"),
    "compact": dated("20010301", "20010302", "20010321"),
    "compact Jalali": dated("13791211", "13791212", "13800101"),
    "Jalali from the right": dated("11/12/1379", "12/12/1379", "1 فروردین 1380").replace(
        "11/12/1379", "11 Esfand 1379"
    ),
    "month names": dated("1 Mar 2001", '"March 2nd, 2001"', "21-MAR-2001"),
    "times of day": dated("2001-03-01T06:30Z", "2001-03-02 06:00:00+03:30", "2001-03-21 24:00"),
    "serial numbers": dated("36951", "36952", "36971"),
    "two calendars": "date,shamsi,212,B7\n2001-03-01,1379/12/11,.5,3\n2001-03-02,1379/12/12,0,\n"
    "2001-03-21,1380/01/01,12.25,0\n",
    "year, month, day": "Day,MONTH,Year,212,B7\n1,3,2001,.5,3\n2,Mar,2001,0,\n21,3,2001,12.25,0\n"
    "Sum,3,2001,12.75,3\n",
    "merged years": "سال,ماه,روز,212,B7\n1379,اسفند,11,.5,3\n,,12,0,\n1380,فروردین,1,12.25,0\n",
    "water years": "سال آبی,ماه,روز,212,B7\n1379-80,12,11,.5,3\n1379-80,12,12,0,\n"
    "1379-80,1,1,12.25,0\n",
    "day of the year": "YEAR,DOY,212,B7\n2001,60,.5,3\n2001,61,0,\n2001,80,12.25,0\n",
    "long": "station,date,value\n" + LONG,
    "long, other headers": "who,when,what\n" + LONG,
    "long, no header": LONG,
    "long, with strangers": "ID,Date,Rain\n" + LONG + "C,2001-03-01,unreadable\n",
    "long, named once": "station,date,rain\nUrmia,2001-03-01,.5\n,2001-03-02,0\n"
    ",2001-03-21,12.25\nB7,2001-03-01,3\n,2001-03-21,0\n",
    "long, by variable": "station,date,value,variable\n"
    + LONG.replace("\n", ",PRCP\n")
    + "B7,2001-03-01,25,TMAX\n",
    "IRIMO": "station_id,data,rrr24,tm,tmax,um\n" + LONG.replace("\n", ",9,15,40\n"),
    "file per station": {
        "rain_212_2001.csv": "date,tmax,rain\n" + OF_URMIA.replace(",", ",9,"),
        "B7 یزد.txt": OF_YAZD,
        "Urmia airport.csv": OF_YAZD,
    },
    "station in the title": {
        "1.csv": "Province: یزد\nStation:,Urmia\ndate,value\n" + OF_URMIA,
        "2.csv": "ایستگاه: یزد  سال 1379\ndate,value\n" + OF_YAZD,
    },
    "file per period": {"a.csv": CLEAN[:46], "b.csv": CLEAN[:15] + CLEAN[32:]},
    "workbook": {
        "g.xlsx": {
            "Read me": [["Made by the authority"]],
            "Tmax": rows(CLEAN.replace("0.5", "9")),
            "Rain": [
                ["Daily rain"],
                [],
                [None, "Date", 212, "B7"],
                [None, datetime(2001, 3, 1), 0.5, 3],
                [None, datetime(2001, 3, 2), 0, None],
                [None, "2001-03-21", "12.25", 0],
            ],
        }
    },
    "sheet per station": {
        "Urmia.xlsx": {
            "Stations": [["id", "lat"], ["B7", 32]],
            "Tabriz": rows("date,rain\n" + OF_YAZD),
            "212": rows("date,rain\n" + OF_URMIA),
            "يزد": rows("date,rain\n" + OF_YAZD),
        }
    },
}


@pytest.mark.parametrize("form", SAME)
def test_a_form_gives_what_the_clean_table_does(tmp_path, form):
    assert read(tmp_path, SAME[form]) == [URMIA, YAZD]


SHORT = "date,212,B7\n01/03/2001,1,2\n02/03/2001,3,4\n"
REFUSED = {
    "day or month first": (SHORT, "g.csv, row 2.*`date_order`"),
    "both orders": (SHORT + "13/03/2001,0,0\n14/03/2001,0,0\n03/15/2001,0,0\n", "row 6.*order"),
    "short years": (dated("1-Mar-01", "2-Mar-01", "21-Mar-01"), "row 2.*`first_year`"),
    "half converted": (dated("2001-01-03", "2001-02-03", "21/03/2001"), "row 3.*swapped"),
    "two calendars": (CLEAN + "1380-01-05,1,1\n", "row 5.*1380"),
    "no such day": (CLEAN + "2001-02-30,1,1\n", "row 5.*2001-02-30.*`calendar`"),
    "no such Jalali day": (PERSIAN + "1380/12/30;1;1\n", "row 5.*1380-12-30"),
    "no such month": (CLEAN + "2001-13-01,1,1\n", "row 5.*month 13"),
    "Jalali months": ("date,212\n1380-01,5\n1380-02,7\n", "row 2.*Jalali months"),
    "months among days": (CLEAN + "2001-04,12,3\n", "row 5.*mixed"),
    "mistyped date": (CLEAN.replace("03-02", "O3-02"), "row 3.*2001-O3-02"),
    "mistyped first date": (CLEAN.replace("03-01", "O3-01"), "row 2.*2001-O3-01"),
    "no date": (CLEAN + ",4,4\n", "row 5.*not a date"),
    "conflict": (CLEAN + "2001-03-02,7,\n", "row 5.*7 on 2001-03-02.*row 3.*`duplicates`"),
    "conflict of files": ({"a.csv": CLEAN, "b.csv": CLEAN.replace("0.5", "5")}, "b.csv.*a.csv"),
    "word": (CLEAN.replace("12.25", "about 12"), "row 4.*about 12.*`missing`"),
    "infinity": (CLEAN.replace("12.25", "inf"), "row 4.*inf"),
    "underscore": (CLEAN.replace("12.25", "1_2"), "row 4.*1_2"),
    "decimals or thousands": ("date;212\n2001-03-01;1,234\n", "row 2.*1,234.*`decimal`"),
    "cell too many": (CLEAN.replace("12.25", "12,25"), "row 4.*4 cells"),
    "empty cell too many": (CLEAN.replace("02,0,", "02,0,5,"), "row 3.*4 cells"),
    "cell too few": (CLEAN.replace("0.5,3", "3"), "row 2.*2 cells"),
    "gap between blanks": (CLEAN.replace(",", " "), "row 3.*2 cells"),
    "open quote": (CLEAN.replace("0.5", '"0.5'), "row 2.*quotation"),
    "other separator in a row": (CLEAN + "2001-03-22;1;2\n", "row 5"),
    "second table": (CLEAN + "date,B7,000212\n2001-03-22,1,2\n", "row 5.*second table"),
    "header in the middle": (CLEAN[15:] + CLEAN, "row 4.*above this header"),
    "two dates": ("run,valid,212\n2001-03-01,2001-03-02,1\n", "`date_column`"),
    "two values": ("station,date,a,b\n212,2001-03-01,1,2\n", "row 1.*a, b.*`variable`"),
    "another variable": ("station,date,tmax\n212,2001-03-01,1\n", "no column holds pr"),
    "another variable in the name": ("date,Urmia_tmax\n2001-03-01,1\n", "no column holds pr"),
    "station left out": (
        "station,date,rain\n" + LONG + "212,2001-03-04,1\n,2001-03-05,1\n",
        "row 8",
    ),
    "other stations": (CLEAN.replace("000212,B7", "P1,P2"), "none of the stations.*P1, P2"),
    "days and months": (
        {"212.csv": "date,rain\n2001-01,9\n2001-02,9\n2001-03,9\n", "B7.csv": OF_URMIA},
        "monthly.*daily",
    ),
    "two units": (CLEAN.replace("000212,B7", "212 (mm),B7 (in)"), "same units"),
    "header only": ("date,212\n", "no rows"),
    "empty": ("\n", "empty"),
    "binary": (bytes(range(256)), "not a text table"),
    "cut gzip": (gzip.compress(CLEAN.encode())[:30], "cannot be read"),
    "damaged workbook": (b"PK\x03\x04 and no more", "workbook"),
    "old workbook": (b"\xd0\xcf\x11\xe0", "Save it as xlsx"),
    "station's sheet unreadable": (
        {"g.xlsx": {"212": rows(OF_URMIA), "B7": [["when", "rain"], ["spring", 3]]}},
        "sheet B7",
    ),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_a_fault_is_named(tmp_path, fault):
    files, message = REFUSED[fault]
    with pytest.raises(InputError, match=message):
        read(tmp_path, files)


TWICE = "date,212\n2001-03-01,1\n2001-03-01,2\n2001-03-02,3\n"


@pytest.mark.parametrize(
    ("text", "settings", "wanted"),
    [
        (SHORT, {"date_order": "dmy"}, {"2001-03-01": 1, "2001-03-02": 3}),
        (SHORT, {"date_order": "mdy"}, {"2001-01-03": 1, "2001-02-03": 3}),
        ("date,v\n31/12/99,1\n1/1/00,2", {"first_year": 1961}, {"1999-12-31": 1, "2000-01-01": 2}),
        ("date,v\n80/07/02,1\n", {"calendar": "jalali"}, {"2001-09-24": 1}),
        ("date,v\n1380-02-30,1\n", {"calendar": "360_day"}, {"1380-02-30": 1}),
        (TWICE, {"duplicates": "first"}, {"2001-03-01": 1, "2001-03-02": 3}),
        (TWICE, {"duplicates": "last"}, {"2001-03-01": 2, "2001-03-02": 3}),
        (TWICE, {"duplicates": "missing"}, {"2001-03-02": 3}),
        ("date;v\n2001-03-01;1,234\n", {"decimal": ","}, {"2001-03-01": 1.234}),
        ("date;v\n2001-03-01;1,234\n", {"decimal": "."}, {"2001-03-01": 1234}),
        ("date;v\n2001-03-01;1.234\n2001-03-02;0,5", {}, {"2001-03-01": 1234, "2001-03-02": 0.5}),
        ("date,v\n2001-03-01,T\n", {"trace": 0.05}, {"2001-03-01": 0.05}),
        ("date,v\n2001-03-01,\n2001-03-02,-99", {"blank": "dry"}, {"2001-03-01": 0}),
        ("date,v\n2001-03-01,888.0\n2001-03-02,x\n", {"missing": [888, "x"]}, {}),
        ("date,a,b\n2001-03-01,1,2\n", {"variable": "B"}, {"2001-03-01": 2}),
        ("run,to,v\n2001-03-01,2001-03-02,1\n", {"date_column": "to"}, {"2001-03-02": 1}),
        (
            "date,no,v\n2001-03-01,212,1\n2001-03-01,5,2",
            {"station_column": "no"},
            {"2001-03-01": 1},
        ),
        ("date:v\n2001-03-01:4\n", {"separator": ":"}, {"2001-03-01": 4}),
        ("дата,v\n2001-03-01,4\n".encode("cp1251"), {"encoding": "cp1251"}, {"2001-03-01": 4}),
        (OF_URMIA, {}, URMIA),
        ("date,mm\n" + OF_URMIA, {}, URMIA),
        ("date,snow,Total Rain (mm)\n" + OF_URMIA.replace(",", ",7,"), {}, URMIA),
    ],
)
def test_settings_at_one_station(tmp_path, text, settings, wanted):
    assert read(tmp_path, text, ONE, **settings) == [wanted]


def test_a_sheet_is_chosen_by_name(tmp_path):
    book = {"g.xlsx": {"raw": rows(CLEAN.replace("0.5", "50")), "Checked": rows(CLEAN)}}
    assert read(tmp_path, book, sheet="checked") == [URMIA, YAZD]
    with pytest.raises(InputError, match=r"sheet Checked, row 2.*sheet raw, row 2"):
        read(tmp_path, book)
    with pytest.raises(InputError, match="Did you mean 'Checked'"):
        read(tmp_path, book, sheet="cheked")


def test_firsts_of_months_settle_the_order(tmp_path):
    months = [(2000 + n // 12, n % 12 + 1) for n in range(14)]
    wanted = [{f"{year}-{month:02d}-01": month for year, month in months}]
    for form in ("1/{1}/{0}", "{1}/1/{0}", "{0}-{1}", "{0}{1:02d}", "{0}-{1}-15"):
        text = "".join(f"{form.format(*each)},{each[1]}\n" for each in months)
        assert read(tmp_path, "date,rain\n" + text, ONE) == wanted


def test_rain_written_only_on_wet_days_needs_a_setting(tmp_path):
    text = "date,212\n" + "".join(f"2001-03-{d:02d},{'' if d % 3 else 4}\n" for d in range(1, 32))
    with pytest.raises(InputError, match=r"row 2.*`blank`"):
        read(tmp_path, text, ONE)
    assert len(read(tmp_path, text, ONE, blank="missing")[0]) == 10


def test_temperature_has_no_trace_and_may_be_minus_99_tenths(tmp_path):
    with pytest.raises(InputError, match="row 1: 'T' is not a number"):
        read(tmp_path, "2001-03-01,T\n", ONE, "tas")
    with pytest.raises(InputError, match=r"frost.*`missing`"):
        read(tmp_path, "2001-03-01,-99\n", ONE, "tas", factor=0.1)
    wanted = [{"2001-03-01": -99}]
    assert read(tmp_path, "2001-03-01,-99\n", ONE, "tas", factor=0.1, missing=-9999) == wanted


def test_each_temperature_finds_its_column(tmp_path):
    text = "date,Min. temperature,TM,tmax (°C),rrr24\n2001-03-01,−2,3,8,1\n"
    for variable, value in {"tasmin": -2, "tas": 3, "tasmax": 8, "pr": 1}.items():
        assert read(tmp_path, text, ONE, variable) == [{"2001-03-01": value}]
    assert read_files([tmp_path / "g.csv"], ONE, "tasmax").attrs == {"units": "°C"}


def test_labels_that_look_alike_stay_apart(tmp_path):
    stations = {"1-11": "a", "0212": "b", "212": "c", "T": "d", "M": "e"}
    text = "date,11-1,212,0212,T,M\n2001-03-01,1,2,3,4,5\n"
    assert [list(each.values()) for each in read(tmp_path, text, stations)] == [
        [],
        [3],
        [2],
        [4],
        [5],
    ]
    with pytest.raises(InputError, match="'00212' could be any of the stations 0212, 212"):
        read(tmp_path, "date,00212\n2001-03-01,1\n", stations)


def test_numbers_in_names_of_sheets_and_variables_are_no_ids(tmp_path):
    books = {f"{n}.xlsx": {"Sheet1": [["date", "rrr24"], ["2001-03-01", n]]} for n in (1, 2)}
    stations = {"1": "a", "2": "b", "24": "c"}
    assert read(tmp_path, books, stations) == [{"2001-03-01": 1}, {"2001-03-01": 2}, {}]


def test_an_id_outranks_a_namesake(tmp_path):
    text = "id,name,date,rain\n212,Urmia,2001-03-01,1\n999,Urmia,2001-03-01,2\n"
    assert read(tmp_path, text) == [{"2001-03-01": 1}, {}]


def test_points_without_known_labels_are_found_by_position(tmp_path):
    stations = station_table(TWO, lon=[45.05, 54.28], lat=[37.66, 31.88])
    text = "station,lat,lon,date,rain\nP,37.7,45.1,2001-03-01,1\nQ,32.5,54.3,2001-03-01,2\n"
    assert read(tmp_path, text, stations) == [{"2001-03-01": 1}, {}]


def test_hours_keep_their_stamps(tmp_path):
    wanted = np.datetime64("2001-02-28T06") + np.arange(4) * np.timedelta64(6, "h")
    for text in (
        "time,212\n2001-02-28 06:00,0\n2001-02-28 12:00 PM,1\n2001-02-28 6:00 PM,2\n2001030100,3\n",
        "date,hour,212\n2001-02-28,6,0\n2001-02-28,12,1\n2001-02-28,18,2\n2001-02-28,24,3\n",
    ):
        array = read_files([write(tmp_path / "g.csv", text)], ONE)
        np.testing.assert_array_equal(array["time"], wanted)
        assert array.values.ravel().tolist() == [0, 1, 2, 3]


def test_members_in_rows_or_in_columns(tmp_path):
    for text, members in (
        ("date,member,212\n2001-03-01,10,6\n2001-03-01,2,5\n", [2, 10]),
        ("date,station,obs,m1,m2\n2001-03-01,212,0,5,6\n", ["m1", "m2"]),
    ):
        array = read_files([write(tmp_path / "g.csv", text)], ONE)
        assert (array["member"].values.tolist(), array.values.tolist()) == (members, [[[5, 6]]])
