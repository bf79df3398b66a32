"""`biasflow.correct` on arrays with further dimensions, and on dask arrays."""

import numpy as np
import pytest
import xarray as xr
from support import random_rain

import biasflow
from biasflow.contract.method import load_method
from biasflow.errors import InputError
from biasflow.runtime import plugins

LAT, LON = [40.1, 39.6], [-3.75, 0.25, 1.0]
AT_RANDOM = """
def correct(simulated, *, observed, historical, rng):
    return simulated + rng.random(len(simulated))
"""


def field(seed, start="2001", days=1100, **more):
    coords = {"time": xr.date_range(start, periods=days), "lat": LAT, "lon": LON, **more}
    values = random_rain(seed, tuple(map(len, coords.values())))
    return xr.DataArray(values, coords, name="pr", attrs={"units": "mm/day"})


def test_each_cell_gets_its_own_factor():
    model = field(1)
    factors = xr.DataArray([[1, 2, 3], [4, 5, 6]], {"lat": LAT, "lon": LON})
    # The same cells in another order and precision, and more of them.
    observed = (model * factors).reindex(lon=[7.0, *LON[::-1]]).transpose("lon", "time", "lat")
    observed["lat"] = observed["lat"].astype("f4")
    future = field(2, "2051", 400, scenario=["low", "high"]).transpose("lat", ..., "time")
    future = future.assign_coords(height=(("lat", "lon"), np.ones((2, 3))), level=2)
    corrected = biasflow.correct("linear_scaling", future, observed=observed, historical=model)
    xr.testing.assert_allclose(corrected, future * factors)
    assert corrected.dims == future.dims
    assert corrected.attrs == {"units": "mm/day", "method": "linear_scaling"}


def test_a_cell_draws_as_a_station_of_its_name(tmp_path):
    (file := tmp_path / "own.py").write_text(AT_RANDOM)

    def corrected(pick):
        given = {"observed": pick(field(1)), "historical": pick(field(2)), "file": file}
        return biasflow.correct("own", pick(field(3)), **given)

    grid = corrected(lambda array: array)
    xr.testing.assert_identical(corrected(lambda array: array[:, 1:, 1:].T).T, grid[:, 1:, 1:])
    station = corrected(lambda array: array[:, 0, 0].expand_dims(station=["40.1N_3.75W"]))
    np.testing.assert_array_equal(station[0], grid[:, 0, 0])
    noise = grid - field(3)
    assert not np.allclose(noise[:, 0, 0], noise[:, 0, 1])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda array: array.assign_coords(lat=[40.0, 39.5]), "no series for lat 40.1, 39.6"),
        (lambda array: array.rename(lat="y"), "has the dimension y"),
        (lambda array: array.drop_vars("lon")[..., :2], "has 2 values of lon"),
        (lambda array: array[0], "no dimension time"),
    ],
)
def test_observations_on_another_grid_are_refused(change, words):
    with pytest.raises(InputError, match=f"observed .*{words}"):
        biasflow.correct("eqm", field(1), observed=change(field(2)), historical=field(1))


def inputs_for(name):
    """The southern row is sea, so that one chunk has no observation."""
    method = load_method(name)
    members = {"member": range(3)} if method.gives_quantiles or name == "equal_weights" else {}
    given = {"simulated": field(1, days=1200, **members), "historical": field(2, **members)}
    given["observed"] = field(3).where(field(3)["lat"] > 40)
    if "pr" not in method.variables:
        given = {role: array.rename("tas") for role, array in given.items()}
    if method.joint:
        given = {role: xr.Dataset({"pr": a, "tas": np.sqrt(a) + 3}) for role, a in given.items()}
    if method.needs_predictors:
        roles = enumerate(("reanalysis", "historical", "simulated"))
        given["predictors"] = {r: field(n, days=1200, predictor=["a", "b"]) for n, r in roles}
    return given


@pytest.mark.parametrize("name", plugins.names_in("methods"))
def test_points_without_observations_leave_the_others_alone(name):
    """And they can be corrected by themselves, as a chunk or a part of a study may have to be."""

    def at(row, given):
        if isinstance(given, dict):
            return {role: at(row, each) for role, each in given.items()}
        return given.isel(lat=[row])

    whole = biasflow.correct(name, **inputs_for(name))
    for row in (0, 1):
        alone = biasflow.correct(name, **at(row, inputs_for(name)))
        xr.testing.assert_allclose(alone, whole.isel(lat=[row]), rtol=1e-9)


@pytest.mark.parametrize("name", ["qdm", "delta_change", "emos", "mbcn", "sdsm", "nested"])
@pytest.mark.parametrize("chunks", [{"lat": 1, "lon": 2}, {"time": 300}])
def test_dask_arrays_stay_lazy(name, chunks):
    dask = pytest.importorskip("dask")
    given = inputs_for(name)
    lazy = given | {role: given[role].chunk(chunks) for role in ("simulated", "historical")}
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("it was computed")):
        corrected = biasflow.correct(name, **lazy)
    assert corrected.chunksizes["lon"] == ((2, 1) if "lon" in chunks else (3,))
    xr.testing.assert_allclose(corrected.compute(), biasflow.correct(name, **given), rtol=1e-9)


@pytest.mark.parametrize("pick", [lambda a: a[:, 0, 0], lambda a: a[:, 0].rename(lon="station")])
def test_lazy_stations_and_single_series(pick):
    pytest.importorskip("dask")
    given = {"observed": pick(field(1)), "historical": pick(field(2))}
    lazy = biasflow.correct("eqm", pick(field(3)).chunk(time=500), **given)
    assert lazy.chunks
    xr.testing.assert_identical(lazy.compute(), biasflow.correct("eqm", pick(field(3)), **given))
