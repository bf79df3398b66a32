"""A seasonal hindcast: daily members that know a little of each month's mean weather."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from biasflow.inputs.sample.grids import Mesh, in_cmip_units, write_netcdf
from biasflow.inputs.sample.world import Faults, World, blend
from biasflow.series.aggregate import sums_by
from biasflow.series.dates import first_month_of_year
from biasflow.series.record import Floats

# The correlation of a member's daily weather with the signal that all members share.
SHARED_SIGNAL = 0.18


def write(
    path: Path,
    world: World,
    *,
    years: Sequence[int],
    months: Sequence[int],
    lead_months: int,
    members: int,
    spacing: Sequence[float],
    faults: dict[str, float],
    skill: float = 0.6,
    memory_months: float = 2.0,
) -> None:
    """Each year's forecast starts `lead_months` before the first of `months`.

    The shared signal has the correlation `skill` with the true mean of the month of the start,
    and loses it by a factor e every `memory_months`.
    """
    mesh, year = Mesh.around(world, spacing), world.dates.season_year(first_month_of_year(months))
    kept = np.isin(world.dates.month, months) & (year >= years[0]) & (year <= years[1])
    dates, key = world.dates[kept], f"lead {lead_months}"

    def month_means(weather: Floats) -> Floats:
        _, sums, days = sums_by(weather.T, dates.key // 100)
        means = np.repeat((sums / days).T, days[0].astype(int), axis=0)
        return means / means.std()

    ahead = lead_months + (dates.month[:, None] - months[0]) % 12
    signal = blend(
        month_means(world.true_weather(*mesh.points)[kept]),
        month_means(world.weather(key, len(dates), *mesh.points)),
        skill * np.exp(-ahead / memory_months),
    )
    noise = [world.weather(f"{key} {each}", len(dates), *mesh.points) for each in range(members)]
    weather = blend(signal, np.stack(noise), SHARED_SIGNAL)
    values = world.values(weather, dates, *mesh.points, Faults(**faults))
    amounts, units = in_cmip_units(values, world.variable)
    array = mesh.array(amounts, units, member=np.arange(1, members + 1), time=dates.to_time())
    write_netcdf(path, **{world.variable: array})
