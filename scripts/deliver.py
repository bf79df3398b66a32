"""Copy one run, as the recommended method corrected it."""

from typing import TYPE_CHECKING

from biasflow.outputs.recommended import deliver
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    deliver(snakemake.input.choices, dict(snakemake.wildcards.items()), snakemake.output.series)
