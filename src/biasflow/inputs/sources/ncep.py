"""Daily means of NCEP/NCAR Reanalysis 1, cut to the region by NOAA PSL's subset service."""

import io
from functools import partial
from pathlib import Path

import xarray as xr

from biasflow.errors import InputError, unknown
from biasflow.inputs.sources import fields
from biasflow.inputs.sources.download import Download, unfinished
from biasflow.inputs.sources.web import Transient

SPACING = 2.5
# CMIP's names, and PSL's files, whose names start with that of their variable.
SURFACE = {
    "psl": "surface/slp",
    "pr": "surface_gauss/prate.sfc.gauss",
    "tas": "surface_gauss/air.2m.gauss",
    "tasmax": "surface_gauss/tmax.2m.gauss",
    "tasmin": "surface_gauss/tmin.2m.gauss",
    "huss": "surface_gauss/shum.2m.gauss",
}
ALOFT = {
    "ta": "pressure/air",
    "zg": "pressure/hgt",
    "hus": "pressure/shum",
    "hur": "pressure/rhum",
    "ua": "pressure/uwnd",
    "va": "pressure/vwnd",
    "wap": "pressure/omega",
}


def write(path: Path, download: Download) -> None:
    name, service = download.order["field"], download.service("psl")
    variable, level = fields.variable_and_level(name)
    if not (stem := (ALOFT if level else SURFACE).get(variable)):
        valid = [*SURFACE, *(f"{each}{level or 850}" for each in ALOFT)]
        raise InputError(f"{download.order['input']}: {unknown('field', name, valid)}")
    region, inner = download.region(SPACING), Path(stem).name.partition(".")[0]
    query = {"var": inner, **region._asdict(), **({"vertCoord": level} if level else {})}

    def make(year: int, draft: Path) -> str:
        url = f"{service.url}/{stem}.{year}.nc"
        reply = service.get(url, query | {"temporal": "all", "accept": "netcdf3"})
        try:  # unlike the NetCDF library, scipy notices a file that is cut off
            data = xr.load_dataset(
                io.BytesIO(reply), engine="scipy", decode_times=fields.ANY_CALENDAR
            )
        except (ValueError, TypeError, IndexError):
            raise Transient("the reply could not be read as NetCDF") from None
        field = fields.cut(data, inner, region)
        if field.sizes.get("time", 1) > 366:
            raise InputError(f"{service.title} sent no daily means. Check `urls`.")
        if field.sizes.get("time", 1) == 1:
            raise Transient("the reply held one day of the year")
        fields.save_field(field, draft)
        return url

    pieces = [
        download.cache.piece(
            service,
            {"file": f"{stem}.{year}.nc"} | query | unfinished(year),
            "nc",
            partial(make, year),
            f"NCEP {name} {year} ({number} of {len(download.years)})",
        )
        for number, year in enumerate(download.years, 1)
    ]
    fields.join(pieces, path, download, f"NCEP {name}")
