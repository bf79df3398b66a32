"""Tabulate and draw CRPS against the length of the training window."""

from pathlib import Path
from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.evaluation.windows import window_table
from biasflow.outputs.figures.ensembles import windows_figure
from biasflow.outputs.figures.saving import save_plates
from biasflow.outputs.figures.style import Plate
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    results, folder = Results(study), Path(snakemake.output.folder)
    table = window_table(results, snakemake.threads)
    save_table(table, folder / "crps.csv", study["origin"])
    caption = (
        "The search for the training window: each model's held-out CRPS, as the mean of the "
        "stations, against that of its best window."
    )
    if study.get("windows_every", 1) > 1:
        caption += f" To save time, one day in {study['windows_every']} is scored."
    save_plates([Plate("crps", caption, windows_figure(results, table))], folder, study["origin"])
