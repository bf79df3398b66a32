"""Daily CMIP6 output from Pangeo's zarr stores.

A chunk of a store spans the globe, so all of it passes over the network. The cache keeps the
region, a year to a piece.
"""

import io
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from biasflow.errors import InputError, unknown
from biasflow.inputs.sources import fields
from biasflow.inputs.sources.download import Download
from biasflow.inputs.sources.extras import optional
from biasflow.inputs.sources.web import Absent, Service, Transient
from biasflow.series.dates import Dates

CATALOGUE = "pangeo-cmip6.csv"
COLUMNS = {
    "model": "source_id",
    "experiment": "experiment_id",
    "variant": "member_id",
    "variable": "variable_id",
}


def write(path: Path, download: Download) -> None:
    order, service = download.order, download.service("pangeo")
    variable = fields.variable_and_level(order["field"])[0]
    run = {key: order[key] for key in ("model", "experiment", "variant")} | {"variable": variable}
    region, what = download.region(fields.COARSEST_DEGREES), " ".join(run.values())

    @cache
    def opened() -> tuple[str, xr.DataArray, Any]:
        optional("zarr", service.title)
        url = store_url(run, service, download)
        store = remote_store(url, service)
        dataset = xr.open_zarr(
            store, chunks=None, consolidated=True, zarr_format=2, decode_times=fields.ANY_CALENDAR
        )
        return url, fields.cut(dataset, variable, region), store

    def make(year: int, draft: Path) -> str:
        url, field, store = opened()
        days = np.flatnonzero(Dates.from_time(field["time"].values).year == year)
        if not days.size:
            raise Absent(url)
        try:
            values = field.isel(time=slice(days[0], days[-1] + 1)).load()
        except InputError:
            raise
        except (RuntimeError, ValueError):
            store.read.cache_clear()
            raise Transient("a chunk could not be unpacked") from None
        fields.save_field(values, draft)
        return url

    pieces = [
        download.cache.piece(
            service,
            run | {"region": region, "year": year},
            "nc",
            partial(make, year),
            f"{what} {year} ({number} of {len(download.years)})",
        )
        for number, year in enumerate(download.years, 1)
    ]
    fields.join(pieces, path, download, what)


def store_url(run: dict[str, str], service: Service, download: Download) -> str:
    """Of several stores, the latest version on the first grid by name, which is the native one."""

    def make(draft: Path) -> str:
        service.save(f"{service.url}/{CATALOGUE}", draft)
        content = draft.read_bytes()
        if b"zstore" not in content[:1000] or not content.endswith(b"\n"):
            raise Transient("the catalogue was incomplete")
        days = (line for line in io.BytesIO(content) if b",day," in line or b",zstore," in line)
        draft.write_bytes(b"".join(days))
        return f"{service.url}/{CATALOGUE}"

    request = {"catalogue": CATALOGUE, "table_id": "day"}
    catalogue = download.cache.piece(service, request, "csv", make, "the catalogue")
    if not catalogue:
        raise download.cache.nothing_found(f"{service.title} has no {CATALOGUE}. Check `urls`.")
    download.cache.used.pop(catalogue.with_suffix(".json"))  # a rerun does not open it
    rows = pd.read_csv(catalogue, dtype=str).query("table_id == 'day'")
    for key, column in COLUMNS.items():
        if run[key] not in rows[column].values:
            wrong = unknown(key, run[key], rows[column].unique())
            raise InputError(f"{service.title}, daily output of {run['model']}: {wrong}")
        rows = rows[rows[column] == run[key]]
    store = rows.sort_values(["grid_label", "version"], ascending=[True, False])["zstore"].iloc[0]
    return f"{service.url}/{store.split('/', 3)[3].strip('/')}"  # after gs://<bucket>/


def remote_store(url: str, service: Service) -> Any:
    """A zarr store read by plain HTTP, so that no cloud credentials are ever looked for."""
    from zarr.storage import MemoryStore

    class Store(MemoryStore):
        @staticmethod
        @lru_cache(maxsize=2)  # a chunk often runs on into the next year
        def read(key: str) -> bytes:
            try:
                return service.patiently(lambda: service.get(f"{url}/{key}", sized=True))
            except Absent:  # zarr would fill the chunk with gaps, and say nothing
                raise InputError(f"{service.title} lacks {key} in its store. Try later.") from None

        async def get(self, key: str, prototype: Any = None, byte_range: Any = None) -> Any:
            return prototype.buffer.from_bytes(self.read(key))

    return Store(read_only=True)
