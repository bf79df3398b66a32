"""Saying now and then how far a long job has come."""

import logging
import time
from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

Item = TypeVar("Item")
SECONDS_BETWEEN = 60


def progress(items: Iterable[Item], title: str, unit: str) -> Iterator[Item]:
    said, whole = time.monotonic(), f" of {len(items)}" if isinstance(items, Sized) else ""
    for done, item in enumerate(items):
        if time.monotonic() - said > SECONDS_BETWEEN:
            logging.getLogger(__name__).warning(f"{title}: {done}{whole} {unit} done")
            said = time.monotonic()
        yield item
