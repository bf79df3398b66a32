"""Write one run of a model's recommended forecasts as weather sequences."""

from typing import TYPE_CHECKING

from biasflow.outputs.scenarios import write_scenarios
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    names = snakemake.wildcards
    write_scenarios(snakemake.params.studies, names.model, names.run, snakemake.output.series)
