"""What a method declares and is given. `biasflow.methods` hands these names on."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# One station, member and group (say, all Januaries), without gaps.
Series = NDArray[np.float64]
# Many such series, one to a row, with NaN for gaps.
Batch = NDArray[np.float64]

# No factor applied to rain exceeds this. A model that needs more has, in effect, no rain to scale.
LARGEST_RATIO = 100.0


class TooThin(Exception):
    """The sample cannot support the fit. The engine falls back, and lists the reason given."""

    # Of a batch, the rows that are meant. Without them the engine must search by halves.
    rows: NDArray[np.bool_] | None = None

    @classmethod
    def where(cls, rows: Any, cause: str) -> None:
        """Raise it for these rows of a batch, if there are any."""
        if rows.any():
            error = cls(cause)
            error.rows = rows.ravel()
            raise error


class Limit(NamedTuple):
    """What an option's value must be, beyond its type. A file lists these in `LIMITS`."""

    allows: Callable[[Any], bool]
    words: str
    for_rain_too: bool = True


def at_least(least: int) -> Limit:
    """For a number; an option's words, such as "all", pass."""
    return Limit(lambda value: isinstance(value, str) or value >= least, f"{least} or more")


def within(least: int, most: int) -> Limit:
    return Limit(
        lambda value: isinstance(value, str) or least <= value <= most,
        f"{least} or more, and {most:,} at most",
    )


def for_temperature(word: str) -> Limit:
    return Limit(lambda value: value == word, f"{word} for temperature", for_rain_too=False)
