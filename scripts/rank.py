"""Put a study's methods in the order of their held-out score."""

from typing import TYPE_CHECKING

from biasflow.evaluation.ranking.table import ranking_table
from biasflow.evaluation.results import Results
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    save_table(ranking_table(Results(study)), snakemake.output.table, study["origin"])
