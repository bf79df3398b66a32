"""Take one part's stations from a series of the whole study."""

from typing import TYPE_CHECKING

from biasflow.runtime.job import logged
from biasflow.runtime.slices import load_slice
from biasflow.runtime.storage import save_array

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    params = snakemake.params
    array = load_slice(snakemake.input.series, params.number - 1, params.slices)
    save_array(array, snakemake.output.series, params.origin)
