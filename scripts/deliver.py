"""Copy one run, as the recommended method corrected it."""

from typing import TYPE_CHECKING

from biasflow.outputs.recommended import deliver
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    files, names = dict(snakemake.input.items()), snakemake.wildcards
    deliver(snakemake.params.study, names.model, names.run, files, snakemake.output.series)
