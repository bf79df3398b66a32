"""Laying a provider's grid over the stations, and writing it as NetCDF."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from biasflow.inputs.sample.world import World
from biasflow.runtime.layout import SYNTHETIC
from biasflow.series.record import Floats


@dataclass(frozen=True)
class Mesh:
    lon: Floats
    lat: Floats

    @classmethod
    def around(cls, world: World, spacing: Sequence[float]) -> "Mesh":
        """The smallest grid of this spacing (lon, lat) with every station between its cells."""
        lon, lat = (
            np.arange(
                np.floor(degrees.min() / step - 0.01), np.ceil(degrees.max() / step + 0.01) + 1
            )
            * step
            for degrees, step in zip(world.points, spacing, strict=True)
        )
        return cls(lon, lat)

    @property
    def points(self) -> tuple[Floats, Floats]:
        lon, lat = np.meshgrid(self.lon, self.lat)
        return lon.ravel(), lat.ravel()

    def array(self, values: Floats, units: str, **coords: object) -> xr.DataArray:
        """Values of (*coords, point) as a grid in single precision."""
        cells = values.reshape(*values.shape[:-1], len(self.lat), len(self.lon))
        axes = coords | {
            "lat": ("lat", self.lat, {"units": "degrees_north"}),
            "lon": ("lon", self.lon % 360, {"units": "degrees_east"}),
        }
        return xr.DataArray(cells.astype(np.float32), axes, list(axes), attrs={"units": units})


def in_cmip_units(values: Floats, variable: str) -> tuple[Floats, str]:
    return (values / 86400, "kg m-2 s-1") if variable == "pr" else (values + 273.15, "K")


def write_netcdf(path: Path, **arrays: xr.DataArray) -> None:
    xr.Dataset(arrays, attrs={"source": SYNTHETIC, "origin": "synthetic"}).to_netcdf(path)
