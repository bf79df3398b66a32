"""Put a series back on the grid of the observations."""

from typing import TYPE_CHECKING

from biasflow.outputs.grids import write_grid
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    files = snakemake.input
    write_grid(files.series, files.places, snakemake.params.variable, snakemake.output.grid)
