"""Put a run's recommended variables in one file."""

from typing import TYPE_CHECKING

from biasflow.outputs.joined import join_series
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    join_series(list(snakemake.input), snakemake.output.series, snakemake.params.slices)
