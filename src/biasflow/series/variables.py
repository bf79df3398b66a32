"""The variables that biasflow corrects, and their names and units."""

from typing import NamedTuple


class Variable(NamedTuple):
    label: str
    units: str
    standard_name: str
    shown_units: str
    annual_units: str
    over_a_day: str = "mean"


VARIABLES = {
    "pr": Variable("Precipitation", "mm/day", "lwe_precipitation_rate", "mm/day", "mm"),
    "tas": Variable("Mean temperature", "degC", "air_temperature", "°C", "°C"),
    "tasmax": Variable("Maximum temperature", "degC", "air_temperature", "°C", "°C", "maximum"),
    "tasmin": Variable("Minimum temperature", "degC", "air_temperature", "°C", "°C", "minimum"),
}
