"""Gather the series, fits or tables of a study's slices, or of its variables."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from biasflow.outputs.all_variables import join_series
from biasflow.runtime.job import logged
from biasflow.runtime.slices import join_files, join_folders, join_tables

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    joins: dict[str, Callable] = {"series": join_files, "fit": join_folders, "table": join_tables}
    if slices := snakemake.params.get("slices_of_variables"):
        joins["series"] = partial(join_series, slices=slices, pet=snakemake.params.pet)
    for name, target in snakemake.output.items():
        joins[name](list(snakemake.input[name]), target)
