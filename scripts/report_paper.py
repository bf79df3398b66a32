"""Write a paper's further pages: its figures and tables, and our analysis."""

from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.outputs.report.pages import write_page
from biasflow.outputs.report.provenance import checksums
from biasflow.outputs.report.study import page_values
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    values = page_values(Results(study), list(snakemake.input.tables), checksums(study))
    write_page("paper.html", snakemake.output.paper, part="figures", **values)
    write_page("study.html", snakemake.output.analysis, **values)
