"""Write the page over all studies."""

from typing import TYPE_CHECKING

from biasflow.outputs.report.index import write_index
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    write_index(snakemake.params.waiting)
