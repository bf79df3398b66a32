"""The statistics of a Taylor diagram (Taylor 2001, J. Geophys. Res. 106, 7183-7192)."""

import numpy as np

from biasflow.series.record import Floats


def from_sums(sums: Floats) -> dict[str, Floats]:
    """From sums of `errors.terms`: sd(simulated) / sd(observed), and the RMSE without the bias."""
    with np.errstate(invalid="ignore", divide="ignore"):
        _, error, _, square, x, y, xx, yy, _ = sums[1:] / sums[0]
        ratio = np.where(yy - y * y > 1e-12, np.maximum(xx - x * x, 0) / (yy - y * y), np.nan)
    return {"sd_ratio": np.sqrt(ratio), "centred_rmsd": np.sqrt(np.maximum(square - error**2, 0))}


def relative_rmsd(sd_ratio: Floats, correlation: Floats) -> Floats:
    """The centred RMSD in units of sd(observed): a point's distance from the gauge's."""
    return np.sqrt(np.maximum(1 + sd_ratio**2 - 2 * sd_ratio * correlation, 0))
