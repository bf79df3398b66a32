"""Daily CMIP5 output from Rook, or else an ESGF search and whole files, cut here to the region."""

import json
import re
from functools import cache, partial
from pathlib import Path
from typing import Any

from requests import RequestException

from biasflow.errors import InputError
from biasflow.inputs.sources import fields, rook
from biasflow.inputs.sources.cache import checksum
from biasflow.inputs.sources.download import Download
from biasflow.inputs.sources.web import Absent, Service, Transient, tell

PAGE = 200
SPAN = re.compile(r"_(\d{8})-(\d{8})\.nc$")
# The models that the index spells unlike their files.
IN_THE_INDEX = {
    "ACCESS1-0": "ACCESS1.0",
    "ACCESS1-3": "ACCESS1.3",
    "bcc-csm1-1": "BCC-CSM1.1",
    "bcc-csm1-1-m": "BCC-CSM1.1(m)",
    "CESM1-BGC": "CESM1(BGC)",
    "CESM1-CAM5": "CESM1(CAM5)",
    "CESM1-CAM5-1-FV2": "CESM1(CAM5.1,FV2)",
    "CESM1-FASTCHEM": "CESM1(FASTCHEM)",
    "CESM1-WACCM": "CESM1(WACCM)",
    "fio-esm": "FIO-ESM",
    "GFDL-CM2p1": "GFDL-CM2.1",
    "MRI-AGCM3-2H": "MRI-AGCM3.2H",
    "MRI-AGCM3-2S": "MRI-AGCM3.2S",
    "CSIRO-Mk3-6-0": "CSIRO-Mk3.6.0",
    "inmcm4": "INM-CM4",
}
Copy = dict[str, Any]  # what the index says of one copy of a file


def write(path: Path, download: Download) -> None:
    order, service = download.order, download.service("esgf")
    variable = fields.variable_and_level(order["field"])[0]
    facets = {
        "project": "CMIP5",
        "time_frequency": "day",
        "cmor_table": "day",
        "model": order["model"],
        "experiment": order["experiment"],
        "ensemble": order["variant"],
        "variable": variable,
    }
    what = f"{order['model']} {order['experiment']} {order['variant']} {variable}"
    region = download.region(fields.COARSEST_DEGREES)
    # Only the files' names are kept. Their addresses are looked up when they are needed.
    copies = cache(lambda: search_any(service, facets))

    def make_list(draft: Path) -> str:
        if not copies():
            raise Absent(what)
        draft.write_text("\n".join(sorted({copy["title"] for copy in copies()})), "utf-8")
        return service.url

    def make(name: str, draft: Path) -> str:
        whole = draft.with_name("globe.nc")
        url = from_any([copy for copy in copies() if copy["title"] == name], service, whole)
        fields.save_field(fields.cut_file(whole, variable, region), draft)
        return url

    if not download.cache.holds(service, facets, "txt") and rook.written(path, download, region):
        return
    listing = download.cache.piece(service, facets, "txt", make_list, f"searching for {what}")
    if not listing:
        raise download.cache.nothing_found(
            f"{service.title} lists no daily {what}. Check `model`, `experiment` and `variant`, "
            "or set `urls: {esgf: ...}` to another index."
        )
    names = covering(listing.read_text("utf-8").split(), download.years)
    pieces = [
        download.cache.piece(
            service,
            {"file": name, "region": region},
            "nc",
            partial(make, name),
            f"{name} ({number} of {len(names)})",
        )
        for number, name in enumerate(names, 1)
    ]
    fields.join(pieces, path, download, what)


def search_any(service: Service, facets: dict[str, str]) -> list[Copy]:
    """Ask each index until one has files, by either spelling of the model."""
    try:
        found = search(service, facets)
        if not found and facets["model"] in IN_THE_INDEX:
            found = search(service, facets | {"model": IN_THE_INDEX[facets["model"]]})
        if found or not service.spares:
            return found
    except InputError:
        if not service.spares:
            raise
    tell(f"{service.title} gave no files; asking the index at {service.spares[0]}.")
    return search_any(service.spare, facets)


def search(service: Service, facets: dict[str, str]) -> list[Copy]:
    query = facets | {"format": "application/solr+json", "type": "File", "latest": "true"}
    found: list[Copy] = []

    def page() -> tuple[list[Copy], int]:
        try:
            reply = service.get(service.url, query | {"limit": PAGE, "offset": len(found)})
        except Absent:
            raise InputError(f"{service.title} has no search there. Check `urls`.") from None
        try:
            answer = json.loads(reply)["response"]
            copies, total = answer["docs"], answer["numFound"]
        except (ValueError, KeyError, TypeError):
            raise Transient("the reply was no search result") from None
        if not copies and len(found) < total:
            raise Transient("a page of the search was empty")
        return copies, total

    total = 1
    while len(found) < total:
        copies, total = service.patiently(page)
        found += copies
    # In CMIP5 the facet names all variables of a data set, and not the one in the file.
    start = f"{facets['variable']}_day_"
    return [
        copy for copy in found if copy["title"].startswith(start) and SPAN.search(copy["title"])
    ]


def covering(names: list[str], years: range) -> list[str]:
    """The files to fetch. Where the years of one are all in another, only one is taken."""
    spans = {name: (int(at[1]), int(at[2])) for name in names if (at := SPAN.search(name))}
    chosen: dict[str, tuple[int, int]] = {}
    for name, (first, last) in sorted(spans.items(), key=lambda item: item[1][1] - item[1][0]):
        first, last = max(first, years[0] * 10000 + 101), min(last, years[-1] * 10000 + 1231)
        if first <= last and not any(at[0] <= first and last <= at[1] for at in chosen.values()):
            chosen = {other: at for other, at in chosen.items() if at[0] < first or at[1] > last}
            chosen[name] = first, last
    return sorted(chosen)


def addresses(copy: Copy) -> list[str]:
    return [entry.split("|")[0] for entry in copy["url"] if entry.endswith("|HTTPServer")]


def from_any(copies: list[Copy], service: Service, path: Path) -> str:
    """Try each data node that has the file, since many are down at any time."""
    fault, refusal = None, None
    for copy in copies:
        for url in addresses(copy):
            try:
                service.save(url, path, copy.get("size"))
                kind, wanted = (
                    copy.get(key, [""])[0].lower() for key in ("checksum_type", "checksum")
                )
                if kind in ("md5", "sha256") and checksum(path, kind) != wanted:
                    raise Transient("the file's checksum was wrong")
                return url
            except (Transient, RequestException) as error:
                fault = error
            except InputError as error:
                refusal = InputError(
                    f"{error} If the node wants an ESGF login, fetch the file yourself and give "
                    "its `path`."
                )
            except Absent:
                continue
    raise fault or refusal or Transient("no data node offers the file")
