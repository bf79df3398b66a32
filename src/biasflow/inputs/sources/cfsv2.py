"""Rain of the CFSv2 reforecasts, with an ensemble made of lagged starts (Saha et al. 2014).

A run started at 00, 06, 12 and 18 UTC on every fifth day from 1 January, on the same dates in
leap years. A month's ensemble is the starts from the 8th of the month before to its own 7th: 24
members, or 28 for November. At lead 0 the starts within the month itself are left out.

NCEI has one global file for each start. The cache keeps the region's daily means.
"""

import re
from functools import cache, partial
from pathlib import Path
from xml.etree import ElementTree

import eccodes
import numpy as np
import pandas as pd
import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.inputs.readers import grib
from biasflow.inputs.readers.spans import DAY, HOUR, Spans, time_of
from biasflow.inputs.sources.download import Download
from biasflow.inputs.sources.fields import save_field
from biasflow.inputs.sources.region import Region
from biasflow.inputs.sources.web import Absent, Service, Transient, tell
from biasflow.series.dates import first_month_of_year
from biasflow.space.interpolation import RegularGrid

SPACING = 1.0
FOLDERS = (
    "first-look/6-hourly-time-series-9-month/prate/",
    "high-priority-subset/time-series-9-month/prate/",
)
FILE = re.compile(r"prate\.(\d{10})\.time\.grb2$")
START_DAYS = pd.date_range("2001-01-01", "2001-12-31", freq="5D")


def write(path: Path, download: Download) -> None:
    order, service, region = download.order, download.service("ncei"), download.region(SPACING)
    months, keys = order["months"], cache(lambda: keys_by_start(service))

    def make(start: str, draft: Path) -> str:
        if start not in keys():
            raise Absent(start)
        url, globe = f"{service.url}/{keys()[start]}", draft.with_name("globe.grb2")
        service.save(url, globe)
        save_field(daily_means(globe, region), draft)
        return url

    seasons, lacking = [], []
    for number, year in enumerate(download.years, 1):
        # A season bears the year in which most of its months lie.
        first = pd.Period(year=year - (first_month_of_year(months) < 0), month=months[0], freq="M")
        days = pd.date_range(first.start_time, (first + len(months) - 1).end_time)
        starts, members = starts_of(first, order["lead_months"]), {}
        for member, start in enumerate(starts):
            request = {"variable": "prate", "start": start, "region": region}
            news = f"start {start} (year {number} of {len(download.years)})"
            if piece := download.cache.piece(service, request, "nc", partial(make, start), news):
                members[member] = xr.load_dataarray(piece, engine="netcdf4").reindex(time=days)
            else:
                lacking.append(start)
        if members:
            season = xr.concat(members.values(), pd.Index(members, name="member"))
            seasons.append(season.reindex(member=range(len(starts))))
    if not seasons:
        raise download.cache.nothing_found(
            f"{service.title} has no start for {order['period']}; it covers 1982-2010. "
            "Check `period`."
        )
    if lacking:
        tell(f"{service.title} lacks the starts {listed(lacking, 12)}; they are left missing.")
    names = ("member", [f"{start[4:8]}T{start[8:]}" for start in starts])
    field = xr.concat(seasons, "time").assign_coords(member_name=names)
    save_field(field.transpose("time", ...), path)


def starts_of(first: pd.Period, lead: int) -> list[str]:
    """The starts, as YYYYMMDDHH, of the forecasts for a season that begins in this month."""
    issued = first - lead
    earliest = (issued - 1).start_time.replace(day=8)
    latest = min(issued.start_time.replace(day=7), first.start_time - pd.Timedelta(days=1))
    return [
        f"{day:%Y%m%d}{hour:02d}"
        for day in pd.date_range(earliest, latest)
        if f"{day:%m%d}" in START_DAYS.strftime("%m%d")
        for hour in (0, 6, 12, 18)
    ]


def keys_by_start(service: Service) -> dict[str, str]:
    """Where each start's file is, from the listing of the first folder that has any."""

    def page(query: dict[str, str]) -> ElementTree.Element:
        try:
            return ElementTree.fromstring(service.get(f"{service.url}/", query))
        except ElementTree.ParseError:
            raise Transient("the listing was cut off") from None
        except Absent:
            raise InputError(f"{service.title} has no listing. Check `urls`.") from None

    for folder in FOLDERS:
        query, keys = {"list-type": "2", "prefix": folder}, {}
        while True:
            listing = service.patiently(partial(page, query))
            for key in (entry.text or "" for entry in listing.iterfind("{*}Contents/{*}Key")):
                if name := FILE.search(key):
                    keys[name[1]] = key
            if listing.findtext("{*}IsTruncated") != "true":
                break
            query["continuation-token"] = listing.findtext("{*}NextContinuationToken", "")
        if keys:
            return keys
    raise InputError(
        f"{service.title} lists no rain files under {' or '.join(FOLDERS)}. Check `urls`, or "
        "fetch the GRIB files yourself and give their `path`."
    )


def daily_means(file: Path, region: Region) -> xr.DataArray:
    """Each field is the mean rate of the six hours up to its stamp. A day needs all four."""
    ends: list[int] = []
    rates = []
    try:
        for message in grib.messages(str(file)):
            if not ends:
                grid, units = grib.grid_of(message, str(file)), eccodes.codes_get(message, "units")
                assert isinstance(grid, RegularGrid)
                rows, columns = region.rows(grid.lat), region.columns(grid.lon)
            ends.append(grib.keys_of(message, monthly=False)[3])
            rates.append(grib.values_of(message)[rows[:, None] * len(grid.lon) + columns])
    except InputError:
        raise Transient("the file could not be read as GRIB") from None
    end = np.array(ends)
    _, days, means = Spans(np.array(rates), end - 6 * HOUR, end, np.zeros_like(end)).days("pr", 24)
    coords = {"time": time_of(days * DAY), "lat": grid.lat[rows], "lon": grid.lon[columns]}
    return xr.DataArray(means.astype("float32"), coords, name="pr", attrs={"units": units})
