"""Copy one run, as the recommended method corrected it."""

from typing import TYPE_CHECKING

from biasflow.outputs.recommended import deliver
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    files, names = dict(snakemake.input.items()), dict(snakemake.wildcards.items())
    deliver(files, names, snakemake.params.methods, snakemake.output.series)
