"""Check the inputs of a study."""

import logging
from typing import TYPE_CHECKING

from biasflow.evaluation.quality import quality_table
from biasflow.evaluation.results import Results
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    table = quality_table(Results(study))
    for row in table[table["check"] == "units"].drop_duplicates(["model", "run"]).itertuples():
        logging.getLogger("biasflow").warning(f"{study['name']}, {row.model}: {row.finding}")
    save_table(table, snakemake.output.table, study["origin"])
