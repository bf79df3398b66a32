"""Least-squares fits of the six transfer functions of `ptf`.

Each is linear in its a and b once its bend (the power, or tau) and its x0 are given. So only those
two are searched for, from several starts, and the others follow in closed form.
"""

from typing import Literal

import numpy as np

from biasflow.contract import Batch, Series
from biasflow.fitting.pairs import Curve

Form = Literal["scale", "linear", "power", "power_x0", "expasympt", "expasympt_x0"]

# Lengths are in units of the largest model value. The limits keep a fit finite where the best
# curve is one that the form only approaches, such as a parabola for tau without end.
BEND_LIMITS = {"power": (0.02, 20.0), "expasympt": (1e-5, 1e4)}
BEND_STARTS = {"power": np.geomspace(0.25, 4, 5), "expasympt": np.geomspace(1e-3, 10, 13)}
# How far x0 lies below the smallest model value. Above it, the curve would not be monotone.
GAP_LIMIT, GAP_STARTS = 10.0, (1e-4, 0.02, 0.3)


def terms(form: Form, x: Series, bend: float = 1.0, x0: float = 0.0) -> Batch:
    """The rows whose weighted sum is the curve."""
    if form == "scale":
        return x[None]
    if form.startswith("power"):
        return ((x - x0) ** bend)[None]
    onset = np.ones_like(x) if form == "linear" else -np.expm1((x0 - x) / bend)
    return np.array([onset, x * onset])


def weights(rows: Batch, y: Series) -> Series:
    """The least-squares weights of one row or two; a second is never negative."""
    first = rows[0]
    size = first @ first
    alone = (first @ y) / size
    if len(rows) == 1:
        return np.array([alone])
    overlap = (first @ rows[1]) / size
    rest = rows[1] - overlap * first
    second = max(rest @ y, 0.0) / max(rest @ rest, 1e-300)
    return np.array([alone - overlap * second, second])


def fit_transfer(form: Form, x: Series, y: Series) -> Curve:
    """The curve of this form that is nearest to the points; x ascends."""
    unit = np.abs(x).max()
    shape = () if form in ("scale", "linear") else best_shape(form, x / unit, y)
    fitted = weights(terms(form, x / unit, *shape), y)
    return lambda values: fitted @ terms(form, values / unit, *shape)


def best_shape(form: Form, x: Series, y: Series) -> tuple[float, float]:
    """The bend and x0 of least squares. The search runs on log(bend) and the root of the gap."""
    from scipy.optimize import leastsq

    family, shifted = form.removesuffix("_x0"), form.endswith("_x0")
    lowest, highest = np.log(BEND_LIMITS[family])

    def shape(point: Series) -> tuple[float, float]:
        bend = np.exp(min(max(point[0], lowest), highest))
        return bend, x[0] - min(point[1] ** 2, GAP_LIMIT) if shifted else 0.0

    def misses(point: Series) -> Series:
        rows = terms(form, x, *shape(point))
        return weights(rows, y) @ rows - y

    def squares(point: Series) -> float:
        return float(np.square(misses(point)).sum())

    found = []
    for rest in [(np.sqrt(gap),) for gap in GAP_STARTS] if shifted else [()]:
        start = min((np.array([bend, *rest]) for bend in np.log(BEND_STARTS[family])), key=squares)
        found.append(leastsq(misses, start, full_output=True, factor=1)[0])
    return shape(min(found, key=squares))
