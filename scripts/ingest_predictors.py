"""Read the predictors of one source, and bring them to the stations."""

from typing import TYPE_CHECKING

from biasflow.inputs.readers import Request
from biasflow.inputs.readers.predictors import read_predictors
from biasflow.inputs.readers.slicing import in_slices
from biasflow.inputs.readers.stations import read_stations
from biasflow.runtime.job import logged
from biasflow.runtime.slices import save_slices

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    params = snakemake.params
    stations = read_stations(snakemake.input.stations)
    request = Request(params.spec, params.variable, stations, params.interpolation)
    arrays = in_slices(read_predictors, request, params.slices)
    save_slices(arrays, snakemake.output.series, params.origin)
