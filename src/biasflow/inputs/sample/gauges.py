"""Gauge records: the true weather with local noise, read to 0.1 and with a few gaps."""

from pathlib import Path

import numpy as np
import pandas as pd

from biasflow.inputs.sample.world import World, blend
from biasflow.runtime.layout import SYNTHETIC


def write(
    path: Path,
    world: World,
    *,
    large_scale: float = 0.9,
    gaps: float = 0.002,
    warming_per_century: float = 0.0,
) -> None:
    """`large_scale` is a gauge's correlation with the large-scale weather."""
    rng, dates = world.rng("gauges"), world.dates
    weather = world.true_weather(*world.points)
    weather = blend(weather, rng.normal(size=weather.shape), large_scale)
    values = world.values(weather, dates, *world.points)
    values += warming_per_century * (dates.year - dates.year.mean())[:, None] / 100
    values[rng.random(values.shape) < gaps] = np.nan
    table = pd.DataFrame(values, pd.Index(dates.to_time(), name="date"), world.stations["id"])
    with path.open("w", encoding="utf-8") as file:
        print(f"# {SYNTHETIC}", file=file)
        table.to_csv(file, float_format="%.1f", lineterminator="\n")
