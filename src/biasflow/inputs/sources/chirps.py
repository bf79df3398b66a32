"""CHIRPS v2.0 daily rain (Funk et al. 2015), cut to the region by NOAA's ERDDAP server.

It blends satellites with gauges on a 0.05 degree grid over land, from 1981. Its days are five-day
totals that a model has split, so it suits monthly and seasonal totals better than single days.
"""

from functools import partial
from pathlib import Path
from urllib.parse import quote

import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.inputs.sources import fields
from biasflow.inputs.sources.download import Download, latest_day, unfinished
from biasflow.inputs.sources.region import Region
from biasflow.inputs.sources.web import Service

SPACING = 0.05
FIRST_YEAR = 1981
# The centres of the outermost cells. ERDDAP answers 404 to a request that passes them.
LAST_LAT, LAST_LON = 49.975, 179.975


def write(path: Path, download: Download) -> None:
    service, region = download.service("chirps"), download.region(SPACING, 1)
    if (outside := download.placed.query("abs(lat) > 50")["id"]).size:
        raise InputError(
            f"station {listed(outside)} is outside CHIRPS, which ends at 50 degrees north and "
            "south. Use `cpc`."
        )
    if region.east > 180:
        raise InputError("CHIRPS cannot be cut across longitude 180. Use `cpc`.")
    years = [year for year in download.years if FIRST_YEAR <= year <= latest_day().year]

    def make(year: int, draft: Path) -> str:
        last = "last" if unfinished(year) else f"({year}-12-31)"
        fields.save_field(rain(service, region, f"({year}-01-01):1:{last}"), draft)
        return f"{service.url}.nc"

    pieces = [
        download.cache.piece(
            service,
            {"variable": "precip", "version": 2, "year": year, "region": region} | unfinished(year),
            "nc",
            partial(make, year),
            f"{year} ({number} of {len(years)})",
        )
        for number, year in enumerate(years, 1)
    ]
    fields.join(pieces, path, download, "CHIRPS rain")


def rain(service: Service, region: Region, days: str) -> xr.DataArray:
    """`days` is in ERDDAP's form: (first):1:(last)."""
    lat = f"({max(region.south, -LAST_LAT)}):1:({min(region.north, LAST_LAT)})"
    lon = f"({max(region.west, -LAST_LON)}):1:({min(region.east, LAST_LON)})"
    query = quote(f"precip[{days}][{lat}][{lon}]", safe="():")
    field = fields.cut(fields.opened(service.get(f"{service.url}.nc?{query}")), "precip", region)
    return field.where(field >= 0).assign_attrs(units="mm/day")
