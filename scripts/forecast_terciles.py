"""Give the tercile probabilities of a seasonal study's new forecasts."""

from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.evaluation.seasonal.forecast import forecast_table
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    save_table(forecast_table(Results(study)), snakemake.output.table, study["origin"])
