"""Arrays with any further dimensions, such as lat and lon, as series at points; lazily for dask."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.space.cell_names import cell_id

OF_A_SERIES = ("time", "member", "predictor")
POSITIONS = (("lon", "lat"), ("longitude", "latitude"))
# Coordinates this close are the same, as are 40.1 in single and in double precision.
SAME_PLACE = 1e-4
# By role, such as "observed", and name.
Arrays = Mapping[tuple[str, str], xr.DataArray]
# It takes arrays with the dimension `station`, and gives each corrected variable.
Corrector = Callable[[Arrays], Mapping[str, xr.DataArray]]


def point_dims(array: xr.DataArray) -> list[Hashable]:
    return [dim for dim in array.dims if dim not in OF_A_SERIES]


def is_plain(arrays: Arrays) -> bool:
    """Whether they are in memory, and have no points but stations."""
    return all(not a.chunks and set(point_dims(a)) <= {"station"} for a in arrays.values())


def at_each_point(
    correct: Corrector, outline: Corrector, arrays: Arrays, *, together: bool
) -> dict[str, xr.DataArray]:
    """Correct the "simulated" arrays. With `together`, all points go to one call.

    The dates and members of a lazy result are found by giving `outline` one point without values.
    """
    like = next(array for (role, _), array in arrays.items() if role == "simulated")
    dims = point_dims(like)
    inputs = {key: on_points_of(like, array, key[0]) for key, array in arrays.items()}
    axes = {key: series_axes(array) for key, array in inputs.items()}
    ids = point_ids(like, dims)
    if not any(array.chunks for array in inputs.values()):
        found = correct(as_stations(axes, ids.values, *map(lined_up(dims), inputs.values())))
        results = {name: by_point(array, ids.shape) for name, array in found.items()}
    else:
        gaps = (np.full(axis.shape, np.nan) for axis in axes.values())
        found = outline(as_stations(axes, np.array(["0"]), *gaps))
        blocks = dict.fromkeys(dims, -1) if together else chunks_of(inputs.values(), dims)
        results = lazily(correct, found, axes, ids.chunk(blocks), inputs)
    return {
        name: restored(values, found[name], arrays["simulated", name], dims)
        for name, values in results.items()
    }


def on_points_of(like: xr.DataArray, array: xr.DataArray, role: str) -> xr.DataArray:
    """At the points of `like`, and in their order. It may lack some of their dimensions."""
    if "time" not in array.dims:
        raise InputError(f"{role} has no dimension time; it has {listed(array.dims) or 'none'}.")
    for dim in point_dims(array):
        if dim not in like.dims:
            raise InputError(
                f"{role} has the dimension {dim}, and simulated does not. Rename it, or select "
                "one of its values."
            )
        if dim in like.indexes and dim in array.indexes:
            if not array.indexes[dim].equals(like.indexes[dim]):
                array = array.isel({dim: places_of(like[dim], array[dim], role)})
        elif array.sizes[dim] != like.sizes[dim]:
            raise InputError(
                f"{role} has {array.sizes[dim]} values of {dim}, and simulated has "
                f"{like.sizes[dim]}. Bring both to one grid first."
            )
    for name in (name for pair in POSITIONS for name in pair if name not in array.dims):
        curved = name in like.coords and name in array.coords and array[name].ndim == 2
        if curved and abs(array[name].variable - like[name].variable).max() > SAME_PLACE:
            raise InputError(f"{role} and simulated differ in {name}. Bring both to one grid.")
    return array


def places_of(wanted: xr.DataArray, labels: xr.DataArray, role: str) -> np.ndarray:
    if {wanted.dtype.kind, labels.dtype.kind} <= set("fiu"):
        order = np.argsort(labels.values)
        after = np.searchsorted(labels.values, wanted.values - SAME_PLACE, sorter=order)
        places = order[after.clip(max=len(order) - 1)]
        absent = ~(np.abs(labels.values[places] - wanted.values) <= SAME_PLACE)
    else:
        known = {str(label): place for place, label in enumerate(labels.values.tolist())}
        places = np.array([known.get(str(label), -1) for label in wanted.values.tolist()])
        absent = places < 0
    if absent.any():
        raise InputError(
            f"{role} has no series for {wanted.name} {listed(wanted.values[absent].tolist(), 4)}. "
            "Bring it to the points of simulated first."
        )
    return places


def point_ids(like: xr.DataArray, dims: list[Hashable]) -> xr.DataArray:
    """They seed the random steps, so they follow the labels, and not the order or the chunks."""
    if not dims:
        return xr.DataArray(str(like["station"].item()) if "station" in like.coords else "")
    pair = next((pair for pair in POSITIONS if set(pair) <= set(dims) & set(like.coords)), ())
    order = [*pair, *sorted((dim for dim in dims if dim not in pair), key=str)]
    ids = [
        " ".join(map(str, (cell_id(*labels[:2]), *labels[2:]) if pair else labels))
        for labels in product(*(like[dim].values.tolist() for dim in order))
    ]
    shape = [like.sizes[dim] for dim in order]
    return xr.DataArray(np.reshape(ids, shape), dims=order).transpose(*dims)


def series_axes(array: xr.DataArray) -> xr.DataArray:
    """One point's dimensions, coordinates, name and attributes, without reading its values."""
    dims = [dim for dim in array.dims if dim in OF_A_SERIES]
    coords = {
        name: coord.variable.compute()
        for name, coord in array.coords.items()
        if set(coord.dims) <= set(dims) and name != "station"
    }
    values = np.broadcast_to(np.nan, [array.sizes[dim] for dim in dims])
    return xr.DataArray(values, coords, dims, array.name, array.attrs)


def lined_up(dims: list[Hashable]) -> Callable[[xr.DataArray], np.ndarray]:
    """The values with the points' dimensions first; one that they lack has the length 1."""
    return lambda array: array.variable.set_dims(list(dict.fromkeys([*dims, *array.dims]))).values


def as_stations(axes: Arrays, ids: np.ndarray, *blocks: np.ndarray) -> Arrays:
    """Values of (*points, *axis), with the points in one dimension."""
    return {
        key: xr.DataArray(
            np.broadcast_to(block, ids.shape + axis.shape).reshape(ids.size, *axis.shape),
            {**axis.coords, "station": ids.ravel()},
            ("station", *axis.dims),
            axis.name,
            axis.attrs,
        )
        for (key, axis), block in zip(axes.items(), blocks, strict=True)
    }


def by_point(array: xr.DataArray, shape: tuple[int, ...]) -> np.ndarray:
    return array.values.reshape(shape + array.shape[1:])


def chunks_of(arrays: Iterable[xr.DataArray], dims: list[Hashable]) -> dict[Hashable, Any]:
    """Those of the first lazy array, made smaller if whole series would make them too large."""
    lazy = next(array for array in arrays if array.chunks)
    whole = {dim: -1 for dim in lazy.dims if dim not in dims}
    if any(len(lazy.chunksizes[dim]) > 1 for dim in whole):
        lazy = lazy.chunk(whole | dict.fromkeys(point_dims(lazy), "auto"))
    return {dim: lazy.chunksizes.get(dim, 1) for dim in dims}


def lazily(
    correct: Corrector,
    outlines: Mapping[str, xr.DataArray],
    axes: Arrays,
    ids: xr.DataArray,
    inputs: Arrays,
) -> dict[str, Any]:
    def corrected(block_ids: np.ndarray, *blocks: np.ndarray) -> Any:
        found = correct(as_stations(axes, block_ids, *blocks))
        values = tuple(by_point(found[name], block_ids.shape) for name in outlines)
        return values if len(values) > 1 else values[0]

    variables = []
    for number, (key, array) in enumerate(inputs.items()):  # each has dates of its own
        chunks = {dim: ids.chunksizes.get(dim, -1) for dim in array.dims}
        dims = [f"{dim} {number}" if dim in axes[key].dims else dim for dim in array.dims]
        variables.append(xr.Variable(dims, array.variable.chunk(chunks).data))
    sizes = [
        {f"{dim} of {name}": array.sizes[dim] for dim in array.dims[1:]}
        for name, array in outlines.items()
    ]
    results = xr.apply_ufunc(
        corrected,
        ids.variable,
        *variables,
        input_core_dims=[[], *([d for d in each.dims if d not in ids.dims] for each in variables)],
        output_core_dims=[list(each) for each in sizes],
        dask="parallelized",
        output_dtypes=[float] * len(sizes),
        dask_gufunc_kwargs={"output_sizes": {k: v for each in sizes for k, v in each.items()}},
    )
    results = results if len(sizes) > 1 else [results]
    return {name: result.data for name, result in zip(outlines, results, strict=True)}


def restored(
    values: Any, series: xr.DataArray, like: xr.DataArray, dims: list[Hashable]
) -> xr.DataArray:
    """Values of (*points, *series), with the coordinates and the order of dimensions of `like`."""
    own = series_axes(series)
    coords = {n: c.variable for n, c in like.coords.items() if set(c.dims) <= set(dims)}
    coords |= {name: coord.variable for name, coord in own.coords.items()}
    array = xr.DataArray(values, coords, (*dims, *own.dims), series.name, series.attrs)
    return array.transpose(*like.dims, ..., missing_dims="ignore")
