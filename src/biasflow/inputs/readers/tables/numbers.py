"""From cells to numbers: decimal marks, codes for gaps, and traces."""

import re

import numpy as np

from biasflow.inputs.readers import Request
from biasflow.inputs.readers.tables.sheet import Sheet, distinct
from biasflow.inputs.readers.tables.spelling import key, keys
from biasflow.series.dates import Integers, Mask
from biasflow.series.record import Floats

BLANKS = ("", "-", "--", "---", "—", "ـ", "_")
GAP_SIGNS = re.compile(r"[*?.]+|/+|#(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)")
GAP_WORDS = keys("na nan null none nd m missing no_data مفقود نامشخص فاقد_آمار")
GAP_CODES = (
    -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999, 999.9, 9999, 9999.9, 99999,
)  # fmt: skip
FILL_VALUES_FROM = 1e19
TRACE_WORDS = keys("t tr trace ip ناچیز جزئی جزیی أثر")
# The slash is the decimal mark of Persian handwriting.
PLAIN = re.compile(r"[-+]?(\d+([.,/]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")


def is_number(text: str) -> bool:
    return bool(PLAIN.fullmatch(text) or GROUPED.fullmatch(text))


def is_gap(text: str) -> bool:
    return text in BLANKS or bool(GAP_SIGNS.fullmatch(text)) or key(text) in GAP_WORDS


def is_trace(text: str) -> bool:
    return key(text) in TRACE_WORDS or bool(re.fullmatch(r"< ?0?[.,/](1|0\d+)", text))


def number(text: str, sheet: Sheet, decimal: str | None = None) -> float:
    """A cell's number. Where 1,234 can be read in two ways, the sheet's other numbers decide."""
    if either := EITHER.fullmatch(text):
        decimal = decimal or decimal_mark(sheet, either[1])
        if decimal is None:
            raise ValueError(
                f"the '{either[1]}' in '{text}' may mark decimals or thousands. "
                "Set `decimal` to the file's decimal mark, or write the number plainly."
            )
        return float(text.replace(either[1], "." if either[1] == decimal else ""))
    if grouped := GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    if PLAIN.fullmatch(text) and np.isfinite(value := float(re.sub("[,/]", ".", text))):
        return value
    raise ValueError(f"'{text[:40]}' is not a number. Correct it, or list it under `missing`.")


def decimal_mark(sheet: Sheet, seen: str) -> str | None:
    if seen == "." and not (sheet.separator and "," in sheet.marks):
        return "."
    return min(sheet.marks) if len(sheet.marks) == 1 else None


def read_values(sheet: Sheet, rows: Integers, columns: Integers | int, request: Request) -> Floats:
    """The values of `sheet.cells[rows, columns]`, with NaN for gaps."""
    spec, codes = request.spec, own_codes(request)
    texts, which = distinct(sheet.cells[rows, columns])
    meanings = quickly(texts, sheet, spec.get("decimal"))
    if meanings is None:
        meanings = np.empty(len(texts))
        for code, text in enumerate(texts):
            try:
                meanings[code] = np.nan if text in codes else meaning(text, sheet, request)
            except ValueError as error:
                raise sheet.fault(rows[(which == code).argmax()], str(error)) from None
    values, blank = meanings[which], np.isnan(meanings)
    blank[blank] = [texts[at] in BLANKS and texts[at] not in codes for at in np.flatnonzero(blank)]
    blank = blank[which]
    if in_tenths(request) and not codes and set(values[np.abs(values + 99) <= 10]) == {-99}:
        raise sheet.fault(
            rows[(values == -99).argmax()],
            "with this `factor`, -99 may be a frost or a gap. Set `missing` to the file's code.",
        )
    if request.traits.dry_days and "trace_code" in spec:
        values[values == spec["trace_code"]] = spec.get("trace", 0.0)
    values[np.isin(values, gap_codes(request)) | (np.abs(values) >= FILL_VALUES_FROM)] = np.nan
    if (
        spec.get("scaled")
        and (fractions := values % 1 > 0).sum() > 0.1 * (np.abs(values) > 0).sum()
    ):
        raise sheet.fault(
            rows[fractions.argmax()],
            f"the file speaks of units of {spec['factor']:g}, but its values have decimals. Set "
            f"`factor` to {spec['factor']:g} if they are in such units, else to 1.",
        )
    if request.traits.dry_days and spec.get("blank") == "dry":
        values[blank] = 0
    elif request.traits.dry_days and "blank" not in spec and only_wet_days(values, blank):
        raise sheet.fault(
            rows[blank.argmax()],
            "most cells of this series are blank and none is 0, so blanks may be dry days. "
            "Set `blank` to dry or missing.",
        )
    return values


def quickly(texts: list[str], sheet: Sheet, decimal: str | None) -> Floats | None:
    """The numbers, if all cells are plain ones or empty."""
    joined = "".join(texts)
    commas = decimal == "," or (decimal is None and "," in sheet.marks)
    if (
        "_" in joined
        or ("." if commas else ",") in joined
        or ("," in joined and "." in sheet.marks)
    ):
        return None
    try:
        values = np.array([float(text.replace(",", ".") or "nan") for text in texts])
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def meaning(text: str, sheet: Sheet, request: Request) -> float:
    if is_number(text.rstrip("*#")):  # marks of an estimate
        text = text.rstrip("*#")
    else:
        if is_gap(text):
            return np.nan
        if request.traits.dry_days and is_trace(text):
            return request.spec.get("trace", 0.0)
    return number(text, sheet, request.spec.get("decimal"))


def own_codes(request: Request) -> list[str]:
    given = request.spec.get("missing", [])
    return [str(code).strip() for code in (given if isinstance(given, list) else [given])]


def in_tenths(request: Request) -> bool:
    return not request.traits.dry_days and request.spec.get("factor", 1) < 1


def gap_codes(request: Request) -> list[float]:
    """The numbers that stand for a gap. In tenths of a degree, -99 is a temperature."""
    usual = [code for code in GAP_CODES if code != -99 or not in_tenths(request)]
    return usual + own_numbers(request)


def own_numbers(request: Request) -> list[float]:
    return [float(re.sub("[,/]", ".", c)) for c in own_codes(request) if PLAIN.fullmatch(c)]


def only_wet_days(values: Floats, blank: Mask) -> bool:
    """Whether rain seems to be written down only when it fell: many spells, blanks between."""
    spells = np.count_nonzero(blank[:-1] & (values[1:] > 0))
    return bool(spells >= 10 and blank.mean() > 0.5 and not (values == 0).any())
