"""Fill the gauges' gaps, and score the filling."""

from typing import TYPE_CHECKING

import pandas as pd

from biasflow.evaluation.filling import gap_scores
from biasflow.evaluation.results import Results
from biasflow.outputs.filled import save_filled
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    parts = [Results(study) for study in snakemake.params.variables]
    save_filled(parts, snakemake.output.series)
    scores = pd.concat(map(gap_scores, parts))
    save_table(scores, snakemake.output.scores, parts[0].study["origin"])
