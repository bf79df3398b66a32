"""Write a paper's own tables, and set its numbers and claims beside ours."""

from typing import TYPE_CHECKING

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers.reproduction import reproduction_table
from biasflow.runtime import plugins
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study, folder = snakemake.params.study, snakemake.output.tables
    results, origin = Results(study), study["origin"]
    tables = list(plugins.module("papers", f"{study['paper']['module']}.tables").tables(results))
    for table in tables:
        save_table(table.frame, f"{folder}/{table.name}.csv", origin)
    captions = pd.DataFrame([table[:2] for table in tables], columns=["name", "caption"])
    save_table(captions, f"{folder}/captions.csv", origin)
    save_table(reproduction_table(results), snakemake.output.reproduction, origin)
