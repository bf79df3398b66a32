"""Tabulate and draw evapotranspiration, drought and return levels."""

from pathlib import Path
from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.evaluation.water import water_slices
from biasflow.outputs.figures.saving import save_plates
from biasflow.outputs.figures.water import figures
from biasflow.outputs.report.water import basin_tables
from biasflow.runtime.job import logged
from biasflow.runtime.slices import save_tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    parts = [Results(study) for study in snakemake.params.variables]
    origin = parts[0].study["origin"]
    save_tables(water_slices(parts), dict(snakemake.output.items()), origin)
    save_plates(figures(*basin_tables(parts)), Path(snakemake.output.figures), origin)
