"""Export the series of a study, and list the files."""

from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.outputs.export.files import export_study
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    save_table(export_study(Results(study)), snakemake.output.table, study["origin"])
