"""Put the variables' scorecards end to end, and add how the variables go together."""

from typing import TYPE_CHECKING

import pandas as pd

from biasflow.evaluation.ranking.dependence import dependence_table
from biasflow.evaluation.results import Results
from biasflow.runtime.job import logged
from biasflow.runtime.storage import load_table, save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    parts = snakemake.params.variables
    tables = [load_table(path) for path in snakemake.input.cards]
    tables.append(dependence_table([Results(part) for part in parts]))
    joined = pd.concat([table for table in tables if len(table)] or tables)
    save_table(joined, snakemake.output.table, parts[0]["origin"])
