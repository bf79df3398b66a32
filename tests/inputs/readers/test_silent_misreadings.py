"""Tables that look sound but would give wrong numbers, and sound ones that resemble them."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from gauge_files import ONE, TWO, read, station_table, write

from biasflow.command.check import missing
from biasflow.errors import InputError
from biasflow.inputs.quality.series import other_station
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input

DAYS = pd.date_range("2001-01-01", "2003-12-31")
RANDOM = np.random.default_rng(0)
WET = pd.Series(RANDOM.integers(1, 30, len(DAYS)).astype(float), DAYS)
RAIN = WET.where((RANDOM.random(len(DAYS)) < 0.3) | DAYS.isin(DAYS[[0, -1]]), 0)


def table(series, early="%F", late="%F"):
    rows = (f"{day:{early if day.day <= 12 else late}},{x}\n" for day, x in series.items())
    return "date,rain\n" + "".join(rows)


def as_read(series):
    return [{f"{day:%F}": value for day, value in series.dropna().items()}]


@pytest.mark.parametrize(
    "forms", [("%m/%d/%Y", "%d/%m/%Y"), ("%d/%m/%Y", "%m/%d/%Y"), ("%Y-%d-%m", "%F")]
)
@pytest.mark.parametrize("series", [RAIN, RAIN[::-1], RAIN[:31], RAIN[RAIN > 0]])
def test_days_and_months_swapped_up_to_the_12th(tmp_path, forms, series):
    with pytest.raises(InputError, match=r"row \d+: .*swapped day and month.*as text"):
        read(tmp_path, table(series, *forms), ONE)


def test_a_swap_in_one_year_is_placed(tmp_path):
    text = table(RAIN[:"2002"]) + table(RAIN["2003":], "%Y-%d-%m").removeprefix("date,rain\n")
    with pytest.raises(InputError, match=r"row 741: .* 2003-10-01, .* call for 2003-01-10"):
        read(tmp_path, text, ONE)


@pytest.mark.parametrize("order", ["%d%m%Y", "%Y%d%m", "%m%d%Y", "%m%Y%d", "%d%Y%m", None])
@pytest.mark.parametrize("series", [RAIN, RAIN[:365], RAIN[31:59]])
def test_unsorted_tables_are_read(tmp_path, order, series):
    places = series.index.strftime(order).argsort() if order else RANDOM.permutation(len(series))
    text = table(series.iloc[places], "%d/%m/%Y", "%d/%m/%Y")
    assert read(tmp_path, text, ONE) == as_read(series)


def test_a_list_of_wet_days_needs_a_setting_that_works(tmp_path):
    wet = RAIN[RAIN > 0].copy()
    wet.iloc[5] = np.nan
    with pytest.raises(InputError, match=r"row \d+: station 000212 .* of 1,095 days.*`blank: dry`"):
        read(tmp_path, table(wet), ONE)
    assert read(tmp_path, table(wet), ONE, blank="dry") == as_read(RAIN.drop(wet.index[5]))
    assert read(tmp_path, table(wet), ONE, blank="missing") == as_read(wet)


def test_each_station_is_dry_only_within_its_own_span(tmp_path):
    text = "station,date,rain\n212,2001-03-01,1\n212,2001-03-03,2\nB7,2001-03-03,3\nB7,2001-03-05,4"
    first, second = read(tmp_path, text, TWO, blank="dry")
    assert first == {"2001-03-01": 1, "2001-03-02": 0, "2001-03-03": 2}
    assert second == {"2001-03-03": 3, "2001-03-04": 0, "2001-03-05": 4}


def test_a_wide_list_of_the_days_with_rain_anywhere(tmp_path):
    both = pd.DataFrame({"212": RAIN, "B7": RAIN[::-1].to_numpy()})
    text = both[both.any(axis=1)].to_csv(index_label="date")
    with pytest.raises(InputError, match="`blank: dry`"):
        read(tmp_path, text)
    assert read(tmp_path, text, blank="dry") == as_read(both["212"]) + as_read(both["B7"])


@pytest.mark.parametrize(
    "series",
    [
        WET,
        WET[DAYS.month == 7],
        WET.drop(DAYS[100:110]),
        WET.drop(DAYS[::20]),
        WET[DAYS.day == 1],
        RAIN[RANDOM.random(len(DAYS)) < 0.5],
    ],
)
def test_wet_places_seasons_and_gaps_are_no_lists_of_wet_days(tmp_path, series):
    assert read(tmp_path, table(series), ONE) == as_read(series)


def test_an_absent_year_stays_a_gap_where_dry_days_are_empty_cells(tmp_path):
    series = RAIN[DAYS.year != 2002]
    text = table(series).replace(",0.0", ",")
    assert read(tmp_path, text, ONE, blank="dry") == as_read(series)


def ingested(path, **spec):
    return read_input(
        Request({"files": [str(path)], "units": "mm"} | spec, "pr", station_table(ONE))
    )


@pytest.mark.parametrize(
    ("series", "words"),
    [
        (RAIN, "0.0% missing"),
        (RAIN[DAYS.year != 2002], "33.3% missing"),
        (RAIN[DAYS.month <= 2].drop(DAYS[5]), "0.6% missing in its 2 months of the year"),
        (WET[DAYS.day == 1].drop(DAYS[31]), "2.8% missing"),
    ],
)
def test_check_counts_absent_dates_as_missing(tmp_path, series, words):
    assert missing(ingested(write(tmp_path / "g.csv", table(series)))) == words


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("date,station,rain\n2001-03-01,B2,1\n", True),
        ("date,B2\n2001-03-01,1\n", True),
        ("Station: B2\ndate,rain\n2001-03-01,1\n", True),
        ("date,station,rain\n2001-03-01,Urmia,1\n", False),
        ("date,rain\n2001-03-01,1\n", False),
    ],
)
def test_a_table_of_another_station_is_taken_with_a_warning(tmp_path, text, warned):
    findings = other_station(ingested(write(tmp_path / "g.csv", text), drop=["extreme"]))
    assert ["'B2'" in each.finding for each in findings] == [True] * warned


@pytest.mark.parametrize(("label", "count"), [("B2", 1), ("000212", 0), (0, 0)])
def test_a_netcdf_file_of_another_station_too(tmp_path, label, count):
    coords = {"time": DAYS, "station": [label]}
    xr.DataArray(RAIN.to_numpy()[:, None], coords, name="pr").to_netcdf(tmp_path / "g.nc")
    assert len(list(other_station(ingested(tmp_path / "g.nc")))) == count


GSOD = """STATION,DATE,TEMP,TEMP_ATTRIBUTES,PRCP,PRCP_ATTRIBUTES
40712099999,2001-02-13,50.0,8,0.50,G
40712099999,2001-02-14,9999.9,8,99.99,
40712099999,2001-02-15,32.0,8,0.00,H
"""


@pytest.mark.parametrize(
    "content",
    [
        GSOD.replace(",", ";"),
        GSOD.replace(",", ";").replace(".", ",").replace("2001-02-13", "13.02.2001"),
        GSOD.replace(",", "\t"),
        "Daily data\n\n" + GSOD,
        {"data": [line.split(",") for line in GSOD.splitlines()]},
    ],
)
def test_gsod_saved_again_keeps_its_units_and_flags(tmp_path, content):
    assert read(tmp_path, {"g": content}, ONE, units="mm") == [{"2001-02-13": 12.7}]
    assert read(tmp_path, {"g": content}, ONE, "tas") == [{"2001-02-13": 10, "2001-02-15": 0}]


@pytest.mark.parametrize(
    "content", ["Title\nSTN--- WBAN YEARMODA TEMP\n1 2 20010213 50\n", GSOD.replace("STATION", "x")]
)
def test_gsod_changed_further_is_refused(tmp_path, content):
    with pytest.raises(InputError, match="is GSOD, in inches"):
        read(tmp_path, content, ONE, "tas")
