"""Sort a seasonal hindcast into terciles, and test its skill."""

from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.evaluation.seasonal.skill import tercile_tables
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    hindcast, skill = tercile_tables(Results(study))
    save_table(hindcast, snakemake.output.hindcast, study["origin"])
    save_table(skill, snakemake.output.skill, study["origin"])
