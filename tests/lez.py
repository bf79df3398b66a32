"""The real series of the Lez basin: a gridded analysis and two regional models."""

import xarray as xr
from support import shared

MODELS = {"IPSL": "IPSL-IPSL-CM5A-MR_IPSL-WRF381P", "HadGEM2": "MOHC-HadGEM2-ES_ICTP-RegCM4-6"}


def files(source):
    runs = ("historical", "rcp85")
    names = [f"{MODELS[source]}_r1i1p1_{run}" for run in runs] if source in MODELS else [source]
    return [str(shared(f"data/lez/{name}.nc")) for name in names]


def series(source, first, last):
    """pr, tasmax and tasmin of "SAFRAN" or a model, in mm/day and degC."""
    whole = xr.concat(map(xr.load_dataset, files(source)), "time").squeeze(drop=True)
    part = whole.sel(time=slice(str(first), str(last))).astype(float).drop_attrs()
    return (part[["tasmax", "tasmin"]] - 273.15).assign(pr=86400 * part["pr"])
