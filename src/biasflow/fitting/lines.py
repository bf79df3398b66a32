"""Straight lines through knots, of which some may be tied."""

import numpy as np

from biasflow.contract import Series


def merge_ties(x: Series, y: Series) -> tuple[Series, Series]:
    """Each distinct x, in ascending order, with the mean of its y."""
    if (x[1:] < x[:-1]).any():  # rounding can leave quantiles out of order by a last digit
        order = np.argsort(x, kind="stable")
        x, y = x[order], y[order]
    edges = np.flatnonzero(np.concatenate(([True], x[1:] != x[:-1], [True])))
    starts, counts = edges[:-1], edges[1:] - edges[:-1]
    # Taken about the first, so that the mean of equal amounts is that amount to the last digit.
    excess = np.add.reduceat(y - np.repeat(y[starts], counts), starts)
    return x[starts], y[starts] + excess / counts


def interpolate(values: Series, x: Series, y: Series) -> Series:
    """Straight lines through the knots (x, y), ties merged. Outside them the end's y holds."""
    return np.interp(values, *merge_ties(x, y))
