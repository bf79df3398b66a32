"""A place's monthly means from those of the gauges around it, by kriging with drifts."""

from itertools import combinations

import numpy as np

from biasflow.series.record import Floats
from biasflow.space.interpolation import distance_km

# The share of a gauge's climate that is its own, and that fades within this distance.
NUGGETS, LOCAL_KM = (0.03, 0.5), 1.0
# Variances, against that of the smooth field: of a drift's slope, and of a gauge's error.
OF_A_SLOPE, OF_A_GAUGE = 100.0, 0.01
# A fit with twice the error of another gets 1 / 2 ** this of its weight.
SHARPNESS = 6


def kriged(values: Floats, points: Floats, drifts: list[Floats]) -> Floats:
    """`values` are by gauge and month. `points` (lon, lat) and `drifts` have the place first.

    A drift is one or more columns, such as the height. Every choice of drifts that the gauges
    suffice for is fitted. Each counts by how well it gives a gauge from the others (Dubrule 1983,
    Math. Geol. 15, 687-699), so a drift that explains nothing here is hardly used.
    """
    apart = distance_km(*points.T[:, :, None], *points.T)
    smooth = np.exp(-apart / max(np.median(apart[1:, 1:]), LOCAL_KM))
    smooth += OF_A_SLOPE + OF_A_GAUGE * np.eye(len(apart))
    scaled = [standardised(drift.reshape(len(apart), -1)) for drift in drifts]
    slopes = [
        OF_A_SLOPE * sum(drift @ drift.T for drift in chosen)
        for count in range(len(scaled) + 1)
        for chosen in combinations(scaled, count)
        if not chosen or len(values) >= 2 + 2 * sum(drift.shape[1] for drift in chosen)
    ]
    local = np.exp(-apart / LOCAL_KM)
    covariances = np.stack([smooth + n * local + slope for n in NUGGETS for slope in slopes])
    inverses = np.linalg.inv(covariances[:, 1:, 1:])
    solved = inverses @ (values - values.mean(axis=0))
    errors = np.abs(solved / np.einsum("fgg->fg", inverses)[..., None]).mean(axis=(1, 2)) + 1e-12
    weights = (errors.min() / errors) ** SHARPNESS
    departures = np.einsum("f,fg,fgm->m", weights / weights.sum(), covariances[:, 0, 1:], solved)
    return values.mean(axis=0) + departures


def standardised(drift: Floats) -> Floats:
    """A slope is followed beyond the gauges' range by at most that range."""
    low, high = drift[1:].min(axis=0), drift[1:].max(axis=0)
    drift = drift.clip(2 * low - high, 2 * high - low) - drift[1:].mean(axis=0)
    return drift / np.maximum(drift[1:].std(axis=0), 1e-9)
