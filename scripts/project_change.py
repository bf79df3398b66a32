"""Give the change that the recommended series project."""

from typing import TYPE_CHECKING

from biasflow.evaluation.projected_change import basin_trends, basin_years, change_slices
from biasflow.evaluation.results import Results
from biasflow.runtime.job import logged
from biasflow.runtime.slices import save_tables
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    results = Results(snakemake.params.study)
    years = basin_years(results)
    tables = {"basin_years": years, "basin_trends": basin_trends(results, years)}
    for name, table in tables.items():
        save_table(table, snakemake.output[name], results.study["origin"])
    save_tables(change_slices(results), dict(snakemake.output.items()), results.study["origin"])
