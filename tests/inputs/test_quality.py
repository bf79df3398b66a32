"""The checks of the quality table: each fault is found, and sound records raise no warning."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import daily, random_rain

from biasflow.evaluation.trends import doubt
from biasflow.inputs.quality.comparisons import shifts, wrong_units
from biasflow.inputs.quality.dropping import dropped
from biasflow.inputs.quality.homogeneity import break_findings, breaks
from biasflow.inputs.quality.series import gauge_findings
from biasflow.series.record import Record
from biasflow.series.variables import VARIABLES

RAIN = random_rain(0, 3652).round(1)
SEASON = 15 - 10 * np.cos(np.arange(3652) * 2 * np.pi / 365.25)
WARMTH = (SEASON + np.random.default_rng(0).normal(0, 3, 3652)).round(1)


def record(values, start="2001-01-01"):
    return Record.of(daily(start, values))


def found(series, rain=True):
    series = series if isinstance(series, Record) else record(series)
    return {
        each.check: each
        for each in gauge_findings(series, variable=VARIABLES["pr" if rain else "tas"])
    }


def changed(values, where, value):
    values = values.copy()
    values[where] = value
    return values


def test_sound_records_give_only_their_coverage():
    desert = changed(RAIN, SEASON > 12, 0)
    for values, rain in ((RAIN, True), (desert, True), (WARMTH, False)):
        (only,) = found(values, rain).values()
        assert (only.check, only.value, only.level) == ("coverage", 100, "info")


def test_absent_dates_count_as_gaps():
    array = daily("2001-01-01", [1, np.nan, 2, 0, 0, 0, 3, 4, 0, 5]).drop_isel(time=[3, 4, 5])
    result = found(Record.of(array))
    assert (result["coverage"].value, result["coverage"].level) == (60, "warning")
    gaps = result["gaps"]
    assert (gaps.value, gaps.first_date, gaps.last_date) == (3, "2001-01-04", "2001-01-06")
    assert gaps.finding.startswith("2 gaps")


def test_summers_are_no_gaps_in_a_record_of_winters():
    assert found(record(RAIN).in_months([12, 1, 2]))["coverage"].value == 100


def test_runs_of_one_value():
    run = found(changed(RAIN, slice(31, 37), 7.7))["repeated_value"]
    assert (run.value, run.first_date, run.last_date) == (6, "2001-02-01", "2001-02-06")
    assert "repeated_value" not in found(changed(RAIN, slice(31, 35), 7.7))
    assert found(changed(WARMTH, slice(9), 0), rain=False)["repeated_value"].value == 9


def test_a_year_of_zeros_in_a_wet_place():
    values = changed(changed(RAIN, [364, 730], 5), slice(365, 730), 0)
    run = found(values)["dry_run"]
    assert (run.value, run.first_date, run.last_date) == (365, "2002-01-01", "2002-12-31")
    assert found(np.zeros(400))["dry_run"].value == 400


def test_codes_that_pass_for_values():
    assert found(changed(RAIN, 40, 999))["extreme"].first_date == "2001-02-10"
    assert found(changed(WARMTH, 200, -9.9), rain=False)["extreme"].value == 1


def test_a_station_copied_to_another():
    array = daily("2001-01-01", np.c_[RAIN, RAIN[::-1], RAIN], station=list("ABC"))
    twin = found(Record.of(array))["duplicate"]
    assert (twin.station, "station A" in twin.finding) == ("C", True)


def test_monthly_rain_is_judged_by_its_totals():
    time = pd.date_range("2001", periods=24, freq="MS")
    totals = changed(changed(np.arange(24.0) + 10, slice(3, 6), 50), 20, np.nan)
    result = found(Record.of(xr.DataArray(totals / time.days_in_month.values, {"time": time})))
    assert result["repeated_value"].finding.startswith("The value 50 repeats for 3 months")
    assert result["coverage"].value == pytest.approx(100 * 23 / 24)


@pytest.mark.parametrize(
    ("factor", "hint"), [(10, "tenths"), (1 / 25.4, "inches"), (1e-3, "metres")]
)
def test_rain_in_other_units(factor, hint):
    (finding,) = wrong_units(
        record(RAIN * factor), record(RAIN), "the gauges", variable=VARIABLES["pr"]
    )
    assert finding.value == pytest.approx(factor)
    assert hint in finding.finding


def test_a_bias_is_no_wrong_unit_and_fahrenheit_is():
    assert not list(wrong_units(record(RAIN * 3), record(RAIN), "", variable=VARIABLES["pr"]))
    summers = record(WARMTH + 8).in_months([7])
    assert not list(wrong_units(summers, record(WARMTH), "", variable=VARIABLES["tas"]))
    assert list(
        wrong_units(record(WARMTH * 1.8 + 32), record(WARMTH), "", variable=VARIABLES["tas"])
    )


@pytest.mark.parametrize(("values", "rain"), [(RAIN, True), (WARMTH, False)])
def test_a_shift_of_one_day(values, rain):
    model = record(values * np.random.default_rng(1).uniform(0.8, 1.2, len(values)))
    for start, wanted in (("2001-01-01", []), ("2001-01-02", [-1]), ("2000-12-31", [1])):
        assert [
            each.value
            for each in shifts(
                model, record(values, start), variable=VARIABLES["pr" if rain else "tas"]
            )
        ] == wanted
    assert not list(
        shifts(model, record(values[::-1]), variable=VARIABLES["pr" if rain else "tas"])
    )


YEARS = np.arange(10957) / 365.25  # 2001 to 2030


def thirty_years(seed, rain, change=0):
    if rain:
        return random_rain(seed, len(YEARS)) * np.exp(change)
    rng = np.random.default_rng(seed)
    weather = rng.normal(0, 3, len(YEARS)) + rng.normal(0, 0.5, 31)[YEARS.astype(int)]
    return 15 - 10 * np.cos(2 * np.pi * YEARS) + weather + change


def test_a_break_is_dated_and_sized_despite_gaps_and_gross_errors():
    values = thirty_years(0, True, np.log(2) * (YEARS >= 10))
    values = changed(changed(values, [100, 900, 2000], 950), slice(5000, 5500), np.nan)
    (finding,) = break_findings(record(values), variable=VARIABLES["pr"])
    assert (finding.first_date, finding.value) == ("2011-01-01", pytest.approx(100, abs=25))
    found = breaks(record(values), variable=VARIABLES["pr"])[finding.station]
    assert (
        doubt({"first_year": 2001, "last_year": 2030}, found, VARIABLES["pr"])["break_year"] == 2011
    )
    assert doubt({"first_year": 2011, "last_year": 2030}, found, VARIABLES["pr"]) == {
        "homogeneity": ""
    }


@pytest.mark.parametrize(("rain", "change"), [(True, 0), (False, 0), (False, 0.05 * YEARS)])
def test_chance_and_steady_warming_are_seldom_breaks(rain, change):
    alarms = [
        breaks(
            record(thirty_years(seed, rain, change)), variable=VARIABLES["pr" if rain else "tas"]
        )
        for seed in range(50)
    ]
    assert sum(map(bool, alarms)) <= 3


def test_a_moved_thermometer_shows_against_the_others():
    weather = thirty_years(0, False, 0.05 * YEARS)[:, None]
    values = weather + np.random.default_rng(1).normal(0, 1, (len(YEARS), 5))
    values[YEARS >= 20, 2] -= 0.5
    found = breaks(
        Record.of(daily("2001-01-01", values, station=list("ABCDE"))), variable=VARIABLES["tas"]
    )
    assert list(found) == ["C"]
    assert found["C"][:2] == (2021, pytest.approx(-0.5, abs=0.05))


def test_drop_removes_what_is_flagged_and_no_more():
    values = changed(changed(RAIN, 40, 999), slice(100, 106), 7.7)
    for checks, gone in ((["extreme"], [40]), (["repeated_value", "break"], range(100, 106))):
        kept, removals = dropped(record(values), checks, variable=VARIABLES["pr"])
        np.testing.assert_array_equal(kept.values[0, 0], changed(values, list(gone), np.nan))
        assert [each[1:3] for each in removals] == [(f"dropped_{checks[0]}", len(gone))]


def test_one_wet_day_is_no_sign_of_other_units():
    def warnings(days):
        run, gauge = record(np.full(days, 30.0)), record(RAIN)
        return list(wrong_units(run, gauge, "the gauge", variable=VARIABLES["pr"]))

    assert not warnings(1) and warnings(90)
