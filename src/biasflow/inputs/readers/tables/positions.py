"""Longitudes and latitudes, in decimal degrees or in degrees, minutes and seconds."""

import re

import numpy as np

from biasflow.inputs.readers.tables.numbers import is_gap
from biasflow.inputs.readers.tables.spelling import keys, tokens

RANGES = {"lon": (-180, 360), "lat": (-90, 90)}
NAMES = {"lon": "longitude", "lat": "latitude"}
SIDES = {
    "lon": {1: keys("e east شرقی"), -1: keys("w west غربی")},
    "lat": {1: keys("n north شمالی"), -1: keys("s south جنوبی")},
}
UNIT_WORDS = keys("d o deg degree degrees m min minutes sec seconds درجه دقیقه ثانیه و")
GAP_CODES = (-999, -999.9, -9999)
NUMBER = re.compile(r"\d+(?:[.,/]\d+)?(?:[eE][-+]\d+)?|[.,]\d+")


def degrees(text: str, axis: str, header: str = "") -> float:
    """From 54.283, 54°17', "54 17 30 E", 54:17 and the like. West and south are negative."""
    if is_gap(text):
        return np.nan
    numbers = [float(re.sub("[,/]", ".", part)) for part in NUMBER.findall(text)]
    words = list(tokens(NUMBER.sub(" ", text)))
    if "m" in words and len(numbers) == 3 and "s" in words:  # 31d53m20s
        words.remove("s")
    sides = {sign for sign, names in SIDES[axis].items() if names & {*words, *tokens(header)}}
    strange = set(words) - UNIT_WORDS - SIDES[axis][1] - SIDES[axis][-1]
    backwards = re.match(r"[^°º]*['′’].*[°º]", text)
    strange |= set(re.findall(r"[^\w\s°º˚'′’\"″”:.,/+-]|-\W*$", text))
    whole = all(number.is_integer() for number in numbers[:-1])
    if strange or backwards or not whole or not 1 <= len(numbers) <= 3:
        raise ValueError(f"'{text[:40]}' is no {NAMES[axis]}. Write it as 35.68 or 35°41'.")
    if max(numbers[1:], default=0) >= 60:
        raise ValueError(
            f"the {NAMES[axis]} '{text}' has minutes or seconds over 59. Correct it, or write "
            "decimal degrees as 35.68."
        )
    size = sum(number / 60**place for place, number in enumerate(numbers))
    value = -size if re.match(r"\D*-", text) or -1 in sides else size
    if value in GAP_CODES:
        return np.nan
    low, high = RANGES[axis]
    if not low <= value <= high:
        raise ValueError(
            f"the {NAMES[axis]} {text} is not within {low} and {high}. Give degrees, not metres, "
            "and check that `lon` and `lat` are not swapped."
        )
    return value
