"""Export a study of several variables, and list the files."""

from typing import TYPE_CHECKING

from biasflow.outputs.export.files import export_together
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    parts = snakemake.params.parts
    save_table(export_together(parts), snakemake.output.table, parts[0]["origin"])
