"""Write a paper's own tables, and set its numbers and claims beside ours."""

from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.papers.reproduction import reproduction_table
from biasflow.papers.saving import save_tables
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    results = Results(snakemake.params.study)
    save_tables(results)
    save_table(reproduction_table(results), snakemake.output.reproduction, results.study["origin"])
