"""Correct a whole run with the fit on the calibration years, or each fold with its own."""

from typing import TYPE_CHECKING

from biasflow.engine.jobs import Correction
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    model, method = snakemake.wildcards.model, snakemake.wildcards.method
    files = dict(snakemake.input.items())
    correction = Correction(snakemake.params.study, model, method, files, snakemake.threads)
    series = correction.whole_run() if snakemake.wildcards.get("run") else correction.held_out()
    if snakemake.output.get("joint"):
        correction.save_joint_fits(snakemake.output.joint)
    else:
        correction.save(series, snakemake.output.series, snakemake.output.fit)
