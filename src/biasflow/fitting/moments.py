"""Moments of the training samples."""

from biasflow.contract import Series, TooThin


def spread_ratio(observed: Series, historical: Series) -> float:
    """sd(observed) / sd(historical), with divisor n - 1."""
    if min(observed.size, historical.size) < 2 or historical.std() < 1e-9:
        raise TooThin("no spread to scale")
    return float(observed.std(ddof=1) / historical.std(ddof=1))
