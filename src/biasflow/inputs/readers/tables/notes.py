"""What the lines above a table say about its values: their units, scale and codes."""

import re
from dataclasses import replace
from typing import cast

from biasflow.errors import InputError
from biasflow.inputs.readers import Request
from biasflow.inputs.readers.tables.numbers import own_codes
from biasflow.inputs.readers.tables.sheet import Sheet
from biasflow.inputs.readers.tables.spelling import tokens
from biasflow.inputs.readers.tables.words import BRACKETED, has_other_meaning, variables_mentioned
from biasflow.inputs.readers.units import unit_of
from biasflow.study import Input

GAP = r"(?:missing|no[ _-]?data|fill[ _]?value|fehlwert|manquant|faltante|sin dato|مفقود)"
# Only a number that looks like a code, so that "missing days: 12" states none.
CODE = r"(?<![\w.-])(-\d+(?:\.\d+)?|(?:9{2,}|8{3,}|7{3,})(?:\.\d+)?)(?![\w%-]|\.\d| ?(?:%|days))"
GAP_CODE = re.compile(rf"{GAP}\D{{0,120}}?{CODE}|{CODE}[^\d,;()]{{1,25}}{GAP}", re.IGNORECASE)
TRACE_CODE = re.compile(r"(-\d+) (?:for|voor|=) ?(?:<|trace)", re.IGNORECASE)
AFTER_UNITS = re.compile(r"(?:\bunits?|واحد)(?: are| is)?[\s:=,;|]+([^,;|()\t]+)", re.IGNORECASE)
AFTER_IN = re.compile(r"(?=(?:\b(?:in|en|em)|بر ?حسب) ((?:&#?\w+;|0,|[^,;|()\t])+))", re.IGNORECASE)

# A scale that is stated in some other way, and lines whose 0.1 mm is no scale.
SCALE = re.compile(
    r"tenths|hundredths|scal(e|ing)[ _]factor|(divided?|multipl\w+|scaled) by|\bin 0[.,]0?1\b",
    re.IGNORECASE,
)
NO_SCALE = re.compile(
    r"resolution|precision|accura|increment|steps|nearest|threshold", re.IGNORECASE
)


class Notes:
    """Comments and titles. `names` are those of the table's columns and variables."""

    def __init__(self, sheet: Sheet, titles: list[int], names: list[str]) -> None:
        between = sheet.separator or " "
        rows = (between.join(filter(None, sheet.row(position))) for position in titles)
        self.place = sheet.place
        self.lines = [line[:500] for line in (*sheet.comments, *rows)]
        # A line of a legend begins with what it is about, as in "17-21 TG : mean temperature".
        known, self.legend, self.general = set(names), {}, []
        for line in self.lines:
            first = re.match(r"[\W\d]*(\w+)", line)
            if first and first[1] in known:
                self.legend[first[1]] = line
            elif not NO_SCALE.search(line):
                self.general.append(line)
        self.codes = ["".join(pair) for line in self.lines for pair in GAP_CODE.findall(line)]

    def units(self, name: str, variable: str) -> str | None:
        """From the legend of `name`, else from the lines on units or on the variable."""
        if own := units_in(self.legend.get(name, ""), variable):
            # NASA POWER gives the monthly sum the units of the daily values.
            return own[0].removesuffix("/day") if "sum" in tokens(name) else own[0]
        found = [
            units
            for line in self.general
            if AFTER_UNITS.search(line)
            or variable in variables_mentioned(line)
            or is_of_scale(line, variable)
            for units in units_in(line, variable)
        ]
        return found[0] if len(set(map(unit_of, found))) == 1 else None

    def applied(self, request: Request, name: str, units: str | None) -> Request:
        """The request by which to read the cells: with the codes and scale that are stated."""
        stated: dict[str, object] = {"missing": own_codes(request) + self.codes}
        if trace := TRACE_CODE.search(self.legend.get(name, "")):
            stated["trace_code"] = float(trace[1])
        theirs, ours = (
            unit.scale if (unit := unit_of(text)) else 1
            for text in (units or "", request.spec.get("units", ""))
        )
        scale = min(theirs, ours)
        if "factor" not in request.spec:
            stated["scaled"] = theirs != 1 == ours
            own = [self.legend[name]] if name in self.legend else self.general
            if scale == 1 and (lines := [s for s in own if is_of_scale(s, request.variable)]):
                raise InputError(
                    f"{self.place} says '{lines[0][:100]}'. Set `factor` to the number by which "
                    "its values must be multiplied, or to 1."
                )
        return replace(request, spec=cast(Input, {"factor": scale} | request.spec | stated))


def is_of_scale(line: str, variable: str) -> bool:
    """Whether a line states a scale, and is not about something else."""
    if not SCALE.search(line):
        return False
    about = variables_mentioned(line)
    return variable in about if about else not has_other_meaning(line)


def units_in(line: str, variable: str) -> list[str]:
    """Those in brackets, or after "in" or "units". Metres are a height unless called units."""
    called = AFTER_UNITS.findall(line)
    listed = re.findall(r", (inches|mm|millimet\w+|degrees \w+)\b", line)
    found = []
    for phrase in (*called, *BRACKETED.findall(line), *AFTER_IN.findall(line), *listed):
        words = re.sub(r"^in (?=\S)", "", phrase).split()[:5]
        starts = (" ".join(words[:count]).rstrip(".:") for count in range(len(words), 0, -1))
        text = next(filter(unit_of, starts), "")
        unit = unit_of(text)
        whole = len(text) > 2 or text == "mm" or len(words) == 1
        if unit and whole and unit.suits(variable):
            found += [text] if unit.base != "m" or phrase in called else []
    return found
