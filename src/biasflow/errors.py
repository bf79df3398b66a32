"""Errors that the user can mend, and that are therefore shown without a traceback."""

import difflib
from collections.abc import Iterable, Sequence


class InputError(ValueError):
    """A fault in a study file or data file. The message names the file, place and remedy."""


def unknown(what: str, name: object, valid: Iterable[object]) -> str:
    """Word a wrong name, with the nearest valid one and the rest."""
    names = sorted(map(str, valid))
    return f"unknown {what} '{name}'.{hint(name, names)} Valid: {listed(names) or 'none'}."


def hint(name: object, valid: Iterable[object]) -> str:
    """A sentence that offers the nearest valid name, if one is near."""
    names = {str(each).lower(): str(each) for each in valid}
    nearest = difflib.get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    return f" Did you mean '{names[nearest[0]]}'?" if nearest else ""


def listed(names: Iterable[object], most: int = 30) -> str:
    """Join names for a message, cutting a long list short."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def in_words(names: Sequence[str], most: int = 4) -> str:
    """Join names for a sentence: "a, b and c"."""
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} others"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
