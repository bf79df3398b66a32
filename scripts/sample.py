"""Write a study's synthetic inputs."""

from pathlib import Path
from typing import TYPE_CHECKING

from biasflow.inputs.readers.stations import read_stations
from biasflow.inputs.sample.world import World
from biasflow.runtime import plugins
from biasflow.runtime.job import logged
from biasflow.runtime.storage import whole

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    params = snakemake.params
    world = World(read_stations(snakemake.input.stations), params.variable, **params.climate)
    for path, settings in params.files.items():
        generator = plugins.module("inputs.sample", settings.pop("generator"))
        del settings["file"]
        with whole(Path(path)) as partial:
            generator.write(partial, world, **settings)
