"""Model and gauge values of equal rank, to which the qmap methods fit their curves.

After Gudmundsson, Bremnes, Haugen and Engen-Skaugen (2012, Hydrol. Earth Syst. Sci. 16, 3383-3390).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from biasflow.contract import LARGEST_RATIO, Series, TooThin
from biasflow.series.quantiles import quantiles
from biasflow.series.wet_days import is_wet

Curve = Callable[[Series], Series]
FEWEST_VALUES = 5


@dataclass(frozen=True)
class Pairs:
    """Both sides ascend. Of rain, only the pairs that are wet at the gauge are kept."""

    model: Series
    gauge: Series
    # Of rain, the gauge's amounts (0 if dry) that pair with the model's dry days; else None.
    on_dry_days: Series | None = None

    def knots(self, count: int) -> tuple[Series, Series]:
        """Quantiles of both sides, at `count` equally spaced probabilities from 0 to 1."""
        return even_quantiles(self.model, count), even_quantiles(self.gauge, count)

    def ends_kept(self, curve: Curve) -> Curve:
        """For temperature, a curve that beyond the training range adds a steady offset.

        The slope and offset at an end rest on one or two values, and a warmer climate would ride
        on them. So the curve bends gently to the mean offset of the outer tenth of the pairs.
        Inside the range it may overshoot the gauge's by a tenth at most.
        """
        if self.on_dry_days is not None:
            return curve
        ends, offsets, tenth = self.model[[0, -1]], self.gauge - self.model, self.model.size // 10
        steady = np.array([offsets[: tenth + 1].mean(), offsets[-tenth - 1 :].mean()])
        room = (self.gauge[-1] - self.gauge[0]) / 10
        limits = self.gauge[0] - room, self.gauge[-1] + room
        low, high = steady - (np.clip(curve(ends), *limits) - ends)

        def whole(values: Series) -> Series:
            inside = np.clip(values, *ends)
            beyond = values - inside
            bend = np.clip(np.where(beyond < 0, low, high), -0.9 * abs(beyond), 0.9 * abs(beyond))
            return np.clip(curve(inside), *limits) + beyond + bend

        return whole

    def apply(self, curve: Curve, simulated: Series, rng: np.random.Generator) -> Series:
        """Put values through the curve. Rain below the smallest kept model value becomes 0.

        For a model drier than the gauge that value is 0, and a curve above the origin would make
        every day wet. Each dry day then draws one of `on_dry_days`, which gives the gauge's share
        of wet days. No curve may exceed both the gauge's record and 100 times the model's rain.
        """
        if self.on_dry_days is None:
            return curve(simulated)
        wet = simulated >= self.model[0]
        amounts = simulated[wet]
        most = np.maximum(self.gauge[-1], LARGEST_RATIO * amounts)
        corrected = np.zeros_like(simulated)
        corrected[wet] = np.clip(curve(amounts), 0, most)
        if self.model[0] == 0:
            wetted = (simulated == 0) & (corrected > 0)
            corrected[wetted] = rng.choice(self.on_dry_days, np.count_nonzero(wetted))
        return corrected


def pair_up(
    observed: Series, historical: Series, rain: bool, wet_threshold: float, count: int | None = None
) -> Pairs:
    """Pair `count` quantiles; by default the sorted values, or as many as the shorter side has."""
    gauge, model = np.sort(observed), np.sort(historical)
    if min(gauge.size, model.size) < FEWEST_VALUES:
        raise TooThin(f"fewer than {FEWEST_VALUES} values")
    if rain and (not is_wet(gauge[-FEWEST_VALUES], wet_threshold) or model[-FEWEST_VALUES] == 0):
        raise TooThin(f"fewer than {FEWEST_VALUES} wet days")
    if count is not None or gauge.size != model.size:
        count = min(gauge.size, model.size) if count is None else count
        gauge, model = even_quantiles(gauge, count), even_quantiles(model, count)
    pairs = Pairs(model, gauge)
    if rain:
        wet = is_wet(gauge, wet_threshold)
        pairs = Pairs(model[wet], gauge[wet], np.where(wet, gauge, 0)[model == 0])
        if pairs.gauge.sum() > LARGEST_RATIO * pairs.model.sum():
            raise TooThin("the model has almost no rain")
    if pairs.model[-1] - pairs.model[0] < 1e-9:
        raise TooThin("the model's values are all the same")
    return pairs


def even_quantiles(ascending: Series, count: int) -> Series:
    return quantiles(ascending, np.linspace(0, 1, count), 8)
