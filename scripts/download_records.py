"""Fetch IRIMO's monthly records."""

from typing import TYPE_CHECKING

from biasflow.inputs.sources.cache import Cache, cache_folder
from biasflow.inputs.sources.download import service_of
from biasflow.inputs.sources.irimo import months
from biasflow.runtime.job import logged
from biasflow.runtime.storage import whole

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    data = months(service_of("github", snakemake.config), Cache(cache_folder(snakemake.config)))
    with whole(snakemake.output.data) as partial:
        data[["rrr", "t"]].to_netcdf(partial, engine="netcdf4")
