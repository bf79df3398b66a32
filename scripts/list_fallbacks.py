"""Gather the fits of a study that were too thin."""

from typing import TYPE_CHECKING

from biasflow.evaluation.fallbacks import fallback_table
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    save_table(fallback_table(study), snakemake.output.table, study["origin"])
