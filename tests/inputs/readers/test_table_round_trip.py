"""Random series, written in a random form, come back exactly; damage is never read silently."""

import csv
import io
import random
from datetime import date, timedelta

import jdatetime
import pytest
from gauge_files import read

from biasflow.errors import InputError

STATIONS = {"000212": "Bandar Abbas", "12-001": "ارومیه", "40821": "Yazd", "Amos": "Amos"}
GAPS = ["", "-99", "-999", "NA", "-9999.0"]
DIGITS = ["0123456789", "0123456789", "۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩"]
SPELLINGS = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%m/%d/%Y", "%Y%m%d", "%d %B %Y", "%Y|%m|%d"]


def random_series(rng):
    """Over 13 days, so that the dates themselves tell the day from the month."""
    first = date(1950, 1, 1) + timedelta(rng.randrange(40_000))
    days = [first + timedelta(n) for n in range(rng.randrange(20, 70))]

    def value():
        return rng.choice([None, 0.0, 0.0, round(rng.uniform(0, 90), 1), rng.expovariate(0.1)])

    return {code: {day: value() for day in days} | {first: 0.5} for code in STATIONS}


def tables_of(series, rng, decimal):
    """The series in a random layout, as named tables of text."""
    spelling, persian = rng.choice(SPELLINGS), rng.random() < 0.4
    head = ["year", "month", "day"] if "|" in spelling else [rng.choice(["Date", "data", "تاریخ"])]

    def when(day):
        return (
            (jdatetime.date.fromgregorian(date=day) if persian else day)
            .strftime(spelling)
            .split("|")
        )

    def cell(value):
        return (rng.choice(GAPS) if value is None else repr(value)).replace(".", decimal)

    labels = {
        code: rng.choice([code, name.upper(), code.lstrip("0")]) for code, name in STATIONS.items()
    }
    layout = rng.choice(["wide", "long", "apart"])
    if layout == "wide":
        rows = [[*when(day), *(cell(s[day]) for s in series.values())] for day in series["Amos"]]
        tables = {"rain": [[*head, *labels.values()], *rows]}
    elif layout == "long":
        rows = [[labels[c], *when(d), cell(v)] for c in series for d, v in series[c].items()]
        tables = {"rain": [["Station", *head, "RRR24"], *rows]}
    else:
        tables = {
            labels[c]: [[*head, "value"], *([*when(d), cell(v)] for d, v in series[c].items())]
            for c in series
        }
    for name, (header, *rows) in tables.items():
        rng.shuffle(rows)
        order = rng.sample(range(len(header)), len(header))
        rows = [[row[at] for at in order] for row in [header, *rows]]
        rows.insert(rng.randrange(1, len(rows)), [])
        tables[name] = [["Daily rain; checked, 2024"], []] * rng.randrange(2) + rows
    return tables


def random_files(series, rng):
    separator, digits = rng.choice(",;\t|"), str.maketrans(DIGITS[0], rng.choice(DIGITS))
    tables = tables_of(series, rng, rng.choice(".,"))
    tables = {name: [[c.translate(digits) for c in row] for row in t] for name, t in tables.items()}
    if rng.random() < 0.15:
        return {"book.xlsx": tables}
    files = {}
    for name, rows in tables.items():
        text = io.StringIO()
        csv.writer(text, delimiter=separator, lineterminator=rng.choice(["\n", "\r\n"])).writerows(
            rows
        )
        try:
            encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1256"])
            files[f"{name}.csv"] = text.getvalue().replace("ی", "ي").encode(encoding)
        except UnicodeEncodeError:  # Windows-1256 has no Persian digits
            files[f"{name}.csv"] = text.getvalue().encode()
    return files


def as_read(series):
    return [{str(d): v for d, v in values.items() if v is not None} for values in series.values()]


@pytest.mark.parametrize("seed", range(150))
def test_round_trip(tmp_path, seed):
    rng = random.Random(seed)
    series = random_series(rng)
    assert read(tmp_path, random_files(series, rng), STATIONS) == as_read(series)


@pytest.mark.parametrize("seed", range(100))
def test_a_stray_sign_gives_an_error_or_changes_nothing(tmp_path, seed):
    rng = random.Random(seed)
    series = random_series(rng)
    header = ",".join(["date", *STATIONS]) + "\n"
    body = "".join(
        ",".join([str(day), *(repr(s[day] or 0.0) for s in series.values())]) + "\n"
        for day in series["Amos"]
    )
    whole = read(tmp_path, header + body, STATIONS)
    at = rng.randrange(len(body))
    try:
        damaged = read(tmp_path, header + body[:at] + rng.choice('x,;"?:') + body[at:], STATIONS)
    except InputError as error:
        assert "g.csv, row " in str(error)
    else:
        assert damaged == whole
