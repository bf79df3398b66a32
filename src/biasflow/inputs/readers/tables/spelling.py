"""One spelling for text that can be typed in many ways."""

import re
import unicodedata
from functools import lru_cache

SIGNS = {
    **dict(zip("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩０１２３４５６７８９", "0123456789" * 3, strict=True)),
    **dict.fromkeys("\u200b\u200e\u200f\u061c\u202a\u202b\u202c\u202d\u202e\u2060\ufeff", ""),
    **dict.fromkeys("\u2066\u2067\u2068\u2069\u066c", ""),  # the last separates thousands
    **dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2212\uff0d", "-"),
    **dict(zip("（）［］", "()[]", strict=True)),
    **dict.fromkeys("\u066b\uff0e", "."),
}
ARABIC_LETTERS = str.maketrans("يىكةۀە", "ییکههه", "ـ")


def plain(text: str) -> str:
    """With Western digits and signs, and without invisible marks of direction."""
    if not text.isascii():
        for sign, replacement in SIGNS.items():
            text = text.replace(sign, replacement)
    return text


@lru_cache(maxsize=65536)
def tokens(text: str) -> tuple[str, ...]:
    """The words and numbers of a text, without case, accents or Arabic forms of Persian letters."""
    letters = unicodedata.normalize("NFKD", plain(text)).casefold().translate(ARABIC_LETTERS)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(re.findall(r"\d+|[^\W\d_]+", bare))


@lru_cache(maxsize=65536)
def key(text: str) -> str:
    """What two spellings of a label share: "Station ID" and "station_id" give "stationid".

    Numbers stay apart, so that the codes 1-11 and 11-1 differ.
    """
    return re.sub(r"(?<!\d)-|-(?!\d)", "", "-".join(tokens(text)))


def keys(words: str) -> frozenset[str]:
    return frozenset(map(key, words.split()))
