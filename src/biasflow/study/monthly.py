"""Refusing daily-only methods for monthly inputs before any job, where a glance can tell.

What a glance misses, the method's own job refuses.
"""

import re
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from biasflow.errors import InputError, listed
from biasflow.study import Input, Study
from biasflow.study.methods import declares

GLANCE_BYTES = 16384
MONTH = re.compile(rb"(?<![\d/.-])(\d{4})[-/](\d\d)(?:[-/](\d\d))?(?![\d/.-])")
# A day-by-month sheet has a row for each month too, but a column for each day.
DAY_COLUMNS = re.compile(rb"28\D.{0,60}29\D.{0,60}30")


def check_monthly(study: Study) -> None:
    for name, model in study["models"].items():
        daily_only = [
            label
            for label, entry in model["methods"].items()
            if not entry["rule"] and not declares(entry, "monthly")
        ]
        inputs = {"observed": study["observed"]}
        inputs |= {f"models.{name}.runs.{run}": spec for run, spec in model["runs"].items()}
        for place, spec in inputs.items() if daily_only else ():
            if is_monthly(spec):
                raise InputError(
                    f"{place} is monthly, and {listed(daily_only)} "
                    f"{'needs' if len(daily_only) == 1 else 'need'} daily series. Remove "
                    f"{'it' if len(daily_only) == 1 else 'them'} from `methods`."
                )


def is_monthly(spec: Input) -> bool:
    if re.search(r"(/|per | )mon(th)?(-1)?$", spec.get("units", "").lower()):
        return True
    if "path" not in spec or not spec.get("files"):
        return False
    with suppress(OSError), Path(spec["files"][0]).open("rb") as stream:
        start = stream.read(GLANCE_BYTES)
        if start.startswith((b"CDF", b"\x89HDF")):
            return has_monthly_axis(spec["files"][0])
        return lists_months(start)
    return False


def has_monthly_axis(file: str) -> bool:
    import netCDF4

    with suppress(RuntimeError, ValueError, TypeError), netCDF4.Dataset(file) as data:
        time = data.variables.get("time", data.variables.get("valid_time"))
        forecast = any(re.search("step|lead|period", name) for name in data.dimensions)
        unit = str(getattr(time, "units", "")).partition(" since ")[0]
        days = {"days": 1, "hours": 1 / 24, "seconds": 1 / 86400, "months": 30}.get(unit)
        if time is not None and days and time.ndim == 1 and time.size >= 12 and not forecast:
            return all(28 <= (b - a) * days <= 31 for a, b in pairwise(time[:12].tolist()))
    return False


def lists_months(start: bytes) -> bool:
    """Whether a table's first rows each have one date, a month's first, over a year or more."""
    _, *lines = every = start.splitlines()[:-1] or [b""]
    found = [dates for line in lines if (dates := MONTH.findall(line))]
    headers = (line for line in every if not MONTH.search(line))
    if any(map(DAY_COLUMNS.search, headers)) or any(len(dates) > 1 for dates in found):
        return False
    firsts = all(day in (b"", b"01") for ((_, _, day),) in found)
    return firsts and len({month for ((_, month, _),) in found}) == 12
