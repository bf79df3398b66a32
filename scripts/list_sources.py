"""Sum up the receipts of a study's downloads."""

from typing import TYPE_CHECKING

from biasflow.inputs.sources.download_log import summary
from biasflow.runtime.job import logged
from biasflow.runtime.storage import load_table, save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    receipts = [load_table(path) for path in snakemake.input]
    save_table(summary(receipts), snakemake.output.table, snakemake.params.origin)
