"""Units, scales and codes that a table states; columns of other meanings; and other layouts."""

import re

import openpyxl
import pytest
import yaml
from gauge_files import ONE, TWO, read, read_files, station_table, write
from model_files import by_date

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input
from biasflow.runtime.layout import ROOT
from biasflow.study.schema import level

MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


def ingested(folder, text, of="pr", stations=ONE, **spec):
    spec["files"] = [write(folder / "g.csv", text)]
    found = by_date(read_input(Request(spec, of, station_table(stations))))
    return {date: value for date, value in found.items() if value == value}


@pytest.mark.parametrize(
    ("text", "of", "settings", "wanted"),
    [
        ("date,rain (0.1 mm)\n2001-03-01,25\n", "pr", {}, [2.5]),
        ("date,rain (0.1 mm)\n2001-03-01,25\n", "pr", {"units": "mm/day"}, [2.5]),
        ("date,rain (0.1 mm)\n2001-03-01,25\n", "pr", {"units": "mm", "factor": 0.1}, [2.5]),
        ("date,rain (in)\n2001-03-01,25\n", "pr", {"units": "mm", "factor": 1}, [25]),
        ("date,rain (mm*10)\n2001-03-01,25\n", "pr", {}, [2.5]),
        ("date,212\n2001-03-01,25\nNote: values in 0.1 mm\n", "pr", {"units": "mm"}, [2.5]),
        ("Rain, read in 0.1 mm steps\ndate,212\n2001-03-01,25\n", "pr", {"units": "mm"}, [25]),
        ("date rain\n2001-03-01 2.5*\n2001-03-02 1 Provisional\n", "pr", {"units": "mm"}, [2.5, 1]),
        ("date,precip_in\n2001-03-01,1\n", "pr", {}, [25.4]),
        ("date,tmax,rain\n-,°F,in\n2001-03-01,50,1\n", "tasmax", {}, [10]),
        ("date,value,unit\n2001-03-01,1,cm\n", "pr", {}, [10]),
        ("Rainfall in tenths of mm\ndate,212\n2001-03-01,25\n", "pr", {"units": "mm"}, [2.5]),
        ("# units: 1/10 degC\ndate,212\n2001-03-01,-99\n", "tas", {"missing": -999}, [-9.9]),
        (
            "Rain gauge at 1200 (m), in a field\ndate,212\n2001-03-01,2\n",
            "pr",
            {"units": "mm"},
            [2],
        ),
        (
            "No data: -88\nMissing days: 12\ndate,rain (mm)\n2001-03-01,-88\n2001-03-02,12",
            "pr",
            {},
            [12],
        ),
        ("# 888 = missing\ndate,rain (mm)\n2001-03-01,888\n2001-03-02,12", "pr", {}, [12]),
        (
            "# SQ = Sunshine (in 0.1 hour)\n"
            "# RH = Daily precipitation (in 0.1 mm) (-1 for <0.05 mm)\n"
            "# STN,YYYYMMDD,SQ,RH\n260,20010301,4,-1\n260,20010302,4,25\n",
            "pr",
            {"variable": "RH", "units": "mm"},
            [0, 2.5],
        ),
        (
            "date,tmax,tmin,tobs\n2001-03-01,9,1,2\n",
            "tas",
            {"units": "C", "from_extremes": True},
            [5],
        ),
    ],
)
def test_what_a_file_states_is_used(tmp_path, text, of, settings, wanted):
    assert list(ingested(tmp_path, text, of, **settings).values()) == wanted


@pytest.mark.parametrize(
    ("header", "of", "message"),
    [
        ("tmax,tmin,tobs", "tas", "no column holds tas.*`from_extremes"),
        ("tmax,tmin,awnd", "pr", "no column holds pr"),
        ("rain,tmax,xyz", "tasmin", "no column holds tasmin"),
        ("rain,tmax,temp", "tasmin", "no column holds tasmin"),
        ("high,low,temp", "tasmax", "high, low, temp"),
        ("flag,qc,snow depth", "pr", "no column holds pr"),
        ("flag,qc,xyz (°C)", "pr", "no column holds pr"),
        ("flag,qc,rain (in)", "pr", "states its units as 'in'.*`factor: 1`"),
    ],
)
def test_a_column_of_another_meaning_is_not_read(tmp_path, header, of, message):
    with pytest.raises(InputError, match=message):
        ingested(
            tmp_path, f"date,{header}\n2001-03-01,1,2,3\n", of, units="mm" if of == "pr" else "C"
        )


@pytest.mark.parametrize(
    "text",
    [
        "# scale factor: 0.1\ndate,rain\n2001-03-01,25\n",
        "Rain in 0.1 mm\ndate,rain\n2001-03-01,2.5\n",
    ],
)
def test_an_unclear_scale_is_asked_for(tmp_path, text):
    with pytest.raises(InputError, match="`factor`"):
        ingested(tmp_path, text, units="mm")
    assert ingested(tmp_path, text, units="mm", factor=1)


def test_a_title_says_which_variable_a_block_is_of(tmp_path):
    titles = {"Rainfall (mm)": 31, "Mean maximum temperature (°F)": 50}
    text = "".join(f"{t}\nYear,{MONTHS}\n2001{f',{value}' * 12}\n" for t, value in titles.items())
    assert ingested(tmp_path, text)["2001-01-01"] == 1
    assert ingested(tmp_path, text, "tasmax")["2001-01-01"] == 10
    with pytest.raises(InputError, match=r"title.*is not of tas\."):
        ingested(tmp_path, text, "tas")


def days(first):
    return ",".join(str(first + day) for day in range(31))


# Each layout has two kinds of row, told apart by the column `who`. Urmia's 1 March 2001 is 7.
LAYOUTS = {
    "rows of dates": "who,date,value\n{0},2001-03-01,50\n{0},2001-03-02,51\n"
    "{1},2001-03-01,7\n{1},2001-03-02,8\n",
    "years by months": f"who,year,{MONTHS}\n"
    + "".join(
        f"{{{who}}},{year},0,0,{value},0,0,0,0,0,0,0,0,0\n"
        for who, value in enumerate((50, 7))
        for year in (2001, 2002)
    ),
    "months by days": f"who,year,month,{days(1)}\n"
    f"{{0}},2001,3,{days(50)}\n{{0}},2001,5,{days(50)}\n"
    f"{{1}},2001,3,{days(7)}\n{{1}},2001,5,{days(7)}\n",
    "dated months by named days": "who;date;total;"
    + ";".join(f"Val{n:02d};Val{n:02d}Status" for n in range(1, 32))
    + "".join(
        f"\n{{{who}}};2001-{month}-01;99" + f";{value};1" * 31
        for who, value in enumerate((50, 7))
        for month in ("03", "05")
    ),
    "days by months": f"who,year,day,{MONTHS}\n"
    + "".join(
        f"{{{who}}},2001,{day},0,0,{value},0,0,0,0,0,0,0,0,0\n"
        for who, value in enumerate((50, 7))
        for day in (1, 2)
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_honours_every_setting(tmp_path, layout):
    def first(labels, header="who", stations=ONE, **settings):
        text = LAYOUTS[layout].format(*labels).replace("who", header)
        return read(tmp_path, text, stations, **settings)[0].get("2001-03-01")

    named = ("Tabriz", "Urmia")
    assert first(named) == first(named, station_column="who", duplicates="first") == 7
    assert first(named, missing=7) is None
    assert first(("raw", "checked"), where={"who": "checked"}) == 7
    assert first(("tmax", "prcp"), "element") == first(("A", "B"), "element", variable="b") == 7
    file = write(tmp_path / "m.csv", LAYOUTS[layout].format(1, 2).replace("who", "member"))
    assert read_files([file], ONE).sel(time="2001-03-01").values.tolist() == [[50, 7]]
    with pytest.raises(InputError, match=r"none of the stations.*Tabriz, Khoy"):
        first(("Tabriz", "Khoy"), duplicates="first")
    for name in ("station_column", "date_column", "variable", "sheet", "start", "jalali_months"):
        with pytest.raises(InputError, match=f"`{name}`"):
            first(named, **{name: "nothing"})


BARE = "2001 3 1 0 9 1\n2001 3 2 2.5 8 -99.9\n2001 3 3 0 7 2\n"


def test_tables_without_a_known_header(tmp_path):
    assert list(read(tmp_path, BARE, ONE, "tasmin")[0].values()) == [1, 2]
    assert list(read(tmp_path, BARE, ONE)[0].values()) == [0, 2.5, 0]
    gauges = BARE.replace(" 9 ", " 0 ").replace(" 7 ", " 0 ")
    with pytest.raises(InputError, match="`columns"):
        read(tmp_path, gauges, TWO)
    names = ["year", "month", "day", 212, "", "B7"]
    for above in ("", "vuosi kk pv a b c\n"):
        found = read(tmp_path, above + gauges, TWO, columns=names)
        assert [list(each.values()) for each in found] == [[0, 2.5, 0], [1, 2]]
    with pytest.raises(InputError, match="row 1: it has 6 cells, but `columns` has 5"):
        read(tmp_path, gauges, TWO, columns=names[:5])
    years = read(tmp_path, "2001" + ",4" * 12, ONE, columns=["year", *range(1, 13)])
    assert years == [{f"2001-{month:02d}-01": 4 for month in range(1, 13)}]


def test_a_short_table_under_a_long_preamble(tmp_path):
    text = "Some words; and more\n" * 20 + "date,rain\n2001-03-01,4\n"
    assert read(tmp_path, text, ONE) == [{"2001-03-01": 4}]


def test_jalali_months(tmp_path):
    # 1 Farvardin 1380 was 21 March 2001, and these months have 31 days.
    text = "year,month,rain\n1380,1,31\n1380,2,62\n1380,3,0\n"
    nearest = ingested(tmp_path, text, units="mm", jalali_months="nearest")
    assert nearest == pytest.approx({"2001-04-01": 31 / 30, "2001-05-01": 2, "2001-06-01": 0})
    shared = ingested(tmp_path, text, units="mm", jalali_months="shared")
    wanted = {"2001-04-01": (20 * 1 + 10 * 2) / 30, "2001-05-01": 21 * 2 / 31}
    assert shared == pytest.approx(wanted, abs=1e-6)
    warmth = ingested(tmp_path, text.replace("rain", "t"), "tas", units="C", jalali_months="shared")
    assert warmth["2001-05-01"] == 42


@pytest.mark.parametrize("year", ["9999", "0201", "2991"])
def test_a_year_far_from_the_others_is_named(tmp_path, year):
    text = f"date,rain\n2001-03-01,1\n{year}-03-02,2\n2001-03-03,3\n"
    with pytest.raises(InputError, match=f"g.csv, row 3: the year {int(year)}"):
        read(tmp_path, text, ONE)
    assert len(ingested(tmp_path, text, units="mm", period=[2001, 2001])) == 2


def test_one_station_in_tenths_stops_the_run(tmp_path):
    stations = {f"S{n}": f"S{n}" for n in range(9)}
    rows = "".join(f"2001-03-{day:02d}{',7' * 8},{day * 5}\n" for day in range(1, 32))
    with pytest.raises(InputError, match="58% of the values of station S8"):
        ingested(tmp_path, f"date,{','.join(stations)}\n{rows}", "tas", stations, units="degC")


def test_an_error_in_a_workbook_is_no_dry_day(tmp_path):
    book = {"g.xlsx": {"a": [["date", "rain"], ["2001-03-01", "#N/A"], ["2001-03-02", None]]}}
    assert read(tmp_path, book, ONE, blank="dry") == [{"2001-03-02": 0}]


def test_serial_numbers_count_from_the_workbooks_epoch(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for row in (["date", "rain"], [36951 - 1462, 4]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path, {"b.xlsx": (tmp_path / "a.xlsx").read_bytes()}, ONE) == [
        {"2001-03-01": 4}
    ]


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("gauge-files.md", "212 2001 3 1 9 1\n212 2001 3 1 4 2\n"),
        ("quality.md", "date,212\n2001-03-01,4\n2001-03-02,954\n"),
    ],
)
def test_the_manuals_example(tmp_path, page, text):
    (example,) = re.findall(r"```yaml\nobserved: (.*)\n```", (ROOT / "docs" / page).read_text())
    settings = yaml.safe_load(example)
    assert settings.keys() <= level("input")["properties"].keys()
    assert ingested(tmp_path, text, **settings) == {"2001-03-01": 4}
