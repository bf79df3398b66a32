"""`stations: grid`: the cells of the observed grid that have values, as a table of stations."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
import xarray as xr

from biasflow.errors import InputError, listed, unknown
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.archives import unpacked
from biasflow.inputs.readers.axes import grid_of
from biasflow.inputs.readers.cells import VALUES_PER_READ
from biasflow.inputs.readers.gridded import LEADING, dated_field
from biasflow.inputs.readers.masks import Masker
from biasflow.inputs.readers.opening import (
    is_gridded,
    opened,
    variables_in,
    wanted_names,
    wanted_path,
)
from biasflow.inputs.readers.stations import read_stations
from biasflow.series.dates import Mask
from biasflow.space.cell_names import cell_id
from biasflow.study import Input, Study

POSITIONS = {
    "lat": {"standard_name": "latitude", "units": "degrees_north"},
    "lon": {"standard_name": "longitude", "units": "degrees_east"},
}
REMEDY = "Give `observed` a NetCDF grid, or `stations` a table."


def stations_of(study: Study) -> pd.DataFrame:
    """A study's stations, before any job has run."""
    if "grid" in study:
        return grid_cells(study["grid"], study["variable"])[0]
    return read_stations(study["stations"])


def grid_cells(grids: Mapping[str, Input], variable: str) -> tuple[pd.DataFrame, xr.DataArray]:
    """The table, and for each cell of the grid its row in the table, or -1.

    `grids` are the observations of all the study's variables. Those on one grid share their
    cells, as the variables of any study share its stations.
    """
    masks = {name: valid_cells(spec, name) for name, spec in grids.items()}
    own = masks[variable]
    valid = np.any([mask.values for mask in masks.values() if same_grid(mask, own)], axis=0)
    lat, lon = (own[name].broadcast_like(own).transpose(*own.dims).values for name in POSITIONS)
    valid &= np.isfinite(lat + lon)
    table = pd.DataFrame({"lon": lon[valid], "lat": lat[valid], "elevation": np.nan})
    ids = list(map(cell_id, table["lon"], table["lat"]))
    table = pd.concat([pd.DataFrame({"id": ids, "name": ids}), table], axis=1)
    rows = np.full(own.shape, -1, np.int32)
    rows[valid] = pd.factorize(table["id"])[0]  # a global grid may repeat its first column
    places = own.copy(data=rows).rename("cell").assign_attrs(long_name="row of cells.csv, from 0")
    return table.drop_duplicates("id", ignore_index=True), places


def same_grid(first: xr.DataArray, second: xr.DataArray) -> bool:
    return first.shape == second.shape and all(
        first[name].shape == second[name].shape
        and np.allclose(first[name], second[name], rtol=0, atol=1e-4, equal_nan=True)
        for name in POSITIONS
    )


def valid_cells(spec: Input, variable: str) -> xr.DataArray:
    """Whether a cell has a value in any of an input's files."""
    request = Request(spec, "tasmax" if spec.get("from_extremes") else variable, pd.DataFrame())
    with unpacked(request) as plain:
        masks = dict(masks_of(plain))
        first, *others = masks.values()
        if not all(same_grid(first, other) for other in others):
            raise InputError(
                f"{listed(masks, 3)} are on different grids, and `stations: grid` needs one. "
                "Give files of one grid."
            )
    valid = first.copy(data=np.any([mask.values for mask in masks.values()], axis=0))
    if not valid.any():
        raise InputError(f"{request.place} has no value in any cell. Check it, and any `period`.")
    return valid


def masks_of(request: Request) -> Iterator[tuple[str, xr.DataArray]]:
    files, others = request.spec["files"], set[str]()
    if table := next((file for file in files if not is_gridded(file)), None):
        raise InputError(f"{table} is not NetCDF, which `stations: grid` needs. {REMEDY}")
    found = False
    for file in files:
        others |= set(paths := variables_in(file))
        group, _, name = (wanted_path(paths, request, file) or "").rpartition("/")
        if name:
            found = True
            with opened(file, group) as dataset:
                yield file, mask_of(dataset, name, request, file)
    if not found:
        wrong = unknown("variable", wanted_names(request)[0], others)
        raise InputError(f"{request.place}: {wrong} Name the one to read with `variable`.")


def mask_of(dataset: xr.Dataset, name: str, request: Request, file: str) -> xr.DataArray:
    field = dated_field(dataset, name, request, file)[0]
    if (found := grid_of(field, dataset)) is None:
        raise InputError(f"{file} holds points, and `stations: grid` needs a grid. {REMEDY}")
    grid, dims = found
    masked = Masker(request, file, field.attrs, field.encoding)
    try:
        valid = scanned(field.transpose(*LEADING, ..., *dims, missing_dims="ignore"), masked)
    except (OSError, RuntimeError) as error:
        raise InputError(f"{file} is damaged ({error}). Fetch it again.") from error
    axes: dict[str, tuple]
    if grid.lon.ndim == 1 and valid.shape == (len(grid.lat), len(grid.lon)):
        axes = {name: (name, getattr(grid, name), attrs) for name, attrs in POSITIONS.items()}
        return xr.DataArray(valid, axes, list(axes))
    axes = {dim: (dim, field[dim].values, field[dim].attrs) for dim in dims if dim in field.coords}
    for axis, attrs in POSITIONS.items():
        axes[axis] = dims, getattr(grid, axis).reshape(valid.shape), attrs
    return xr.DataArray(valid, axes, dims)


def scanned(field: xr.DataArray, masked: Masker) -> Mask:
    """Read a field of (..., row, column) in blocks that follow its chunks."""
    chunks = field.encoding.get("preferred_chunks", {})
    values = field.variable if field.ndim > 2 else field.variable.set_dims(("time", *field.dims))
    height = chunks.get(values.dims[-2], values.shape[-2])
    valid = np.zeros(values.shape[-2:], dtype=bool)
    for top in range(0, len(valid), height):
        band = values[..., top : top + height, :]
        span = max(1, VALUES_PER_READ // int(np.prod(band.shape[1:])))
        for start in range(0, len(band), span):
            if (known := valid[top : top + height]).all():
                break
            block = band[start : start + span].values.reshape(-1, *known.shape)
            block = masked(block[:, ~known].astype(float))
            known[~known] = (~np.isnan(block) & ~masked.impossible(block)).any(axis=0)
    return valid
