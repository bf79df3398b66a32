"""`biasflow forecast`: what it issues, what it keeps, and what it refuses."""

import datetime
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from forecasts import forecasts, trained, write_gauges, write_study

from biasflow.command.forecast import forecast
from biasflow.errors import InputError
from biasflow.evaluation.scenarios import forecasts_of
from biasflow.series.dates import Dates

CENTURY = np.timedelta64(36525, "D")
FOLDER = Path("results/s/forecasts")


def issue(day, *arguments, change=lambda array: array, **options):
    change(forecasts().sel(time=[day])).to_netcdf("new.nc")
    return " ".join(forecast("study.yaml", arguments or ["new.nc"], **options))


def issued(start, variable="pr"):
    """By lead, station and member."""
    return xr.load_dataset(FOLDER / start / "scenarios.nc")[variable][0].values.swapaxes(1, 2)


def held_out(results, model, method, start):
    series = {f"{model}_day{n}": results.held_out(f"{model}_day{n}", method)[0] for n in (1, 2, 3)}
    judged = forecasts_of(results, series, "historical")
    return judged.sequences(Dates.from_time(np.array([start], "M8[D]")), judged.size, 0)[0]


def every_file():
    return {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forecast")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        trained(write_study(export=["swat", "csv"]), A="emos")
    return folder


@pytest.fixture
def study(base, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(base, tmp_path / "copy"))


SCALED = {"scaled": {"method": "linear_scaling", "members": "pooled"}}
EQM = {"eqm": {"members": "pooled"}}
MIXED = {"method": "equal_weights", "after": "emos"}
EMOS = {"method": "emos", "window": "all", "quantiles": 20, "recent_errors": True}


@pytest.mark.parametrize(
    ("model", "method", "settings"),
    [
        ("A", "emos", {"methods": {"emos": EMOS}}),
        ("A", "eqm", {"methods": EQM}),
        ("A", "last", {"methods": SCALED | {"last": EMOS | {"after": "scaled"}}}),
        ("grand", "bma", {"methods": EQM, "combine": {"grand": {"method": "bma", "after": "eqm"}}}),
        ("grand", "equal_weights", {"combine": {"grand": MIXED}}),
        ("grand", "emos", {"methods": SCALED, "combine": {"grand": EMOS | {"after": "scaled"}}}),
    ],
)
def test_it_issues_what_the_held_out_scores_judged(model, method, settings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    models = "AB" if model == "grand" else "A"
    (results,) = trained(write_study(models=models, **settings), **{model: method})
    recommendation = Path("results/s/tables/recommendation.csv")
    pd.read_csv(recommendation).assign(model=f"{model}_day1").to_csv(recommendation, index=False)
    write_gauges(last="2003-06-09")
    files = [f"{name}={name}_pr.nc" for name in models]
    list(forecast("study.yaml", files, start=datetime.date(2003, 6, 10)))
    judged = held_out(results, model, method, "2003-06-10")
    assert judged.max() > 1
    assert issued("2003-06-10") == pytest.approx(judged, rel=1e-3, abs=1e-3)


def test_kept_mornings_train_as_a_longer_archive_would(study, tmp_path, monkeypatch):
    mine = {file: content for file, content in every_file().items() if len(file.parts) == 1}
    for day in range(1, 11):
        issue(f"2004-01-{day:02d}")
    assert all(file.read_bytes() == content for file, content in mine.items())
    kept = issued("2004-01-10")
    shutil.rmtree(FOLDER)
    issue("2004-01-10")
    assert kept != pytest.approx(issued("2004-01-10"), rel=1e-3, abs=1e-3)
    monkeypatch.chdir(tmp_path)
    validation = {"scheme": "split", "period": [2004, 2004]}
    (longer,) = trained(write_study(last="2004-01-15", validation=validation))
    assert kept == pytest.approx(held_out(longer, "A", "emos", "2004-01-10"), rel=1e-3, abs=1e-3)


def test_chances_exports_and_page_are_those_of_the_scenarios(study):
    issue("2004-01-04")
    values, here = issued("2004-01-04"), FOLDER / "2004-01-04"
    table = pd.read_csv(here / "probabilities.csv", dtype={"station": str}).query("threshold == 1")
    assert table.query("station == '007'")["chance"].tolist() == pytest.approx(
        [*(values[:, 0] >= 1).mean(axis=1), (values[:, 0].sum(axis=0) >= 1).mean()]
    )
    basin = table.query("place == 'basin' and first_date == '2004-01-05'")["chance"].item()
    assert 0 < basin == pytest.approx((values[1].mean(axis=0) >= 1).mean())
    swat = pd.read_csv(here / "export/swat/A/forecast/recommended/member_007/pcp_South.txt")
    assert swat["20040104"].tolist() == pytest.approx(values[:, 1, 6], abs=1e-3)
    assert pd.read_csv(here / "export/csv/observed.csv")["date"].iloc[-1] == "2004-01-03"
    page = (here / "forecast.html").read_text()
    assert "&lt;b&gt;North" in page and "<b>" not in page and page.count("<polyline") == 3 * 20


def test_a_repeated_start_changes_nothing_until_asked(study):
    issue("2004-01-02")
    before = {file: content for file, content in every_file().items() if file.name != "new.nc"}
    with pytest.raises(InputError, match=r"already in .* the same values"):
        issue("2004-01-02")
    with pytest.raises(InputError, match=r"other values\. Nothing was changed"):
        issue("2004-01-02", change=lambda array: array.copy(data=array.values + 5))
    assert before.items() <= every_file().items()
    issue("2004-01-02", change=lambda array: array.copy(data=array.values + 5), again=True)
    assert issued("2004-01-02").mean() > issued("2004-01-02.earlier1").mean()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda array: array[:, :2], "day 3, cannot be read"),
        (lambda array: array[:, :, :5], "has 5 of the usual 8 members"),
        (lambda array: array[..., :1], "lacks values at station =B"),
    ],
)
def test_a_partial_file_is_issued_only_when_asked(study, change, words):
    with pytest.raises(InputError, match=f"not complete: .*{words}"):
        issue("2004-01-02", change=change)
    assert not FOLDER.exists()
    assert words in issue("2004-01-02", change=change, partial=True)
    assert words in (FOLDER / "2004-01-02/forecast.html").read_text()
    issue("2004-01-02", again=True)
    assert xr.load_dataarray(FOLDER / "kept/A_day3.nc").notnull().all()


def test_a_late_file_sees_no_later_observation(study):
    write_gauges(last="2004-01-01")
    assert "Warning" not in issue("2004-01-02")
    assert "ends on 2004-01-01" in issue("2004-01-09")
    write_gauges()
    assert "is late: that of 2004-01-09" in issue("2004-01-02", again=True)
    assert (issued("2004-01-02") == issued("2004-01-02.earlier1")).all()


def test_a_slip_in_a_new_reading_is_named(study):
    gauges = pd.read_csv("gauges_pr.csv", index_col=0)
    gauges.loc["2003-05-01", "007"] = 999  # too old to be named each morning
    gauges.to_csv("gauges_pr.csv")
    assert "extreme" not in issue("2004-01-04")
    gauges.loc["2004-01-03", "007"] = 999
    gauges.to_csv("gauges_pr.csv")
    assert "station 007 is extreme on 2004-01-03" in issue("2004-01-04", again=True)


def test_one_forecast_with_plain_dates_needs_its_start(study):
    def dated(array):
        days = pd.date_range("2004-01-02", periods=3)
        return array[0].drop_vars("time").rename(step="time").assign_coords(time=days)

    with pytest.raises(InputError, match="say which date is its day 1"):
        issue("2004-01-02", change=dated)
    issue("2004-01-02", change=dated, start=datetime.date(2004, 1, 2))
    issue("2004-01-02", again=True)
    assert (issued("2004-01-02") == issued("2004-01-02.earlier1")).all()


def test_faults_name_their_remedy(study):
    with pytest.raises(InputError, match="no file matches absent"):
        issue("2004-01-02", "absent.nc")
    with pytest.raises(InputError, match="files lack that start"):
        issue("2004-01-02", start=datetime.date(2005, 1, 1), partial=True)
    with pytest.raises(InputError, match="starts in the future"):
        issue("2004-01-02", change=lambda array: array.assign_coords(time=array["time"] + CENTURY))
    write_study(methods=["eqm"])
    with pytest.raises(InputError, match="study file has changed"):
        issue("2004-01-02")
    assert not FOLDER.exists()
    shutil.rmtree("results")
    with pytest.raises(InputError, match=r"First run: biasflow --configfile study\.yaml"):
        issue("2004-01-02")


def test_variables_share_their_scenarios(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    variables, rain = ("tasmax", "tasmin", "pr"), {"pr": {"observed": {"units": "mm/day"}}}
    trained(write_study(variables, export=["swatplus"], by_variable=rain), A="emos")
    for variable in variables:
        forecasts(variable).sel(time=["2004-01-02"]).to_netcdf(f"new_{variable}.nc")
    list(forecast("study.yaml", ["new_{variable}.nc"]))
    high, low = (issued("2004-01-02", variable) for variable in ("tasmax", "tasmin"))
    assert (high > low).all() and (high.argsort() == low.argsort()).all()
    assert len(list(FOLDER.glob("2004-01-02/export/swatplus/A/*/*/member_*/tmp.cli"))) == 20
