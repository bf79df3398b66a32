"""Finding CFSv2's rain files in NCEI's object store, whose folders have been renamed before."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from xml.etree import ElementTree

from biasflow.errors import InputError, listed
from biasflow.inputs.sources.web import Absent, Service, Transient

NINE_MONTH_SERIES = re.compile(r"(?=.*time.?series).*9.?mon", re.IGNORECASE)


@dataclass
class Archive:
    service: Service
    listings: dict[str, list[str]] = field(default_factory=dict)

    @cached_property
    def folders(self) -> list[str]:
        """Those of the nine-month time series, at the top or one level down."""
        top = [name for name in self.listing("") if name.endswith("/")]
        found = [
            folder
            for name in top
            for folder in ([name] if NINE_MONTH_SERIES.search(name) else self.listing(name))
            if folder.endswith("/") and NINE_MONTH_SERIES.search(folder)
        ]
        if not found:
            raise InputError(
                f"{self.service.title} has no folder of nine-month time series among "
                f"{listed(top) or 'none'}. Check `urls`, or fetch the GRIB files yourself and "
                "give their `path`."
            )
        return found

    def key_of(self, start: str) -> str | None:
        """The file of a start (YYYYMMDDHH), from the first folder that has it."""
        return next((key for folder in self.folders for key in self.keys(folder, start)), None)

    def keys(self, folder: str, start: str) -> Iterator[str]:
        """Below the top, a folder may be named for the variable, the year, month or day."""
        for key in self.listing(folder):
            name = key.removeprefix(folder)
            if name == f"prate.{start}.time.grb2":
                yield key
            elif name == "prate/" or (name.endswith("/") and start.startswith(name[:-1])):
                yield from self.keys(key, start)

    def listing(self, folder: str) -> list[str]:
        """The keys of a folder's files, and of its folders, which end in a slash."""
        if folder not in self.listings:
            query, names = {"list-type": "2", "delimiter": "/", "prefix": folder}, []
            while True:
                page = self.service.patiently(partial(self.page, query))
                for place in ("{*}Contents/{*}Key", "{*}CommonPrefixes/{*}Prefix"):
                    names += [entry.text or "" for entry in page.iterfind(place)]
                if page.findtext("{*}IsTruncated") != "true":
                    break
                query["continuation-token"] = page.findtext("{*}NextContinuationToken", "")
            self.listings[folder] = names
        return self.listings[folder]

    def page(self, query: dict[str, str]) -> ElementTree.Element:
        try:
            return ElementTree.fromstring(self.service.get(f"{self.service.url}/", query))
        except ElementTree.ParseError:
            raise Transient("the listing was cut off") from None
        except Absent:
            raise InputError(f"{self.service.title} has no listing. Check `urls`.") from None
