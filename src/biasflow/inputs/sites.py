"""The table of sites, and a model's series there."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input
from biasflow.inputs.readers.stations import read_stations
from biasflow.series.record import Record
from biasflow.space.interpolation import distance_km

# A coordinate of a model's series: whether the site has that of a station in place of its own.
BORROWED = "model_borrowed"


def read_sites(path: str) -> pd.DataFrame:
    sites = read_stations(path)[["id", "name", "lon", "lat", "elevation"]]
    if unplaced := sites["id"][sites[["lon", "lat"]].isna().any(axis=1)].tolist():
        raise InputError(
            f"{path}: site {listed(unplaced, 10)} has no position. Fill in `lon` and `lat`, or "
            "remove its row."
        )
    return sites


def read_at_sites(request: Request, path: str) -> xr.DataArray:
    """`request` is for the stations, and `path` the table of sites.

    Where the input has nothing at a site, as a table of stations has not, the nearest station's
    series stands in.
    """
    sites, stations = read_sites(path), request.stations
    same = sites.merge(stations, on="id")
    apart = distance_km(*(same[name] for name in ("lon_x", "lat_x", "lon_y", "lat_y")))
    if clashing := same["id"][~(apart < 1)].tolist():
        raise InputError(
            f"{path}: {listed(clashing, 10)} is also the id of a station at another position. "
            "Give the site an id of its own."
        )
    places = pd.concat([sites, stations[~stations["id"].isin(sites["id"])]], ignore_index=True)
    places = places.fillna(dict.fromkeys(set(stations) - set(sites), ""))
    array = read_input(replace(request, stations=places))
    lon, lat = places[["lon", "lat"]].to_numpy(float).T
    has = Record.of(array).usable[:, 0] & ~np.isnan(lon + lat)
    if not has.any():
        raise InputError(
            f"{request.place} has no value at a site, or at a station with a position. Fill in the "
            "stations' `lon` and `lat`, or remove `sites`."
        )
    rows = np.arange(len(sites))
    for row in rows[~has[rows]]:
        rows[row] = np.where(has, distance_km(lon[row], lat[row], lon, lat), np.inf).argmin()
    own = array.isel(station=slice(len(sites))).copy(data=array.values[:, rows])
    return own.assign_coords({BORROWED: ("station", ~has[: len(sites)])})
