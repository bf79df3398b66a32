"""Fetch one input from its public source."""

from typing import TYPE_CHECKING

from biasflow.inputs.readers.stations import read_stations
from biasflow.inputs.sources.download import Download
from biasflow.runtime import plugins
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_table, whole

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    order = snakemake.params.order
    # The cache, addresses and retries are no params, because they change no result.
    download = Download.of(order, read_stations(snakemake.input.stations), snakemake.config)
    with whole(snakemake.output.data) as partial:
        plugins.module("inputs.sources", order["source"]).write(partial, download)
    save_table(download.receipt(), snakemake.output.receipt, "real")
