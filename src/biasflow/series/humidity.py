"""Water vapour in the air, in kPa: FAO-56 (Allen et al. 1998), equations 7 and 11."""

import numpy as np

from biasflow.series.record import Floats


def saturation(temperature: Floats) -> Floats:
    return 0.6108 * np.exp(17.27 * temperature / (temperature + 237.3))


def air_pressure(elevation: Floats) -> Floats:
    return 101.3 * (1 - 0.0065 * elevation / 293) ** 5.26


def specific_humidity(vapour: Floats, pressure: Floats) -> Floats:
    return 0.622 * vapour / (pressure - 0.378 * vapour)


def of_specific_humidity(specific: Floats, pressure: Floats) -> Floats:
    return specific * pressure / (0.622 + 0.378 * specific)


def dew_point(vapour: Floats) -> Floats:
    log = np.log(np.maximum(vapour, 1e-6) / 0.6108)
    return 237.3 * log / (17.27 - log)
