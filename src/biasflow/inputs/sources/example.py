"""Small real data sets, from their publishers' repositories by commit and checksum.

The cache keeps each file as it was published. Here it is only put into NetCDF.
"""

import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rdata
import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.sources.cache import checksum
from biasflow.inputs.sources.download import Download
from biasflow.inputs.sources.fields import ANY_CALENDAR, save_field
from biasflow.inputs.sources.web import Service, public
from biasflow.study.examples import data_sets

Entry = dict[str, Any]  # a set of config/examples/sets.yaml, with the keys of one of its files


def write(path: Path, download: Download) -> None:
    name = download.order["field"]
    entry = entry_of(download.order["set"], name)
    if "made_of" in entry:  # as ISIMIP gives the extremes: the mean, the range, and its share below
        mean, spread, below = (published(each, download) for each in entry["made_of"])
        array = mean + spread * ((name == "tasmax") - below)
    else:
        array = published(name, download)
    save_field(array.rename(name).assign_attrs(units=entry["units"]), path)


def published(name: str, download: Download) -> xr.DataArray:
    entry, service = entry_of(download.order["set"], name), download.service("github")
    request = {key: entry[key] for key in ("repository", "commit", "path", "sha256")}
    ending, make = Path(entry["path"]).suffix[1:], partial(fetch, service, entry)
    file = download.cache.piece(service, request, ending, make, entry["path"])
    if not file:
        raise download.cache.nothing_found(
            f"there is no {public(address(service, entry))}. Its publisher may have removed it; "
            "if you know a copy, set `urls: {github: ...}`."
        )
    return LAYOUTS[entry["layout"]](file, entry | {"name": name})


def entry_of(data_set: str, field: str) -> Entry:
    return data_sets()[data_set] | data_sets()[data_set]["files"][field]


def address(service: Service, entry: Entry) -> str:
    return f"{service.url}/{entry['repository']}/{entry['commit']}/{entry['path']}"


def fetch(service: Service, entry: Entry, draft: Path) -> str:
    service.save(url := address(service, entry), draft)
    if checksum(draft) != entry["sha256"]:
        draft.unlink()
        raise InputError(
            f"{public(url)} does not have the checksum of the published file, and was not kept. "
            "Check `urls` and any proxy, then run the same command again."
        )
    return url


def r_object(file: Path) -> Any:
    with warnings.catch_warnings(action="ignore"):  # of R classes that it gives as plain arrays
        (content,) = rdata.read_rda(file).values()
    return content


def climate4r(file: Path, entry: Entry) -> xr.DataArray:
    """Stations, or a grid with or without members, as the climate4R packages hold them."""
    content = r_object(file)
    values = np.ma.filled(content["Data"], np.nan)
    time = pd.to_datetime([stamp[:10] for stamp in content["Dates"]["start"]])
    if "Metadata" in content:
        coords = {"time": time, "station": content["Metadata"]["station_id"]}
    else:
        members = {"member": np.arange(len(values)) + 1} if values.ndim == 4 else {}
        places = {"lat": content["xyCoords"]["y"], "lon": content["xyCoords"]["x"]}
        coords = members | {"time": time} | places
    return xr.DataArray(values, coords, tuple(coords))


def r_table(file: Path, entry: Entry) -> xr.DataArray:
    """A row for each date at one station. `columns` matches the gauge's, or the members'."""
    table = r_object(file)[entry["table"]] if "table" in entry else r_object(file)
    time = pd.to_datetime(table.iloc[:, 0].to_numpy(), unit="D")
    values = table.filter(regex=f"^({entry['columns']})$").to_numpy(float)
    coords = {"time": time, "station": [entry["station"]], "member": np.arange(values.shape[1]) + 1}
    array = xr.DataArray(values[:, None], coords, tuple(coords))
    return array.isel(member=0, drop=True) if values.shape[1] == 1 else array


def locations(file: Path, entry: Entry) -> xr.DataArray:
    """NetCDF with named places, of which one is taken."""
    with xr.open_dataset(file, engine="netcdf4", decode_times=ANY_CALENDAR) as data:
        array = data[entry["name"]].sel(location=[entry["station"]]).reset_coords(drop=True)
        return array.rename(location="station").transpose("time", ...).load()


def cells(file: Path, entry: Entry) -> xr.DataArray:
    """NetCDF of a small grid."""
    with xr.open_dataset(file, engine="netcdf4") as data:
        return data[entry["name"]].reset_coords(drop=True).transpose("time", ...).load()


def long_table(file: Path, entry: Entry) -> xr.DataArray:
    """CSV with a row for each station and month."""
    station, value = entry["columns"]
    rows = pd.read_csv(file, dtype={station: str}, parse_dates=["date"])
    table = rows.pivot(index="date", columns=station, values=value)
    coords = {"time": table.index.to_numpy(), "station": table.columns.tolist()}
    return xr.DataArray(table.to_numpy(), coords, tuple(coords))


LAYOUTS = {layout.__name__: layout for layout in (climate4r, r_table, locations, cells, long_table)}
