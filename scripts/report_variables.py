"""Write the page of a study of several variables, and its summary."""

from typing import TYPE_CHECKING

from biasflow.outputs.report.all_variables import page_values
from biasflow.outputs.report.index import save_summary
from biasflow.outputs.report.pages import write_page
from biasflow.runtime.job import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    values = page_values(snakemake.params.variables)
    answer = values["answer"]
    finding = answer["changes"] + [what for what, _ in answer["methods"]]
    save_summary(
        values["study"],
        finding,
        snakemake.output.summary,
        None,
        answer["sentences"],
        answer["cautions"],
    )
    write_page("all_variables.html", snakemake.output.page, **values)
