"""Check the inputs of a study."""

import logging
from typing import TYPE_CHECKING

from biasflow.evaluation.quality import quality_table
from biasflow.evaluation.results import Results
from biasflow.outputs.screen import warning_lines
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    table = quality_table(Results(study))
    for line in warning_lines(table, most=5):
        logging.getLogger("biasflow").warning(f"Warning: {study['name']}, {line}")
    save_table(table, snakemake.output.table, study["origin"])
