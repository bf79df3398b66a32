"""Test which scores each method changes from those of the raw model."""

from typing import TYPE_CHECKING

from biasflow.evaluation.changes import change_table
from biasflow.evaluation.results import Results
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    save_table(change_table(Results(study)), snakemake.output.table, study["origin"])
