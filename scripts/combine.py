"""Join the members of several models into one more."""

from typing import TYPE_CHECKING

from biasflow.engine.jobs import combined_run
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_array

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    params, files = snakemake.params, snakemake.input
    combined = combined_run(params.components, params.piece, files.files, files.held_out)
    save_array(combined, snakemake.output.series, params.origin)
