"""CPC's Global Unified analysis of daily gauge rain (Chen et al. 2008), from NOAA PSL.

It is on a 0.5 degree grid over land, from 1979. A month is one request, since a year can time out.
"""

from functools import partial
from pathlib import Path

import pandas as pd
import xarray as xr

from biasflow.inputs.sources import fields
from biasflow.inputs.sources.download import Download, latest_day
from biasflow.inputs.sources.region import Region
from biasflow.inputs.sources.web import Service, Transient

SPACING = 0.5
FIRST_YEAR = 1979


def write(path: Path, download: Download) -> None:
    service, region, years = download.service("cpc"), download.region(SPACING, 1), download.years
    months = pd.period_range(f"{max(years[0], FIRST_YEAR)}-01", f"{years[-1]}-12", freq="M")

    def make(month: pd.Period, draft: Path) -> str:
        fields.save_field(rain(service, region, month), draft)
        return f"{service.url}/precip.{month.year}.nc"

    pieces = [
        download.cache.piece(
            service,
            {"variable": "precip", "month": str(month), "region": region},
            "nc",
            partial(make, month),
            f"{month} ({number} of {len(months)})",
        )
        for number, month in enumerate(months, 1)
        if month.end_time.date() < latest_day()
    ]
    fields.join(pieces, path, download, "CPC rain")


def rain(service: Service, region: Region, month: pd.Period) -> xr.DataArray:
    query = {"var": "precip", **region._asdict(), "accept": "netcdf3"}
    query["time_start"] = f"{month}-01T00:00:00Z"
    query["time_end"] = f"{month}-{month.days_in_month}T00:00:00Z"
    reply = service.get(f"{service.url}/precip.{month.year}.nc", query)
    field = fields.cut(fields.opened(reply), "precip", region)
    if not fields.holds_days(field, f"{month}-01", f"{month}-{month.days_in_month}"):
        raise Transient("the reply did not hold the days of the month")
    return field.where(field >= 0).assign_attrs(units="mm/day")
