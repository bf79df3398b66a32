"""Fit one method on the calibration years, and correct a whole run."""

from typing import TYPE_CHECKING

from biasflow.engine.jobs import Correction
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    model, method = snakemake.wildcards.model, snakemake.wildcards.method
    files = dict(snakemake.input.items())
    correction = Correction(snakemake.params.study, model, method, files, snakemake.threads)
    correction.save(correction.whole_run(), snakemake.output.series, snakemake.output.fit)
