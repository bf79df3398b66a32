"""Rain from TIGGE's perturbed forecasts, started at 00 UTC, from the ECMWF Data Store.

A month is one job, since the archive's tapes are ordered by date. Rain is accumulated from the
start, so a day needs the steps at both of its ends.
"""

import shutil
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from biasflow.errors import listed
from biasflow.inputs.sources.datastore import retrieve
from biasflow.inputs.sources.download import Download, latest_day
from biasflow.inputs.sources.web import Service, Transient, tell

DATASET = "tigge-forecasts"
SPACING = 0.5
FIRST_MONTH = "2006-10"


def write(path: Path, download: Download) -> None:
    order, service, years = download.order, download.service("ecds"), download.years
    day_ends = round(order.get("day_ends", 24))
    last_step = 24 * order["lead_days"] + day_ends % 24
    form = {
        "origin": order["centre"],
        "level_type": "single_level",
        "variable": ["total_precipitation"],
        "forecast_type": "perturbed_forecast",
        "time": "00:00",
        "leadtime_hour": [str(step) for step in (last_step - 24, last_step) if step],
        "area": list(download.region(SPACING, step=1)),
        "grid": [SPACING, SPACING],
        "data_format": "grib",
    }
    first = pd.Timestamp(years[0], 1, 1) - pd.Timedelta(hours=last_step - day_ends)
    months = [
        month
        for month in pd.period_range(first, f"{years[-1]}-12", freq="M")
        if FIRST_MONTH <= str(month) < f"{latest_day():%Y-%m}"
    ]
    pieces = {}
    for number, month in enumerate(months, 1):
        request = form | {"year": str(month.year), "month": f"{month.month:02d}"}
        request["day"] = [f"{day + 1:02d}" for day in range(month.days_in_month)]
        news = f"TIGGE {order['centre']} {month} ({number} of {len(months)})"
        make = partial(fetch, service, request)
        pieces[month] = download.cache.piece(service, request, "grib", make, news)
    if not any(pieces.values()):
        raise download.cache.nothing_found(
            f"TIGGE has no forecasts of '{order['centre']}' for {years[0]}-{years[-1]}. Check "
            "`period`, and `centre` against the origins on the data set's download page."
        )
    if lacking := [month for month, piece in pieces.items() if not piece]:
        tell(f"TIGGE has nothing of {order['centre']} for {listed(lacking, 12)}; left missing.")
    with path.open("wb") as joined:
        for piece in filter(None, pieces.values()):
            with piece.open("rb") as file:
                shutil.copyfileobj(file, joined)


def fetch(service: Service, request: dict[str, Any], draft: Path) -> str:
    url = retrieve(service, DATASET, request, draft)
    content = draft.read_bytes().rstrip(b"\0")
    if not (content.startswith(b"GRIB") and content.endswith(b"7777")):
        raise Transient("the reply was cut off, or no GRIB file")
    return url
