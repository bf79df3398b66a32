"""List the cells of the observed grid that have values."""

from typing import TYPE_CHECKING

from biasflow.inputs.readers.reference_grid import grid_cells
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table, whole

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    params = snakemake.params
    table, places = grid_cells(params.grids, params.variable)
    save_table(table, snakemake.output.table, params.origin)
    grid = places.assign_attrs(origin=params.origin).to_dataset()
    grid.attrs = {"Conventions": "CF-1.10", "title": "The cells of the observed grid"}
    encoding = {name: {"_FillValue": None} for name in grid.indexes}
    with whole(snakemake.output.places) as partial:
        grid.to_netcdf(partial, engine="netcdf4", encoding=encoding)
