"""Reading an input a slice of stations at a time, so that memory does not grow with the study."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.readers import Among, Request
from biasflow.inputs.readers.ingest import format_of
from biasflow.runtime.progress import progress
from biasflow.runtime.storage import slices_of


def in_slices(
    read: Callable[[Request], xr.DataArray], request: Request, count: int
) -> Iterator[xr.DataArray]:
    """A table is parsed whole anyway, and a break is found by comparing all the gauges."""
    spec = request.spec
    if count == 1 or "break" in spec.get("drop", ()) or format_of(spec["files"][0]) == "table":
        yield read(request)
        return
    among, found = Among(request.stations), False
    for rows in progress(slices_of(len(request.stations), count), request.place, "parts"):
        array = read(replace(request, stations=request.stations.iloc[rows], among=among))
        found |= bool(array.notnull().any())
        yield array
    if not found:
        raise InputError(f"{request.place} has no value at any station. Check the file.")
