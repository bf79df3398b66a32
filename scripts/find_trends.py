"""Test every series of a study for a trend."""

from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.evaluation.trends import trend_table
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    save_table(trend_table(Results(study)), snakemake.output.table, study["origin"])
