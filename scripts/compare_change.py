"""Set each method's projected change beside the raw model's."""

from typing import TYPE_CHECKING

from biasflow.evaluation.change_signal import signal_table
from biasflow.evaluation.results import Results
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    save_table(signal_table(Results(study)), snakemake.output.table, study["origin"])
