"""Correct one run at the sites."""

from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.outputs.sites import deliver_sites
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    files, names = dict(snakemake.input.items()), snakemake.wildcards
    deliver_sites(Results(snakemake.params.study), names.model, names.run, files)
