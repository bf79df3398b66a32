"""Export the series of a study, and list the files."""

from typing import TYPE_CHECKING

from biasflow.outputs.export.files import export_studies
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    studies = snakemake.params.studies
    save_table(
        export_studies(studies, snakemake.wildcards.study),
        snakemake.output.table,
        studies[0]["origin"],
    )
