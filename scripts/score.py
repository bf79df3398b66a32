"""Score every series of a study in both protocols."""

from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.evaluation.table import score_table
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    save_table(score_table(Results(study)), snakemake.output.table, study["origin"])
