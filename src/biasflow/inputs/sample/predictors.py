"""Large-scale predictors that follow the weather of a reanalysis, or of a model's run."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from biasflow.inputs.sample.grids import Mesh, write_netcdf
from biasflow.inputs.sample.world import Faults, World
from biasflow.series.dates import Dates

# Units, mean, change for each degree (or mm/day) at the surface, and the sd of the rest.
FIELDS = {
    "psl": ("Pa", 101300.0, -70.0, 450.0),
    "ta850": ("K", 291.0, 0.9, 1.5),
    "zg500": ("m", 5780.0, 8.0, 35.0),
    "hus850": ("1", 0.005, 0.00006, 0.0008),
    "ua850": ("m s-1", 2.0, 0.0, 3.5),
    "va850": ("m s-1", 0.0, 0.05, 3.5),
}


def write(
    path: Path,
    world: World,
    *,
    years: Sequence[int],
    spacing: Sequence[float],
    run: str | None = None,
    faults: dict[str, float] | None = None,
    change_per_century: float = 0.0,
) -> None:
    """With a `run`, the settings are those of `climate_model`; without, this is the reanalysis."""
    mesh = Mesh.around(world, spacing)
    dates = Dates.of_years(years[0], years[1], "noleap") if run else world.dates
    weather = world.weather(run or "truth", len(dates), *mesh.points)
    surface = world.values(weather, dates, *mesh.points, Faults(**faults or {}))
    change = change_per_century * (dates.year - np.mean(world.years))[:, None] / 100
    normal = surface.mean()
    surface = surface * (1 + change) if world.variable == "pr" else surface + change
    kept = (dates.year >= years[0]) & (dates.year <= years[1])
    arrays = {}
    for name, (units, centre, slope, sd) in FIELDS.items():
        rest = world.weather(f"{run} {name}", len(dates), *mesh.points)
        values = centre + slope * (surface - normal) + sd * rest
        arrays[name] = mesh.array(values[kept], units, time=dates[kept].to_time())
    write_netcdf(path, **arrays)
