"""Set what the papers print about their gauges beside IRIMO's monthly records."""

from typing import TYPE_CHECKING

from biasflow.papers.records import save_records
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    save_records(snakemake.input.data, **snakemake.output)
