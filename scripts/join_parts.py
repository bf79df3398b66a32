"""Join the parts' series, fits or tables into those of the whole study."""

from typing import TYPE_CHECKING

from biasflow.runtime.job import logged
from biasflow.runtime.slices import join_files, join_folders, join_tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    joins = {"series": join_files, "fit": join_folders, "table": join_tables}
    for name, target in snakemake.output.items():
        joins[name](list(snakemake.input[name]), target)
