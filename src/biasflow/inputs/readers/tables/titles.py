"""What the rows above a table, and the names of its sheet and file, say about it."""

import re

from biasflow.inputs.readers.tables.calendars import SPAN, span_start
from biasflow.inputs.readers.tables.files import stem
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.spelling import ARABIC_LETTERS, plain
from biasflow.inputs.readers.tables.words import is_nameless, shortened

STATION = re.compile(
    r"\b(?:station|staid|gauge|site|ایستگاه|code|کد)\b(?: (?:name|id|code|no|ایستگاه)\b)?[ :=|.]*"
    r"([^|:=,،;()]+?)(?= *(?:$|[|,،;()]| - |\b(?:code|water|year|کد|سال)\b|\S+ ?[:=]))",
    re.IGNORECASE,
)
# Numbers that may look like years.
NOT_YEARS = re.compile(
    r"\b(?:elev\w*|alt\w*|height|code|id|ارتفاع|کد)\b[^\d]{0,25}[\d.-]+"
    r"|\d+[-/.]\d+[-/.]\d+|\d+\.\d+|\d+ ?(?:m|mm|متر)\b",
    re.IGNORECASE,
)


def title_of(cells: list[str]) -> str:
    return " | ".join(filter(None, cells))[:1000].translate(ARABIC_LETTERS)


def stations_in(titles: list[str], variable: str) -> tuple[str, ...]:
    """What follows a word such as "Station:"."""
    found = [name for title in titles for name in STATION.findall(title)]
    return tuple(label for name in found for label in shortened(name, variable))


def context_of(sheet: Sheet, titles: list[str], variable: str) -> tuple[str, ...]:
    """What may name the station of a sheet with one series, the surest first.

    The file's name does not speak for a sheet that has a name of its own among others.
    """
    own = [sheet.name, *([plain(stem(sheet.file))] if sheet.named_by_file else [])]
    names = [*(own[::-1] if is_nameless(sheet.name) else own), *titles]
    labels = (label for name in names for label in shortened(name, variable))
    return (*stations_in(titles, variable), *labels)


def years_in(texts: list[str]) -> set[tuple[str, bool]]:
    """The years named, each with whether it starts a span such as 1380-81. Spans come first."""
    text = NOT_YEARS.sub("", " | ".join(texts))
    spans = {start for pair in SPAN.findall(text) if (start := span_start(*pair))}
    whole = {(start, True) for start in spans if len(start) == 4}
    single = {(year, False) for year in re.findall(r"(?<!\d)(?:1[2-489]|2[01])\d\d(?!\d)", text)}
    return whole or single or {(start, True) for start in spans}
