"""The warnings about a study's inputs, as lines for the terminal."""

import pandas as pd

from biasflow.errors import listed


def warning_lines(quality: pd.DataFrame, most: int) -> list[str]:
    """A line for each kind of warning about each input, with the first case of it."""
    warnings = quality[quality["level"] == "warning"].fillna({"run": "", "station": ""})
    gravest = ("units", "other_station", "gap")  # they spoil everything, so they come first
    warnings = warnings.sort_values("check", key=lambda check: ~check.isin(gravest), kind="stable")
    lines = []
    for (model, run, _), rows in warnings.groupby(["model", "run", "check"], sort=False):
        first, *others = rows["station"].unique()
        place = " ".join(filter(None, (model, run, first and f"at {first}")))
        likewise = f" Likewise at {listed(others, 3)}." if others else ""
        lines.append(f"{place}: {rows['finding'].iloc[0]}{likewise}")
    rest = [f"{len(lines) - most} more, which the report lists."] if len(lines) > most else []
    return lines[:most] + rest
