"""Sheets of days by months, and the Jalali calendar that they are mostly in."""

from datetime import date, timedelta

import jdatetime
import numpy as np
import pytest
from gauge_files import ONE, read

from biasflow.errors import InputError
from biasflow.series import jalali
from biasflow.series.dates import Dates

PERSIAN = ["مهر", "آبان", "آذر", "دي", "بهمن", "اسفند", "فروردين", "اردیبهشت", "خرداد", "تیر"]
PERSIAN += ["مرداد", "شهریور"]
ENGLISH = [*jalali.MONTH_NAMES[6:], *jalali.MONTH_NAMES[:6]]
# 1 Mehr 1378 was 23 September 1999, and Esfand 1379 had 30 days.
LENGTHS = {1378: [30] * 5 + [29] + [31] * 6, 1379: [30] * 6 + [31] * 6}
FIRSTS = {1378: date(1999, 9, 23), 1379: date(2000, 9, 22)}


def water_year(year, filler=""):
    """Rows of days by months, in which each value is the day's number in the water year."""
    lengths = LENGTHS[year]
    return [
        [day + 1, *(sum(lengths[:m]) + day if day < lengths[m] else filler for m in range(12))]
        for day in range(31)
    ]


def wanted(*years):
    return {
        str(FIRSTS[year] + timedelta(day)): day
        for year in years
        for day in range(sum(LENGTHS[year]))
    }


def text(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def block(title, year, months=PERSIAN, filler=""):
    return [[title], ["روز", *months], *water_year(year, filler), ["جمع", *[1380] * 12]]


def by_month(year, label):
    days = list(zip(*water_year(year), strict=True))[1:]
    return [[label, month, *values] for month, values in zip(PERSIAN, days, strict=True)]


FORMS = {
    "stacked": text(*block("سال آبی ۱۳۷۸-۷۹", 1378), *block("سال آبی 80-1379", 1379)),
    "one header": text(*block("1378-1379", 1378), ["Water year 79-80"], *water_year(1379)),
    "zeros and marks for absent days": text(
        *block("Station: Urmia | Code: 12-13 | Elevation: 1328 | 1378/79", 1378, ENGLISH, 0),
        *block("1379-80", 1379, ENGLISH, "x"),
    ),
    "right to left": text(*(row[::-1] for row in block("1378-79", 1378) + block("1379-80", 1379))),
    "a column of years": text(
        ["سال آبی", "روز", *PERSIAN, "جمع"],
        *([f"{year}-{year + 1}", *row, 9] for year in FIRSTS for row in water_year(year)),
        ["Total", 31, *range(13)],
    ),
    "numbered months": text(
        ["year", "day", *range(7, 13), *range(1, 7)],
        *([f"{year}-{year + 1}", *row] for year in FIRSTS for row in water_year(year)),
    ),
    "a row per month": text(
        ["year", "month", *range(1, 32)], *by_month(1378, "1378-79"), *by_month(1379, "79-80")
    ),
    "a sheet per year": {
        "Urmia.xlsx": {f"{y}-{y - 1299}": [["Day/Month", *ENGLISH], *water_year(y)] for y in FIRSTS}
    },
    "a file per year": {f"212_{y}-{y - 1299}.csv": text(*block("Rain", y)) for y in FIRSTS},
}


@pytest.mark.parametrize("form", FORMS)
def test_water_years(tmp_path, form):
    assert read(tmp_path, FORMS[form], ONE) == [wanted(1378, 1379)]


def test_stations_one_under_another(tmp_path):
    rows = block("ایستگاه یزد سال آبی 1378-79", 1378) + block("1379-80", 1379)
    rows += block("Station: Tabriz; 1378-79", 1378) + block("Station: Urmia; 1379-80", 1379)
    assert read(tmp_path, {"Urmia.csv": text(*rows)}) == [wanted(1379), wanted(1378, 1379)]


@pytest.mark.parametrize(("label", "rule"), [(1378, "start"), (1379, "end")])
def test_a_water_year_with_one_number_needs_a_setting(tmp_path, label, rule):
    days = [
        [label, (m + 6) % 12 + 1, row[0], row[m + 1]] for m in range(12) for row in water_year(1378)
    ]
    for content in (
        text(*block(f"Year {label}", 1378)),
        text(["year", "month", *range(1, 32)], *by_month(1378, label)),
        text(["year", "month", "day", "rain"], *days),
    ):
        with pytest.raises(InputError, match=r"row \d.*`water_year`"):
            read(tmp_path, content, ONE)
        assert read(tmp_path, content, ONE, water_year=rule) == [wanted(1378)]


def test_gregorian_years_by_months(tmp_path):
    names = ["JAN", "Feb", "Mar", "Apr", "May", "June", "Jul", "Aug", "Sept", "Oct", "Nov", "Dec"]
    content = text(["Year", *names, "Annual"], [1990, *range(1, 13), 78], ["Mean", *range(13)])
    assert read(tmp_path, content, ONE) == [{f"1990-{m:02d}-01": m for m in range(1, 13)}]


GOOD = text(*block("1378-79", 1378))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text(*block("1378-79", 1379)), "row 32.*1378-12-30"),
        (text(*block("Rain", 1378)), "row 3.*no one year"),
        (GOOD.replace("\n15,", "\n1S,"), "row 17.*'1S' is no day"),
        (GOOD.replace("\n31,", "\n32,"), "row 33.*'32' is no day"),
        (GOOD.replace("\n2,1,", "\n2,1,5,"), "row 4.*14 cells"),
        (GOOD.replace(",", " "), "row 32.*12 cells"),
        (GOOD.replace("خرداد", "خرد"), "row 2.*12 months"),
        (GOOD.replace("1378-79", "1999-2000"), "months are Jalali"),
        (GOOD + text(*water_year(1379)), "`duplicates`|no such day"),
        (text(["سال آبی", *PERSIAN], ["1378-79", *range(12)]), "Jalali months"),
    ],
)
def test_faults_are_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, ONE)


def test_known_jalali_dates():
    known = {(1357, 11, 22): 19790211, (1399, 12, 30): 20210320, (1403, 12, 30): 20250320}
    parts = np.array(list(known)).T
    assert jalali.from_jalali(*parts).key.tolist() == list(known.values())
    assert not jalali.exists(*np.array([(1400, 12, 30), (1400, 7, 31), (0, 1, 1)]).T).any()


def test_jalali_both_ways_day_by_day():
    dates = Dates.of_years(1940, 2100)
    parts = np.array(jalali.to_jalali(dates))
    np.testing.assert_array_equal(jalali.from_jalali(*parts).key, dates.key)
    for at in range(0, len(dates), 97):
        day = jdatetime.date.fromgregorian(date=date.fromisoformat(dates.text(at)))
        assert parts[:, at].tolist() == [day.year, day.month, day.day]
