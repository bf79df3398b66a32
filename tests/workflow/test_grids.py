"""`stations: grid`: every cell of a gridded reference is corrected as a station would be."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from matplotlib.figure import Figure
from stages import corrected, corrected_parts
from support import random_rain, run_workflow, shared, small_study

from biasflow.errors import InputError
from biasflow.inputs.readers.reference_grid import grid_cells
from biasflow.outputs.figures.general.grid_maps import colour_scale, paint
from biasflow.outputs.grids import write_grid
from biasflow.runtime.layout import ROOT
from biasflow.runtime.storage import save_array
from biasflow.study.load import load_studies

TIME = pd.date_range("2001-01-01", "2006-12-31", name="time")


def field(values, lat, lon, name="pr", units="mm/day"):
    return xr.DataArray(values, {"time": TIME, "lat": lat, "lon": lon}, name=name).assign_attrs(
        units=units
    )


def grid_study(**changes):
    return {
        "kind": "projection",
        "variable": "pr",
        "stations": "grid",
        "observed": {"path": "observed.nc"},
        "models": {"M": {"runs": {"historical": {"path": "model.nc"}}}},
        "methods": ["linear_scaling"],
    } | changes


def cells_of(**changes):
    (study,) = load_studies({"studies": {"s": grid_study(**changes)}}).values()
    return grid_cells(study["grid"], "pr")


@pytest.fixture
def observed(tmp_path, monkeypatch):
    """North is first, and longitudes pass 0. One cell is sea, one a code, and one begins late."""
    monkeypatch.chdir(tmp_path)
    values = random_rain(1, (len(TIME), 2, 3))
    values[:, 0, 0], values[:, 1, 2], values[:1500, 1, 0] = np.nan, -9999, np.nan
    array = field(values, [41.0, 40.5], [359.5, 0.0, 0.5])
    array.to_netcdf("observed.nc")
    field(random_rain(2, (len(TIME), 2, 2), 0.7), [40.0, 42], [-1.0, 1]).to_netcdf("model.nc")
    return array


def test_the_cells_are_those_with_a_value(observed):
    table, places = cells_of()
    assert table["id"].tolist() == ["41N_0E", "41N_0.5E", "40.5N_0.5W", "40.5N_0E"]
    assert places.values.tolist() == [[-1, 0, 1], [2, 3, -1]]
    early = cells_of(observed={"path": "observed.nc", "period": [2001, 2002]})[0]
    assert "40.5N_0.5W" not in set(early["id"])


def test_a_cell_keeps_its_gaps_and_its_zeros(observed):
    Path("cells.csv").write_text("id,lon,lat\nlate,-0.5,40.5\n")
    cell = corrected(grid_study(stations="cells.csv")).observed.values[0, 0]
    np.testing.assert_array_equal(cell, observed.sel(lon=359.5, lat=40.5))


def test_a_map_of_longitudes_from_0_to_360_has_each_cell_in_its_place():
    cells = xr.DataArray([[0.0, 1, 2, 3]] * 2, {"lat": [40, 41], "lon": [0, 1, 358, 359]})
    panel = Figure().add_subplot(xlim=(-3, 2), ylim=(39, 42))
    paint(panel, cells, colour_scale([cells.values], "YlGnBu", signed=False)[0])
    (mesh,) = panel.collections
    assert mesh.get_coordinates()[0, :, 0].tolist() == [-2.5, -1.5, -0.5, 0.5, 1.5]
    assert mesh.get_array()[0].tolist() == [2, 3, 0, 1]


def test_a_curved_grid_comes_back_in_its_own_dimensions(observed):
    lat, lon = xr.broadcast(observed["lat"], observed["lon"])
    positions = {"lat": lat.values + np.arange(3) / 10, "lon": lon.values}
    coords = {name: (("y", "x"), values) for name, values in positions.items()} | {"time": TIME}
    xr.DataArray(observed.values, coords, ("time", "y", "x"), "pr").to_netcdf("observed.nc")
    table, places = cells_of()
    places.to_netcdf("cells.nc")
    values = np.arange(3 * 4 * 2.0).reshape(3, 4, 2)
    axes = {"time": TIME[:3], "station": table["id"].tolist(), "member": [1, 2]}
    save_array(xr.DataArray(values, axes, name="pr"), "series.nc", "real")
    write_grid("series.nc", "cells.nc", "pr", "grid.nc")
    grid = xr.load_dataarray("grid.nc")
    assert grid.dims == ("time", "member", "y", "x")
    np.testing.assert_array_equal(grid["lat"], positions["lat"])
    np.testing.assert_array_equal(grid[0, 1], [[np.nan, 1, 3], [5, 7, np.nan]])


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ({"path": "gauges.csv"}, "gauges.csv is not NetCDF"),
        ({"path": "points.nc"}, "points.nc holds points"),
        ({"path": "empty.nc"}, "no value in any cell"),
        ({"path": ["observed.nc", "model.nc"]}, "on different grids"),
        ({"source": "cpc", "period": [2001, 2006]}, "needs the `path` of a NetCDF grid"),
    ],
)
def test_observations_that_are_no_grid_are_refused(observed, spec, words):
    small_study(Path())
    observed.isel(lat=0, drop=True).rename(lon="station").to_netcdf("points.nc")
    (observed * np.nan).to_netcdf("empty.nc")
    with pytest.raises(InputError, match=words):
        cells_of(observed=spec)


def test_a_station_table_called_grid_stays_a_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = small_study(tmp_path, stations="grid")
    Path("stations.csv").rename("grid")
    results = corrected(study)
    assert results.observed.stations == ("007", "B")
    assert "grid" not in results.study


def test_a_divided_grid_of_two_variables_equals_stations_at_its_centres(observed, tmp_path):
    """The minima lack a cell that the maxima have, and the two often cross once corrected."""
    rng = np.random.default_rng(4)
    for file, like, spread in (
        ("observed", observed, 1),
        ("model", xr.load_dataarray("model.nc"), 5),
    ):
        high = field(rng.normal(20, 4, like.shape), like["lat"], like["lon"], "tasmax", "degC")
        high = high.where(like.fillna(-1).max("time") >= 0)
        low = (high - rng.gamma(2, spread, like.shape)).assign_attrs(units="degC")
        low[:, 0, 1] = np.nan if file == "observed" else low[:, 0, 1]
        xr.Dataset({"tasmax": high, "tasmin": low}).to_netcdf(f"{file}.nc")
    table = "id,lon,lat\n41N_0E,0,41\n40.5N_0.5W,-0.5,40.5\n"
    Path("stations.csv").write_text(table)
    study = grid_study(variable=["tasmax", "tasmin"], kind="reanalysis", part_size=2)
    run_workflow(tmp_path, {"g": study}, "--cores", "1")
    stations = corrected_parts(study | {"stations": "stations.csv"})
    for results, variable in zip(stations, study["variable"], strict=True):
        folder = Path("results/g", variable)
        assert (folder / "parts/2").is_dir()
        grid = xr.load_dataarray(folder / "grids/M/historical/linear_scaling.nc")
        assert grid.dims == ("time", "lat", "lon")
        assert grid.isnull().all("time").values.tolist() == [[1, 0, 0], [0, 0, 1]]
        expected = results.series("M", "linear_scaling").values[:, 0]
        np.testing.assert_allclose([grid[:, 0, 1], grid[:, 1, 0]], expected, rtol=0, atol=1e-12)
        assert "grid_skill_M.png" in (folder / "report.html").read_text()
    both = xr.load_dataset("results/g/recommended/M/historical.nc")
    assert both.sizes["station"] == 4
    assert (both["tasmin"] <= both["tasmax"]).all()


def test_iberia_against_e_obs(tmp_path, monkeypatch):
    """The manual's example. Each cell takes E-OBS's mean, and equals a station there."""
    monkeypatch.chdir(tmp_path)
    folder = shared("data/iberia")
    for file in folder.glob("*_pr.nc"):
        Path(file.name).symlink_to(file)
    example = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/grids.md").read_text(), re.DOTALL)[1]
    study = yaml.safe_load(example)["studies"]["iberia"]
    files = [f"results/g/grids/CNRM-CM5/{run}/linear_scaling.nc" for run in ("historical", "rcp85")]
    run_workflow(tmp_path, {"g": study}, *files, "--cores", "1")
    past, future = map(xr.load_dataarray, files)
    e_obs = xr.load_dataarray(folder / "eobs_pr.nc")
    assert past.notnull().any("time").equals(e_obs.notnull().any("time"))
    whole = e_obs.notnull().all("time")
    np.testing.assert_allclose(
        past.mean("time").where(whole), e_obs.mean("time").where(whole), 1e-4
    )
    Path("madrid.csv").write_text("id,lon,lat\nMadrid,-3.75,40.25\n")
    madrid = corrected(study | {"stations": "madrid.csv"}).series(
        "CNRM-CM5", "linear_scaling", "rcp85"
    )
    np.testing.assert_allclose(future.sel(lon=-3.75, lat=40.25), madrid.values[0, 0], rtol=1e-12)
