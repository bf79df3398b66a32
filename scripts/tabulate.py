"""Write the table, or tables, that a function in `evaluation/` makes of a study's results."""

from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.runtime import plugins
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study, (module, function) = snakemake.params.study, snakemake.params.maker[:2]
    made = getattr(plugins.module("evaluation", module), function)(Results(study))
    for table, path in zip(made if snakemake.output[1:] else [made], snakemake.output, strict=True):
        save_table(table, path, study["origin"])
