"""A free-running model in the CMIP layout: 365-day calendar, noon stamps, SI units."""

import datetime
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from biasflow.inputs.sample.grids import Mesh, in_cmip_units, write_netcdf
from biasflow.inputs.sample.world import Faults, World
from biasflow.series.dates import Dates


def write(
    path: Path,
    world: World,
    *,
    run: str,
    years: Sequence[int],
    spacing: Sequence[float],
    faults: dict[str, float],
    change_per_century: float = 0.0,
) -> None:
    """`run` seeds the weather. The change is in degC, or for rain a share, from mid-record on."""
    dates, mesh = Dates.of_years(years[0], years[1], "noleap"), Mesh.around(world, spacing)
    weather = world.weather(run, len(dates), *mesh.points)
    values = world.values(weather, dates, *mesh.points, Faults(**faults))
    change = change_per_century * (dates.year - np.mean(world.years))[:, None] / 100
    values = values * (1 + change) if world.variable == "pr" else values + change
    noon = dates.to_time() + datetime.timedelta(hours=12)
    array = mesh.array(*in_cmip_units(values, world.variable), time=noon)
    write_netcdf(path, **{world.variable: array})
