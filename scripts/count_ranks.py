"""Count the ranks and PIT values of a study's forecasts."""

from typing import TYPE_CHECKING

from biasflow.evaluation.histograms import histogram_table
from biasflow.evaluation.results import Results
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    save_table(histogram_table(Results(study)), snakemake.output.table, study["origin"])
