"""Correct a run of forecasts year by year, each with a fit on the years before it."""

from typing import TYPE_CHECKING

from biasflow.engine.jobs import Correction
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_array

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study, names = snakemake.params.study, snakemake.wildcards
    correction = Correction(study, names.model, names.method, dict(snakemake.input.items()), 1)
    correction.context.lead_days = snakemake.params.longest_lead  # a combined model may use it
    array = correction.issued().to_array(correction.like)
    save_array(array, snakemake.output.series, study["origin"])
