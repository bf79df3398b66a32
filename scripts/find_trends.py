"""Test every series of a study for a trend."""

from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.evaluation.trends import trend_slices
from biasflow.runtime.job import logged
from biasflow.runtime.slices import save_rows

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    save_rows(trend_slices(Results(study)), snakemake.output.table, study["origin"])
