"""Checks of a study's inputs. `evaluation.quality` gathers them in tables/quality.csv."""

from typing import NamedTuple


class Finding(NamedTuple):
    """What one check found at one station. docs/quality.md says what `value` is for each."""

    station: str
    check: str
    value: float
    finding: str
    first_date: str = ""
    last_date: str = ""
    level: str = "warning"
