"""Weight the stations by their Thiessen polygons, and score the basin mean."""

from typing import TYPE_CHECKING

from biasflow.evaluation.basin import basin_table, thiessen_table
from biasflow.evaluation.results import Results
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    results = Results(study)
    weights = thiessen_table(results)
    save_table(weights, snakemake.output.weights, study["origin"])
    scores = basin_table(results, weights["weight"].to_numpy())
    save_table(scores, snakemake.output.scores, study["origin"])
