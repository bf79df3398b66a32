"""A weather generator: a seeded random field in space and time, turned into rain or temperature."""

import zlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal, special

from biasflow.series.dates import Dates
from biasflow.series.record import Floats
from biasflow.space.interpolation import distance_km, inverse_distance, weighted

WAVES = 12
KM_PER_DEGREE = 100.0
# Wet-day amounts follow a Weibull law, with a longer tail than the exponential.
AMOUNT_SHAPE = 0.8


@dataclass(frozen=True)
class Faults:
    """How a model's climate departs from the true one."""

    amount: float = 1.0  # times the rain
    wet_days: float = 1.0  # times the number of wet days; above 1, the model drizzles
    warm: float = 0.0  # degC added
    spread: float = 1.0  # times the variations of temperature, seasonal and daily
    season_lag: float = 0.0  # days by which the seasons come late


@dataclass
class World:
    """The true climate and weather of a study's region, from its `sample` settings.

    A climate value is one number, or one for each station id; between stations it is
    interpolated. `rain_season` holds twelve relative monthly amounts, likewise.
    """

    stations: pd.DataFrame
    variable: str
    years: tuple[int, int]
    seed: int = 0
    annual_rain: Any = 400.0
    wet_days: Any = 80.0
    rain_season: Any = field(default_factory=lambda: [1.0] * 12)
    mean_temperature: Any = 15.0
    seasonal_range: Any = 22.0
    daily_sd: Any = 3.0
    storm_size_km: float = 250.0
    persistence: float = 0.45  # the correlation of one day's weather with the next

    @cached_property
    def dates(self) -> Dates:
        return Dates.of_years(*self.years)

    @property
    def points(self) -> tuple[Floats, Floats]:
        return self.stations["lon"].to_numpy(), self.stations["lat"].to_numpy()

    def rng(self, key: str) -> np.random.Generator:
        return np.random.default_rng([self.seed, zlib.crc32(key.encode())])

    def weather(self, key: str, days: int, lon: Floats, lat: Floats) -> Floats:
        """A standard normal field by day and point. The same key gives the same field."""
        rng = self.rng(key)
        waves = rng.normal(size=(WAVES, 2)) * KM_PER_DEGREE / self.storm_size_km
        phase = waves @ np.stack([lon % 360, lat])
        patterns = np.concatenate([np.cos(phase), np.sin(phase)]) / np.sqrt(WAVES)
        shocks = rng.normal(size=(days, 2 * WAVES))
        gain = np.sqrt(1 - self.persistence**2)
        return signal.lfilter([gain], [1, -self.persistence], shocks, axis=0) @ patterns

    def true_weather(self, lon: Floats, lat: Floats) -> Floats:
        """The large-scale weather of each of `dates`, which the gauges feel."""
        return self.weather("truth", len(self.dates), lon, lat)

    def values(
        self, weather: Floats, dates: Dates, lon: Floats, lat: Floats, faults: Faults | None = None
    ) -> Floats:
        """Turn standard normal weather of (..., day, point) into mm/day or degC."""
        faults = faults or Faults()
        day = dates.day_of_year - faults.season_lag
        if self.variable != "pr":
            season = -np.cos(2 * np.pi * (day[:, None] - 14) / 365) / 2
            departure = season * self.local(self.seasonal_range, lon, lat)
            departure = departure + weather * self.local(self.daily_sd, lon, lat)
            return (
                self.local(self.mean_temperature, lon, lat)
                + faults.warm
                + faults.spread * departure
            )
        months = np.broadcast_to(self.local(self.rain_season, lon, lat), (len(lon), 12))
        middles = (np.arange(12) + 0.5) * 365 / 12
        season = np.stack([np.interp(day, middles, m / m.mean(), period=365) for m in months], 1)
        wet = faults.wet_days * self.local(self.wet_days, lon, lat) / 365 * season**0.75
        wet = np.clip(wet, 1e-4, 0.95)
        mean = faults.amount * self.local(self.annual_rain, lon, lat) / 365 * season
        rarity = np.minimum(special.ndtr(-weather) / wet, 1)
        scale = mean / wet / special.gamma(1 + 1 / AMOUNT_SHAPE)
        return scale * np.abs(np.log(rarity)) ** (1 / AMOUNT_SHAPE)

    def local(self, setting: Any, lon: Floats, lat: Floats) -> Floats:
        """A climate value at any points."""
        if not isinstance(setting, dict):
            return np.asarray(setting, dtype=float)
        known = self.stations[self.stations["id"].isin(list(setting))]
        if known.empty:
            return np.mean(list(setting.values()), axis=0)
        values = np.array([setting[name] for name in known["id"]], dtype=float)
        distance = distance_km(lon[:, None], lat[:, None], known["lon"].values, known["lat"].values)
        return weighted(values.T[..., None, :], inverse_distance(distance, 3)).T


def blend(signal: Floats, noise: Floats, correlation: Any) -> Floats:
    """Standard normal weather with this correlation to `signal`."""
    return correlation * signal + np.sqrt(1 - correlation**2) * noise
