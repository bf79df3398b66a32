"""tasmin <= tas <= tasmax in a study of several variables."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from basins import basin_study
from stages import corrected, corrected_parts, delivered
from support import daily

from biasflow.engine.temperature_order import in_order
from biasflow.evaluation.fallbacks import fallback_table
from biasflow.study.types import Piece

MODEL = {"B": {"runs": {run: {"path": f"gcm/B_{run}.nc"} for run in ("historical", "high")}}}
TEMPERATURES = ["tasmax", "tasmin", "tas"]


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return basin_study(tmp_path, variable=TEMPERATURES, models=MODEL)


def bounded(own, array, **others):
    files = {key: f"{key}.nc" for key in others}
    for key, other in others.items():
        other.assign_coords(station=["a"]).rename(key.partition("_")[2]).to_netcdf(files[key])
    array = array.assign_coords(station=["a"]).rename(own)
    return in_order(array, files, Piece("s"), replays=False).values[:, 0]


def days(*values):
    return daily("2001-01-01", np.array(values)[:, None])


def test_a_day_keeps_a_tenth_of_its_raw_range(study):
    raw = {"raw_tasmax": days(*[20] * 5), "raw_tasmin": days(10, 15, 10, 25, 10)}
    low = bounded(
        "tasmin", days(5, 14, np.nan, 14, 14), bound_tasmax=days(12, 12, 12, 12, np.nan), **raw
    )
    np.testing.assert_allclose(low, [5, 11.5, np.nan, 12, 14])


def test_members_that_do_not_pair_are_all_kept_apart(study):
    raw = {"raw_tasmax": days(20), "raw_tasmin": days(10)}
    assert bounded("tasmin", days(14), bound_tasmax=days([12, 16]), **raw).tolist() == [11]
    low = bounded("tasmin", days([14, 14]), bound_tasmax=days([12, 16]), **raw)
    assert low.tolist() == [[11, 14]]


def test_every_file_of_every_method_is_in_order(study):
    Path("mirror.py").write_text(
        "def correct(simulated, *, observed, historical):\n    return -simulated\n"
    )
    study["methods"] = {"linear_scaling": {}, "delta_change": {}, "mine": {"file": "mirror.py"}}
    parts = corrected_parts(study)
    files = [
        *Path("results/s/tas").glob("corrected/*/*/*"),
        *Path("results/s/tas").glob("held_out/*/*"),
    ]
    assert len(files) == 9
    for file in files:
        high, low, middle = (
            xr.load_dataarray(Path("results/s", variable, *file.parts[3:]))
            for variable in TEMPERATURES
        )
        assert (((low < middle) & (middle < high)) == middle.notnull()).all(), file
    assert "linear_scaling" in set(fallback_table(parts[1])["method"])

    high, low = (part.series("B", "linear_scaling").values for part in parts[:2])
    alone = corrected(study | {"variable": "tasmin"}).series("B", "linear_scaling").values
    assert (alone > high).mean() > 0.05
    assert np.array_equal(low[alone < high - 3], alone[alone < high - 3])


def test_the_recommended_series_are_in_order_though_their_methods_differ(study):
    study["methods"] = ["linear_scaling"]
    delivered(study, {"tasmax": "linear_scaling", "tasmin": "linear_scaling", "tas": "raw"})
    high, low, middle = (
        xr.load_dataarray(f"results/s/{variable}/recommended/B/high.nc")
        for variable in TEMPERATURES
    )
    assert ((low < middle) & (middle < high)).all()
    raw = xr.load_dataarray("results/s/tas/raw/B/high.nc")
    assert (raw > high).any()
    assert (raw == middle).mean() > 0.5


def test_a_years_observations_do_not_reach_its_held_out_series(study):
    def held_out():
        corrected_parts(study)
        return xr.load_dataarray("results/s/tasmin/held_out/B/linear_scaling.nc")

    study["variable"] = TEMPERATURES[:2]
    before, gauges = held_out(), xr.load_dataset("gauges.nc")
    gauges["tasmax"].loc["2003"] -= 2
    shutil.rmtree("results")
    gauges.to_netcdf("gauges.nc")
    after = held_out()
    assert after.loc["2003"].equals(before.loc["2003"])
    assert not after.loc["2001"].equals(before.loc["2001"])
