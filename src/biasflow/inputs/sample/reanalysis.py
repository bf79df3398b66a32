"""A reanalysis in the layout of ERA5's daily statistics: metres or kelvin, north to south."""

from pathlib import Path

import numpy as np

from biasflow.inputs.sample.grids import Mesh, write_netcdf
from biasflow.inputs.sample.world import Faults, World, blend


def write(
    path: Path, world: World, *, spacing: float, skill: float, faults: dict[str, float]
) -> None:
    """`skill` is the correlation of its weather with the true large-scale weather.

    Of a country's grid, only the rows and columns on either side of a station are written.
    """
    lon, lat = (
        np.unique(np.floor(degrees / spacing)[:, None] + [0, 1]) * spacing
        for degrees in world.points
    )
    mesh, dates = Mesh(lon, lat[::-1]), world.dates
    error = world.weather("reanalysis", len(dates), *mesh.points)
    weather = blend(world.true_weather(*mesh.points), error, skill)
    values = world.values(weather, dates, *mesh.points, Faults(**faults))
    rain = world.variable == "pr"
    name, units, values = ("tp", "m", values / 1000) if rain else ("t2m", "K", values + 273.15)
    array = mesh.array(values, units, valid_time=dates.to_time())
    write_netcdf(path, **{name: array.rename(lat="latitude", lon="longitude")})
