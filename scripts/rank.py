"""Judge a study's methods on held-out years, and recommend one."""

from typing import TYPE_CHECKING

from biasflow.evaluation.ranking.evidence import gather
from biasflow.evaluation.ranking.recommendation import recommendation_tables, save_analogues
from biasflow.evaluation.ranking.scorecard import scorecard_table
from biasflow.evaluation.ranking.slices import joined_evidence, save_evidence
from biasflow.evaluation.ranking.table import ranking_slices, station_table
from biasflow.evaluation.results import Results
from biasflow.runtime.job import logged
from biasflow.runtime.slices import save_rows
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study, output = snakemake.params.study, snakemake.output
    results, origin = Results(study), study["origin"]
    evidence = joined_evidence(results) if "slices" in study else gather(results)
    if study["piece"].slice:  # it ranks its own stations, and hands on the rest
        save_evidence(evidence, output.evidence)
        save_table(station_table(results, evidence.ranked), output.table, origin)
    else:
        save_rows(ranking_slices(results, evidence.ranked), output.table, origin)
        save_table(scorecard_table(results, evidence), output.scorecard, origin)
        recommendation, by_model = recommendation_tables(results, evidence)
        save_table(recommendation, output.recommendation, origin)
        save_table(by_model, output.by_model, origin)
        save_analogues(results, by_model, output.analogues)
