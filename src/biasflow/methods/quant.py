"""Empirical quantiles: QUANT of R's qmap (Gudmundsson et al. 2012, HESS 16, 3383-3390)."""

from typing import Literal

import numpy as np

from biasflow.fitting.knots import monotone_cubic, straight_lines
from biasflow.fitting.pairs import pair_up
from biasflow.methods import Series, within

MONTHLY = True
LIMITS = {"quantiles": within(2, 100_000)}


def correct(
    simulated: Series,
    *,
    observed: Series,
    historical: Series,
    rain: bool,
    rng: np.random.Generator,
    wet_threshold: float = 0.0,
    quantiles: int = 101,
    curve: Literal["linear", "cubic"] = "linear",
) -> Series:
    """Look each value up in a table of the model's quantiles X and the gauge's Y.

        corrected = Y interpolated at simulated
                  = simulated + Y[last] - X[last] above the table, and Y[first] below it

    A `cubic` curve is monotone, and beyond both ends runs on as that of `ssplin`. For rain the
    table holds wet days only, and less than X[first] becomes 0.
    """
    pairs = pair_up(observed, historical, rain, wet_threshold)
    x, y = pairs.knots(quantiles)
    through = straight_lines(x, y) if curve == "linear" else pairs.ends_kept(monotone_cubic(x, y))
    return pairs.apply(through, simulated, rng)
