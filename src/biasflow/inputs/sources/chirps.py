"""CHIRPS v2.0 daily rain (Funk et al. 2015), cut to the region by NOAA's ERDDAP server.

It blends satellites with gauges on a 0.05 degree grid over land, from 1981. Its days are five-day
totals that a model has split, so it suits monthly and seasonal totals better than single days.
If the server lacks a year, all come from the Climate Hazards Center, on a coarser grid.
"""

from functools import partial
from pathlib import Path
from urllib.parse import quote

import pandas as pd
import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.inputs.sources import fields
from biasflow.inputs.sources.download import Download, latest_day, unfinished
from biasflow.inputs.sources.region import Region
from biasflow.inputs.sources.web import Absent, Service, Transient

SPACING, COARSER = 0.05, 0.25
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

    pieces = []
    for year in years:
        if not (piece := year_of(year, service, region, download)):
            download.warn(f"{service.title} lacks {year}, so CHIRPS comes at 0.25 degrees instead.")
            return fields.join(months_of(years, download), path, download, "CHIRPS rain")
        pieces.append(piece)
    return fields.join([*pieces], path, download, "CHIRPS rain")


def year_of(year: int, service: Service, region: Region, download: Download) -> Path | None:
    """For a year that ERDDAP lacks, it sends the nearest days that it has."""

    def is_sound(field: xr.DataArray) -> bool:
        end = field["time"].values[-1].strftime("%m-%d") if unfinished(year) else "12-31"
        return fields.holds_days(field, f"{year}-01-01", f"{year}-{end}")

    def make(draft: Path) -> str:
        last = "last" if unfinished(year) else f"({year}-12-31)"
        if not is_sound(field := rain(service, region, f"({year}-01-01):1:{last}")):
            raise Absent(str(year))
        fields.save_field(field, draft)
        return f"{service.url}.nc"

    request = {"variable": "precip", "version": 2, "year": year, "region": region} | unfinished(
        year
    )
    ask = partial(download.cache.piece, service, request, "nc", make, str(year))
    if (piece := ask()) and not is_sound(fields.loaded(piece)):  # an earlier release kept those
        piece.with_suffix(".json").unlink()
        return ask()
    return piece


def months_of(years: list[int], download: Download) -> list[Path | None]:
    """From the makers' own files, each of which spans the globe."""
    service, region = download.service("chc"), download.region(COARSER, 1)
    months = pd.period_range(f"{years[0]}-01", f"{years[-1]}-12", freq="M")
    return [
        download.cache.piece(
            service,
            {"file": file_of(month), "region": region},
            "nc",
            partial(fetch_month, service, region, month),
            f"{month} ({number} of {len(months)})",
        )
        for number, month in enumerate(months, 1)
        if month.end_time.date() < latest_day()
    ]


def file_of(month: pd.Period) -> str:
    return f"chirps-v2.0.{month.year}.{month.month:02d}.days_p25.nc"


def fetch_month(service: Service, region: Region, month: pd.Period, draft: Path) -> str:
    service.save(url := f"{service.url}/{file_of(month)}", globe := draft.with_name("globe.nc"))
    field = fields.cut_file(globe, "precip", region)
    if not fields.holds_days(field, f"{month}-01", f"{month}-{month.days_in_month}"):
        raise Transient("the file did not hold the days of the month")
    fields.save_field(field.where(field >= 0).assign_attrs(units="mm/day"), draft)
    return url


def rain(service: Service, region: Region, days: str) -> xr.DataArray:
    """`days` is in ERDDAP's form: (first):1:(last)."""
    lat = f"({max(region.south, -LAST_LAT)}):1:({min(region.north, LAST_LAT)})"
    lon = f"({max(region.west, -LAST_LON)}):1:({min(region.east, LAST_LON)})"
    query = quote(f"precip[{days}][{lat}][{lon}]", safe="():")
    field = fields.cut(fields.opened(service.get(f"{service.url}.nc?{query}")), "precip", region)
    return field.where(field >= 0).assign_attrs(units="mm/day")
