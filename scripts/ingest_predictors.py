"""Read the predictors of one source, and bring them to the stations."""

from typing import TYPE_CHECKING

from biasflow.inputs.readers import Request
from biasflow.inputs.readers.predictors import read_predictors
from biasflow.inputs.readers.stations import read_stations
from biasflow.runtime.job import logged
from biasflow.runtime.storage import save_array

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    params = snakemake.params
    stations = read_stations(snakemake.input.stations)
    array = read_predictors(Request(params.spec, params.variable, stations, params.interpolation))
    save_array(array, snakemake.output.series, params.origin)
