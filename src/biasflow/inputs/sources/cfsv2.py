"""Rain of the CFSv2 reforecasts, with an ensemble made of lagged starts (Saha et al. 2014).

A run started at 00, 06, 12 and 18 UTC on every fifth day from 1 January, on the same dates in
leap years. A month's ensemble is the starts from the 8th of the month before to its own 7th: 24
members, or 28 for November. At lead 0 the starts within the month itself are left out.

NCEI has one global file for each start, in the order of its steps. It is read as far as the end of
the season, and the cache keeps the region's daily means.
"""

from functools import partial
from pathlib import Path

import eccodes
import numpy as np
import pandas as pd
import xarray as xr

from biasflow.errors import InputError, listed
from biasflow.inputs.readers import grib
from biasflow.inputs.readers.spans import DAY, HOUR, Spans, time_of
from biasflow.inputs.sources.cfs_archive import Archive
from biasflow.inputs.sources.download import Download
from biasflow.inputs.sources.fields import save_field
from biasflow.inputs.sources.region import Region
from biasflow.inputs.sources.web import Absent, Service, Transient
from biasflow.series.dates import first_month_of_year
from biasflow.space.interpolation import RegularGrid

SPACING = 1.0
FIRST_BYTES = 1 << 12
START_DAYS = pd.date_range("2001-01-01", "2001-12-31", freq="5D")


def write(path: Path, download: Download) -> None:
    order, service, region = download.order, download.service("ncei"), download.region(SPACING)
    months, archive = order["months"], Archive(service)

    def make(start: str, until: pd.Timestamp, draft: Path) -> str:
        if not (key := archive.key_of(start)):
            raise Absent(start)
        url, globe = f"{service.url}/{key}", draft.with_name("globe.grb2")
        globe.write_bytes(steps_until(service, url, until))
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
            if not download.cache.holds(
                service, request, "nc"
            ):  # the first release kept whole runs
                request["until"] = f"{days[-1]:%Y-%m-%d}"
            maker = partial(make, start, days[-1] + pd.Timedelta(days=1))
            news = f"start {start} (year {number} of {len(download.years)})"
            if piece := download.cache.piece(service, request, "nc", maker, news):
                members[member] = xr.load_dataarray(piece, engine="netcdf4").reindex(time=days)
            else:
                lacking.append(start)
        if members:
            season = xr.concat(members.values(), pd.Index(members, name="member"))
            seasons.append(season.reindex(member=range(len(starts))))
    if not seasons:
        raise download.cache.nothing_found(
            f"{service.title} lists no rain for {order['period']} under {listed(archive.folders)}. "
            "Check `period` (it covers 1982-2010), or fetch the files and give their `path`."
        )
    if lacking:
        download.warn(f"{service.title} lacks the starts {listed(lacking, 12)}; left missing.")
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


def steps_until(service: Service, url: str, until: pd.Timestamp) -> bytes:
    """A file's messages up to a time, by byte ranges that close in on it from below."""
    data, count = b"", FIRST_BYTES
    goal = grib.minute_of(int(f"{until:%Y%m%d}"), 0)
    while True:
        more = service.patiently(partial(service.part, url, len(data), count))
        data += more
        if len(more) != count:  # the file has ended, or came whole
            return data
        edges = message_edges(data)
        if len(edges) > 2:
            left = (goal - end_of(data[edges[-3] : edges[-2]])) // (6 * HOUR)
            if left <= 0:
                return data[: edges[-2]]
            count = edges[-1] - len(data) + (left - 1) * edges[-2] // (len(edges) - 2) * 4 // 5
        else:
            count = edges[-1] - len(data)
        count += 16  # the head of the next message, which says how long that is


def message_edges(data: bytes) -> list[int]:
    """Where each GRIB2 message starts. The last edge lies past the data."""
    edges = [0]
    while edges[-1] <= len(data):
        head = data[edges[-1] : edges[-1] + 16]
        length = int.from_bytes(head[8:]) if len(head) == 16 else 16
        if not b"GRIB".startswith(head[:4]) or not 16 <= length < 1 << 26:
            raise Transient("the file could not be read as GRIB")
        edges.append(edges[-1] + length)
    return edges


def end_of(content: bytes) -> int:
    try:
        message = eccodes.codes_new_from_message(content)
        end = grib.keys_of(message, monthly=False)[3]
    except eccodes.CodesInternalError:
        raise Transient("the file could not be read as GRIB") from None
    eccodes.codes_release(message)
    return end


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
