"""A cubic smoothing spline with the knots and penalty of R's smooth.spline.

SciPy's smoothing spline has a knot at every point, and maps rain up to 40% differently.
"""

import numpy as np

from biasflow.contract import Batch, Series, TooThin
from biasflow.fitting.knots import extended
from biasflow.fitting.pairs import Curve
from biasflow.series.quantiles import quantiles

SPAR_RANGE = (-1.5, 1.5)
THIRD = 0.333  # as R has it


def monotone_spline(x: Series, y: Series, spar: float | None = None) -> Curve:
    """The spline of fewer than 200 points with ascending x, its coefficients made to ascend."""
    from scipy.interpolate import BSpline

    distinct, which = merge_close(x)
    if distinct.size < 4:
        raise TooThin("fewer than 4 distinct model values")
    inner = chosen_knots(distinct)
    knots = np.concatenate([inner[:1]] * 3 + [inner] + [inner[-1:]] * 3)
    basis = BSpline(knots, np.eye(inner.size + 2), 3)
    coefficients = smoothed(basis(distinct)[which], y, roughness(basis(inner, 2), inner), spar)
    spline = BSpline(knots, np.maximum.accumulate(coefficients), 3)
    below, above = np.maximum(spline(inner[[0, -1]], 1), 0)
    return extended(spline, inner[0], inner[-1], below, above)


def merge_close(x: Series) -> tuple[Series, np.ndarray]:
    """The x that differ by a millionth of their spread or more, and which of them each x is."""
    low, high = quantiles(x, np.array([0.25, 0.75]), 7)
    cells = np.round((x - x.mean()) / (1e-6 * (high - low or x[-1] - x[0])))
    _, first, which = np.unique(cells, return_index=True, return_inverse=True)
    return x[first], which


def chosen_knots(x: Series) -> Series:
    count = x.size if x.size < 50 else int(50 * 2 ** ((x.size - 50) / 150))
    return x[np.arange(count) * (x.size - 1) // (count - 1)]


def roughness(curvature: Batch, knots: Series) -> Batch:
    """The integrals of B_i'' B_j'', from each B'' at the knots, between which it is straight."""
    start, rise, width = curvature[:-1], np.diff(curvature, axis=0), np.diff(knots)[:, None]
    mixed = start.T @ (width * rise) / 2
    return start.T @ (width * start) + mixed + mixed.T + THIRD * rise.T @ (width * rise)


def smoothed(design: Batch, y: Series, penalty: Batch, spar: float | None) -> Series:
    """Penalised least squares. Without `spar`, generalised cross-validation chooses it."""
    from scipy.optimize import fminbound

    gram = design.T @ design
    ratio = gram.diagonal()[2:-3].sum() / penalty.diagonal()[2:-3].sum()

    def smoother(spar: float) -> Batch:
        """The matrix that turns y into coefficients."""
        try:
            return np.linalg.solve(gram + ratio * 256 ** (3 * spar - 1) * penalty, design.T)
        except np.linalg.LinAlgError:
            raise TooThin("the spline is not determined") from None

    def cross_validation(spar: float) -> float:
        matrix = smoother(spar)
        freedom = (design.T * matrix).sum()
        return float(np.mean((y - design @ (matrix @ y)) ** 2) / (1 - freedom / y.size) ** 2)

    if spar is None:
        spar = fminbound(cross_validation, *SPAR_RANGE, xtol=1e-4)
    return smoother(spar) @ y
