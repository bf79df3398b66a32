"""Put the same table of each variable end to end."""

from typing import TYPE_CHECKING

import pandas as pd

from biasflow.runtime.job import logged
from biasflow.runtime.storage import load_table, save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    tables = [load_table(path) for path in snakemake.input]
    joined = pd.concat([table for table in tables if len(table)] or tables)
    save_table(joined, snakemake.output.table, snakemake.params.origin)
