"""Reference evapotranspiration. The equations' numbers are those of FAO-56 (Allen et al. 1998)."""

from collections.abc import Mapping

import numpy as np

from biasflow.series.aggregate import at_common_step
from biasflow.series.humidity import air_pressure, of_specific_humidity, saturation
from biasflow.series.record import Floats, Record
from biasflow.series.sun import sun
from biasflow.series.variables import MJ_A_DAY

PENMAN_MONTEITH, HARGREAVES = "FAO-56 Penman-Monteith", "Hargreaves"
WIND_AT_2_M = 0.748  # of that at 10 m (47)
# By variable, in its own units. The arrays broadcast with each other and with the elevation.
Weather = Mapping[str, Floats]


def formula_for(variables: set[str], latitude: Floats, elevation: Floats) -> str | None:
    """The best that the variables and the positions allow. One formula serves all stations."""
    placed = ~np.isnan(latitude)
    if not ({"tasmax", "tasmin"} <= variables and placed.any()):
        return None
    whole = {"rsds", "sfcWind"} <= variables and variables & {"hurs", "huss"}
    return PENMAN_MONTEITH if whole and not np.isnan(elevation[placed]).any() else HARGREAVES


def pet_of(formula: str, weather: dict[str, Record], latitude: Floats, elevation: Floats) -> Record:
    weather = dict(zip(weather, at_common_step(*weather.values()), strict=True))
    like = weather["tasmax"]
    values = {name: record.on(like.dates).values for name, record in weather.items()}
    if like.dates.monthly:  # the soil takes up heat as the months warm (43)
        air, month = (
            (values["tasmax"] + values["tasmin"]) / 2,
            12 * like.dates.year + like.dates.month,
        )
        values["soil"] = np.nan_to_num(0.14 * np.gradient(air, month, axis=-1))
    top = sun(latitude, like.dates)[0][:, None]
    return like.with_values(reference_et(formula, values, top, elevation[:, None, None]))


def reference_et(formula: str, weather: Weather, top: Floats, elevation: Floats) -> Floats:
    """In mm/day, and never under 0. `top` is the radiation above the air, in W m-2."""
    high, low = weather["tasmax"], weather["tasmin"]
    air = (high + low) / 2
    if formula == HARGREAVES:  # (52)
        return np.maximum(
            0.0023 * (air + 17.8) * np.sqrt(abs(high - low)) * 0.408 * top / MJ_A_DAY, 0
        )
    vapour, wind = vapour_pressure(weather, elevation), WIND_AT_2_M * weather["sfcWind"]
    # Its floor of 0.3 is that of ASCE (2005), and holds in the polar night too.
    clearness = np.clip(weather["rsds"] / np.maximum((0.75 + 2e-5 * elevation) * top, 1), 0.3, 1)
    emitted = 4.903e-9 * ((high + 273.16) ** 4 + (low + 273.16) ** 4) / 2
    lost = emitted * (0.34 - 0.14 * np.sqrt(vapour)) * (1.35 * clearness - 0.35)  # (39)
    net = 0.77 * weather["rsds"] / MJ_A_DAY - lost - weather.get("soil", 0)
    slope, gamma = 4098 * saturation(air) / (air + 237.3) ** 2, 0.000665 * air_pressure(elevation)
    drying = gamma * 900 / (air + 273) * wind * (saturated(weather) - vapour)
    return np.maximum(
        (0.408 * slope * net + drying) / (slope + gamma * (1 + 0.34 * wind)), 0
    )  # (6)


def saturated(weather: Weather) -> Floats:
    """The day's mean saturation pressure in kPa (12)."""
    return (saturation(weather["tasmax"]) + saturation(weather["tasmin"])) / 2


def vapour_pressure(weather: Weather, elevation: Floats) -> Floats:
    """In kPa, from relative humidity (19), or else from specific humidity."""
    if "hurs" in weather:
        return weather["hurs"] / 100 * saturated(weather)
    vapour = of_specific_humidity(weather["huss"], air_pressure(elevation))
    return np.minimum(vapour, saturated(weather))
