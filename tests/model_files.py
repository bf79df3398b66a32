"""Small NetCDF and GRIB files for the tests of the readers, and a short way to read them."""

import eccodes
import numpy as np
import pandas as pd
import xarray as xr

from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ingest import read_input


def request_for(files, points=((50, 36),), variable="pr", method="nearest", **settings):
    """`points` is a list of (lon, lat), or a station table. Other settings go in the entry."""
    files = [str(file) for file in (files if isinstance(files, list) else [files])]
    stations = points if isinstance(points, pd.DataFrame) else stations_at(points)
    study = {key: settings.pop(key) for key in ("kind", "lead_days") if key in settings}
    spec = {"files": files, **settings.pop("spec", {}), **settings}
    return Request(spec, variable, stations, {"method": method}, **study)


def read(*arguments, **settings):
    return read_input(request_for(*arguments, **settings))


def stations_at(points, ids=None, names=None):
    ids = ids or [f"S{n}" for n in range(len(points))]
    lon, lat = np.array(points, dtype=float).T
    columns = {"id": ids, "name": names or ids, "lon": lon, "lat": lat, "elevation": np.nan}
    return pd.DataFrame(columns)


def by_date(array):
    """The first station's values, as {"2001-01-31": value}."""
    values = array.isel(station=0).values.round(6).tolist()
    return {str(time)[:10]: value for time, value in zip(array["time"].values, values, strict=True)}


def grid(values, time, name="pr", units="mm/day", lon=(50, 51), lat=(36, 37)):
    """A dataset from values of (time, lat, lon), or from one series for all cells."""
    values = np.asarray(values, dtype=float)
    cells = values[:, None, None] if values.ndim == 1 else values
    cells = np.broadcast_to(cells, (len(time), len(lat), len(lon))).copy()
    coords = {"time": time, "lat": np.array(lat, dtype=float), "lon": np.array(lon, dtype=float)}
    return xr.Dataset({name: (("time", "lat", "lon"), cells, {"units": units})}, coords)


def saved(dataset, path, **options):
    dataset.to_netcdf(path, **options)
    return path


def message(values, start="2010-01-01", hours=(0, 24), member=0, name="tp", **keys):
    """A GRIB2 ensemble field on 2 x 2 cells, from 50 E 37 N to 51 E 36 N unless `keys` differ."""
    start, (begin, end) = pd.Timestamp(start), hours
    handle = eccodes.codes_grib_new_from_samples(keys.pop("sample", "regular_ll_sfc_grib2"))
    if eccodes.codes_get(handle, "gridType") in ("regular_ll", "rotated_ll"):
        keys = {
            "Ni": 2,
            "Nj": 2,
            "latitudeOfFirstGridPointInDegrees": 37,
            "latitudeOfLastGridPointInDegrees": 36,
            "longitudeOfFirstGridPointInDegrees": 50,
            "longitudeOfLastGridPointInDegrees": 51,
            "iDirectionIncrementInDegrees": 1,
            "jDirectionIncrementInDegrees": 1,
        } | keys
    parameter, step_type = {
        "tp": (228228, "accum"),
        "tp_metres": (228, "accum"),
        "prate": (3059, "avg"),
        "2t": (167, "instant"),
        "mx2t6": (121, "max"),
    }[name]
    settings = {"paramId": parameter}
    if eccodes.codes_get(handle, "edition") == 2:
        template = 1 if step_type == "instant" else 11
        settings = {"productDefinitionTemplateNumber": template, **settings, "number": member}
    settings |= {
        "dataDate": int(start.strftime("%Y%m%d")),
        "dataTime": start.hour * 100,
        "stepType": step_type,
        "stepRange": str(end) if step_type == "instant" else f"{begin}-{end}",
        "bitsPerValue": 24,
    }
    for key, value in (settings | keys).items():
        eccodes.codes_set(handle, key, value)
    if callable(values):
        values = values(*(eccodes.codes_get_array(handle, k) for k in ("longitudes", "latitudes")))
    count = 4 if "Ni" in keys else len(values)
    eccodes.codes_set_values(handle, np.broadcast_to(np.array(values, dtype=float), count).copy())
    content = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return content


def grib(path, messages):
    path.write_bytes(b"".join(messages))
    return path
