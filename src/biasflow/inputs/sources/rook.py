"""Rook, the service that cuts the Climate Data Store's CMIP runs to a region and a period.

It speaks WPS 1.0: a job's status leads to a Metalink list of NetCDF files. It needs no account.
"""

import time
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import xarray as xr

from biasflow.errors import InputError
from biasflow.inputs.sources import fields
from biasflow.inputs.sources.download import Download
from biasflow.inputs.sources.region import Region
from biasflow.inputs.sources.web import Absent, Service, Transient
from biasflow.study.download_requests import rook_dataset

SECONDS_BETWEEN_LOOKS, MOST_LOOKS = 5, 720


def written(path: Path, download: Download, region: Region) -> bool:
    """Whether the order came from Rook. If not, its source takes the heavier route."""
    if not (dataset := rook_dataset(download.order)):
        return False
    service, years = download.service("rook"), [download.years[0], download.years[-1]]
    variable = fields.variable_and_level(download.order["field"])[0]
    request = {"dataset": dataset, "region": region, "years": years}
    make = partial(fetch, service, dataset, variable, region, years)
    try:
        piece = download.cache.piece(service, request, "nc", make, dataset)
        why = f"{service.title} does not have {dataset} for {years[0]}-{years[1]}."
    except InputError as error:
        piece, why = None, str(error).partition(". ")[0] + "."
    if piece:
        fields.join([piece], path, download, dataset)
    else:
        download.warn(f"{why} Whole fields are downloaded instead, which are far larger.")
    return bool(piece)


def fetch(
    service: Service, dataset: str, variable: str, region: Region, years: list[int], draft: Path
) -> str:
    first, last = f"{years[0]}-01-01", f"{years[1]}-12-31"
    parts = []
    for url in subset(service, dataset, region, f"{first}/{last}T23:59:59"):
        service.save(url, file := draft.with_name("subset.nc"))
        parts.append(fields.cut_file(file, variable, region))
    field = xr.concat(parts, "time", join="override").sortby("time")
    field = field.sel(time=slice(str(years[0]), str(years[1])))  # it may send whole files
    if not (fields.holds_days(field, first, last) and field.size):
        raise Absent(dataset)
    fields.save_field(field, draft)
    return service.url


def subset(service: Service, dataset: str, region: Region, period: str) -> list[str]:
    """Run a job, and give the addresses of its files."""
    area = f"{region.west},{region.south},{region.east},{region.north}"
    query = {"service": "WPS", "version": "1.0.0", "request": "Execute", "identifier": "subset"}
    query |= {"DataInputs": f"collection={dataset};time={period};area={area}"}
    query |= {"storeExecuteResponse": "true", "status": "true"}
    status = document(service, service.url, query)
    place = status.get("statusLocation", "")
    for _ in range(MOST_LOOKS):
        if (fault := status.findtext(".//{*}ExceptionText")) is not None:
            raise InputError(f"{service.title} refused the job: {' '.join(fault.split())[:300]}")
        if status.find(".//{*}ProcessSucceeded") is not None:
            return files_of(service, status)
        if not place:
            raise Transient("the reply named no job")
        time.sleep(SECONDS_BETWEEN_LOOKS)
        status = service.patiently(partial(document, service, place))
    raise InputError(f"{service.title} did not finish the job in an hour")


def files_of(service: Service, status: ElementTree.Element) -> list[str]:
    for output in status.iterfind(".//{*}ProcessOutputs/{*}Output"):
        link = output.find("{*}Reference")
        if output.findtext("{*}Identifier") == "output" and link is not None:
            url = next((text for key, text in link.items() if key.endswith("href")), "")
            if urls := [each.text for each in document(service, url).iterfind(".//{*}metaurl")]:
                return [str(each).strip() for each in urls]
    raise Transient("the job listed no files")


def document(
    service: Service, url: str, query: dict[str, str] | None = None
) -> ElementTree.Element:
    try:
        return ElementTree.fromstring(service.get(url, query))
    except ElementTree.ParseError:
        raise Transient("the reply could not be read as XML") from None
