"""Rain from TIGGE's perturbed forecasts, started at 00 UTC, from the ECMWF Data Store.

A year is one job, since nearly all of a job's time is spent in the queue. One unreadable day fails
the whole job, so the dates of a failed job are halved until that day stands alone. Rain is
accumulated from the start, so a day needs the steps at both of its ends.
"""

import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import eccodes
import pandas as pd

from biasflow.errors import InputError, listed
from biasflow.inputs.readers import grib
from biasflow.inputs.sources.cache import Cache
from biasflow.inputs.sources.datastore import TOO_LARGE, Failed, retrieve, shortened
from biasflow.inputs.sources.download import Download, latest_day
from biasflow.inputs.sources.region import Region
from biasflow.inputs.sources.web import AGAIN, Absent, Service, Transient, tell

DATASET = "tigge-forecasts"
SPACING = 0.5
FIRST_DAY = pd.Timestamp("2006-10-01")
# How MARS words a lost tape, and fields that were never archived.
BAD_DATA = re.compile(r"damaged|expected \d+, got \d+", re.IGNORECASE)
# So many days in a row that fail for any other reason show a fault of the store, not of the days.
MOST_UNEXPLAINED = 3


def write(path: Path, download: Download) -> None:
    order, years = download.order, download.years
    day_ends = round(order.get("day_ends", 24))
    last_step = 24 * order["lead_days"] + day_ends % 24
    form = form_of(order["centre"], last_step, download.region(SPACING, step=1))
    first = pd.Timestamp(years[0], 1, 1) - pd.Timedelta(hours=last_step - day_ends)
    days = pd.date_range(max(first.normalize().replace(day=1), FIRST_DAY), f"{years[-1]}-12-31")
    days = days[days < pd.Timestamp(latest_day())]
    jobs = Jobs(download.service("ecds"), download.cache, form)
    pieces = [piece for year in days.year.unique() for piece in jobs.year(days[days.year == year])]
    if not pieces:
        raise download.cache.nothing_found(
            f"TIGGE has no forecasts of '{order['centre']}' for {years[0]}-{years[-1]}. Check "
            "`period`, and `centre` against the origins on the data set's download page."
        )
    with path.open("wb") as joined:
        for piece in pieces:
            with piece.open("rb") as file:
                shutil.copyfileobj(file, joined)
    starts = {eccodes.codes_get(message, "dataDate", str) for message in grib.messages(str(path))}
    if lacking := spans(days[~days.strftime("%Y%m%d").isin(starts)]):
        download.warn(f"TIGGE has nothing of {order['centre']} for {lacking}; left missing.")


def form_of(centre: str, last_step: int, region: Region) -> dict[str, Any]:
    return {
        "origin": centre,
        "level_type": "single_level",
        "variable": ["total_precipitation"],
        "forecast_type": "perturbed_forecast",
        "time": "00:00",
        "leadtime_hour": [str(step) for step in (last_step - 24, last_step) if step],
        "area": list(region),
        "grid": [SPACING, SPACING],
        "data_format": "grib",
    }


def dated(form: dict[str, Any], days: pd.DatetimeIndex) -> dict[str, Any]:
    """The store crosses months with days, so `days` are whole months or a part of one."""
    months, numbers = (sorted(set(days.strftime(code))) for code in ("%m", "%d"))
    return form | {"year": str(days[0].year), "month": months, "day": numbers}


@dataclass
class Jobs:
    """The jobs of one centre. A failure is recorded too, so a rerun goes straight to the halves."""

    service: Service
    cache: Cache
    form: dict[str, Any]
    unexplained: list[Path] = field(default_factory=list)  # records of failures since a success

    def year(self, days: pd.DatetimeIndex) -> Iterator[Path]:
        """The first release asked by month. The months that it left in the cache are used."""
        for month in days.month.unique():
            request = dated(self.form, days[days.month == month]) | {"month": f"{month:02d}"}
            if self.cache.holds(self.service, request, "grib"):
                yield from filter(None, [self.piece(request, "", retry=True)])
                days = days[days.month != month]
        if days.size:
            yield from self.pieces(days, retry=True)

    def pieces(self, days: pd.DatetimeIndex, retry: bool) -> Iterator[Path]:
        request = dated(self.form, days)
        if piece := self.piece(request, spans(days), retry):
            self.unexplained.clear()
            yield piece
            return
        note = self.cache.note(self.service, request)
        if not (failure := self.cache.used[note].get("failure")):
            return
        known = bool(BAD_DATA.search(failure) or TOO_LARGE.search(failure))
        if not known:
            self.unexplained.append(note)
        if days.size == 1:
            self.check_store(failure)
            return
        units = days.month if days.month.nunique() > 1 else days.day
        early = units < units.unique()[units.nunique() // 2]
        for half in (days[early], days[~early]):
            # No day is given up after one try, unless the cause is known to last.
            yield from self.pieces(half, retry=half.size == 1 and not known)
        del self.cache.used[note]  # its halves are the gaps, if there are any

    def piece(self, request: dict[str, Any], dates: str, retry: bool) -> Path | None:
        make = partial(fetch, self.service, request, retry)
        news = f"TIGGE {self.form['origin']} {dates}"
        return self.cache.piece(self.service, request, "grib", make, news)

    def check_store(self, failure: str) -> None:
        requests = [self.cache.used.get(note, {}).get("request") for note in self.unexplained]
        if sum(len(each["day"]) == 1 for each in requests if each) >= MOST_UNEXPLAINED:
            for note in self.unexplained:
                note.unlink(missing_ok=True)
            raise InputError(f"{self.service.title} fails for every date: {failure} {AGAIN}")


def fetch(service: Service, request: dict[str, Any], retry: bool, draft: Path) -> str:
    try:
        url = retrieve(service, DATASET, request, draft, retry)
    except Failed as error:
        cause = BAD_DATA.search(error.reason)
        failure = shortened(error.reason)
        if cause and cause[0] not in failure:
            failure += f" ({cause[0]})"
        tell(f"{service.title} says: {failure}")
        raise Absent(DATASET, failure) from None
    content = draft.read_bytes().rstrip(b"\0")
    if not (content.startswith(b"GRIB") and content.endswith(b"7777")):
        raise Transient("the reply was cut off, or no GRIB file")
    return url


def spans(days: pd.DatetimeIndex) -> str:
    """Days in words: "2007-02-01 to 2007-02-28, 2007-03-09"."""
    dates = days.to_series()
    runs = dates.dt.strftime("%Y-%m-%d").groupby((dates.diff().dt.days != 1).cumsum())
    return listed((" to ".join(dict.fromkeys(run.iloc[[0, -1]])) for _, run in runs), 12)
