"""Write a study's page, its checksums, and its summary for the index."""

from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.outputs.report.findings import doubts
from biasflow.outputs.report.index import save_summary
from biasflow.outputs.report.pages import write_page
from biasflow.outputs.report.paper import said_of
from biasflow.outputs.report.provenance import checksums
from biasflow.outputs.report.study import page_values
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    inputs = checksums(study)
    save_table(inputs, snakemake.output.inputs, study["origin"])
    results = Results(study)
    values = page_values(results, list(snakemake.input.tables), inputs)
    said = said_of(study, values["paper"]) if values["paper"] else values["finding"]
    finding = [*said, *doubts(results.table("quality"))]
    answer = [values["answer"][key] for key in ("sentences", "cautions") if values["answer"]]
    save_summary(study, finding, snakemake.output.summary, values["paper"], *answer)
    template = "paper.html" if values["paper"] else "study.html"
    write_page(template, snakemake.output.page, part="claims", **values)
