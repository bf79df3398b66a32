"""Rank the methods at each station of one slice, and hand on what the whole ranking needs."""

from typing import TYPE_CHECKING

from biasflow.evaluation.ranking.evidence import gather
from biasflow.evaluation.ranking.slices import save_evidence
from biasflow.evaluation.ranking.table import station_table
from biasflow.evaluation.results import Results
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    results = Results(snakemake.params.study)
    evidence = gather(results)
    save_evidence(evidence, snakemake.output.evidence)
    table = station_table(results, evidence.ranked)
    save_table(table, snakemake.output.table, results.study["origin"])
