"""Public gauge records from NOAA: GHCN-Daily where it covers a station, else GSOD.

A station's record comes from one archive, since the two may end their days at different hours.
"""

import re
from functools import partial
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd
import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.ghcn import ELEMENTS, is_ghcn
from biasflow.inputs.readers.gsod import is_gsod
from biasflow.inputs.readers.tabular import read_tabular
from biasflow.inputs.sources.download import Download, unfinished
from biasflow.inputs.sources.fields import save_field
from biasflow.inputs.sources.notices import public_ids
from biasflow.inputs.sources.web import Service, Transient, tell
from biasflow.series.variables import VARIABLES
from biasflow.study import Input

ENOUGH = 0.5  # GSOD is tried too where GHCN-Daily has less than this share of the days


def write(path: Path, download: Download) -> None:
    variable, years = download.order["variable"], download.years
    days = pd.date_range(f"{years[0]}-01-01", f"{years[-1]}-12-31")
    values = np.full((len(days), len(download.stations)), np.nan)
    for column, station in enumerate(download.stations.to_dict("records")):
        best, found = 0.0, "no public record"
        for archive, code in public_ids(station, download.order).items():
            if not re.fullmatch(r"[A-Z0-9][A-Z0-9-]{10}", code):
                raise InputError(
                    f"the {archive}_id of station {station['id']} is '{code}'. It should have 11 "
                    "characters, as in IRM00040821 (GHCN-Daily) or 40821099999 (GSOD)."
                )
            if best < ENOUGH and (files := files_of(archive, code, station["name"], download)):
                series = read(files, code, download).reindex(days)
                if (share := series.notna().mean()) > best:
                    values[:, column], best = series, share
                    found = f"{share:.0%} of the days, from {archive.upper()} {code}"
        tell(f"{station['name']}, {years[0]}-{years[-1]}: {found}.")
    if np.isnan(values).all():
        raise download.cache.nothing_found(
            f"NOAA has no {variable} for these stations in {years[0]}-{years[-1]}. Check their "
            "ids, `period` and `urls`, or give `observed` a `path` of your own."
        )
    coords = {"time": days, "station": download.stations["id"].tolist()}
    units = {"units": VARIABLES[variable].units}
    save_field(xr.DataArray(values, coords, ("time", "station"), variable, units), path)


def files_of(archive: str, code: str, name: str, download: Download) -> list[str]:
    service, years = download.service(archive), download.years

    def piece(file: str, last_year: int, mark: dict[str, str]) -> Path | None:
        make = partial(fetch, service, f"{service.url}/{file}")
        request = {"file": file} | mark | unfinished(last_year)
        return download.cache.piece(service, request, file[-3:], make, f"{name}, {file}")

    if archive == "gsod":
        pieces = [piece(f"{year}/{code}.csv", year, {}) for year in years]
        return [str(each) for each in pieces if each]
    # The one file of a station grows, so a copy serves only the years that were asked of it.
    record = piece(f"{code}.dly", years[-1], {"through": str(years[-1])})
    element = ELEMENTS[download.order["variable"]].encode()
    return [str(record)] if record and element in record.read_bytes() else []


def fetch(service: Service, url: str, draft: Path) -> str:
    service.save(url, draft)
    text = draft.read_text("utf-8", errors="replace")
    first = text.partition("\n")[0].strip()
    if not (is_ghcn(first) or is_gsod(first)) or not text.endswith("\n"):
        raise Transient("the reply was cut off, or no station record")
    return url


def read(files: list[str], code: str, download: Download) -> pd.Series:
    order = download.order
    spec = cast(Input, {k: v for k, v in order.items() if k in ("gsod_flags", "trace")})
    spec["files"] = files
    station = pd.DataFrame({"id": [code], "name": code, "lon": np.nan, "lat": np.nan})
    array = read_tabular(Request(spec, order["variable"], station))
    return pd.Series(array.values[:, 0], array["time"].values)
