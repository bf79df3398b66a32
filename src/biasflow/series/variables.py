"""The variables that biasflow corrects. All that differs between them stands in their rows."""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple


class Variable(NamedTuple):
    label: str
    standard_name: str
    # Variables of one quantity share their units.
    quantity: str
    units: str
    shown_units: str
    # A reading outside this range, a little beyond the world records, is no measurement.
    possible: tuple[float, float]
    # Its list of default methods in config/methods.yaml.
    methods: str
    # Units as `units.spelled` writes them, with ours = (theirs + offset) * factor.
    read_in: Mapping[str, tuple[float, float]] = {}
    # Every corrected value lies within these.
    bounds: tuple[float, float] = (-inf, inf)
    # A change is a factor, shown in per cent, and not a difference.
    ratio: bool = False
    # It is an amount that adds up to totals, and is 0 on many days. Methods get this as `rain`.
    dry_days: bool = False
    over_a_day: str = "mean"
    # By metric, the least loss that matters, in place of the metric's own.
    margins: Mapping[str, float] = {}
    # Differences that earn a warning: between two series' means, and of a day from its month.
    odd_mean: float = inf
    odd_day: float = inf
    # Matplotlib's colours for its values, and for its changes.
    colours: tuple[str, str] = ("YlGnBu", "BrBG")

    @property
    def annual_units(self) -> str:
        return "mm" if self.dry_days else self.shown_units

    @property
    def change_units(self) -> str:
        """As tables write them."""
        return "%" if self.ratio else self.units

    @property
    def shown_change_units(self) -> str:
        return "%" if self.ratio else self.shown_units

    def change_text(self, change: float, decimals: int | None = None) -> str:
        if self.ratio:
            return f"{change:+z.{decimals or 0}f}%"
        return f"{change:+z.{decimals or 1}f} {self.shown_units}"


RAIN = Variable(
    "Precipitation",
    "lwe_precipitation_rate",
    "rain",
    "mm/day",
    "mm/day",
    possible=(0, 2000),
    methods="rain",
    bounds=(0, inf),
    ratio=True,
    dry_days=True,
)
TEMPERATURE = Variable(
    "Mean temperature",
    "air_temperature",
    "temperature",
    "degC",
    "°C",
    possible=(-95, 65),
    methods="temperature",
    read_in={"c": (0, 1), "k": (-273.15, 1), "f": (-32, 5 / 9)},
    margins={"bias": 0.3, "yearly_p99_bias": 1, "yearly_p01_bias": 1, "change_alteration": 0.5},
    odd_mean=15,
    odd_day=30,
    colours=("YlOrRd", "RdBu_r"),
)
VARIABLES = {
    "pr": RAIN,
    "tas": TEMPERATURE,
    "tasmax": TEMPERATURE._replace(label="Maximum temperature", over_a_day="maximum"),
    "tasmin": TEMPERATURE._replace(label="Minimum temperature", over_a_day="minimum"),
}
