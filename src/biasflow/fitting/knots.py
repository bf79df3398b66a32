"""Curves that pass through a table of model quantiles x and gauge quantiles y."""

import numpy as np

from biasflow.contract import Series
from biasflow.fitting.lines import interpolate, merge_ties
from biasflow.fitting.pairs import Curve


def straight_lines(x: Series, y: Series) -> Curve:
    """Below the knots the first y holds; above them the last knot's y - x is added."""
    return lambda values: np.where(
        values > x[-1], values + (y[-1] - x[-1]), interpolate(values, x, y)
    )


def monotone_cubic(x: Series, y: Series) -> Curve:
    """Fritsch and Carlson's cubic (1980, SIAM J. Numer. Anal. 17, 238-246), for ascending y.

    SciPy's PCHIP starts from other slopes, and so does not give R's curve.
    """
    from scipy.interpolate import CubicHermiteSpline

    x, y = merge_ties(x, y)
    secants = np.diff(y) / np.diff(x)
    slopes = np.concatenate([secants[:1], (secants[:-1] + secants[1:]) / 2, secants[-1:]])
    for k, secant in enumerate(secants):
        if secant == 0:
            slopes[k : k + 2] = 0
            continue
        a, b = slopes[k : k + 2] / secant
        left, right = 2 * a + b - 3, a + 2 * b - 3
        if left > 0 and right > 0 and a * (left + right) < left**2:  # it would overshoot
            slopes[k : k + 2] *= 3 / np.hypot(a, b)
    return extended(CubicHermiteSpline(x, y, slopes), x[0], x[-1], slopes[0], slopes[-1])


def extended(curve: Curve, first: float, last: float, below: float, above: float) -> Curve:
    """The curve from `first` to `last`, and straight on with the slopes `below` and `above`."""

    def whole(values: Series) -> Series:
        inside = np.clip(values, first, last)
        return curve(inside) + (values - inside) * np.where(values < first, below, above)

    return whole
