"""How far a seasonal forecast's members may move the chances from a third each.

    chance = 1/3 + trust (share of the members - 1/3)

The trust is what would have given the held-out hindcast its best RPS, over all stations together.
A few dozen years leave it uncertain, so it is shrunk by the factor 1 - (error / trust)^2.
"""

import numpy as np
import pandas as pd

from biasflow.evaluation.seasonal.skill import CHANCES
from biasflow.scores.terciles import CATEGORIES
from biasflow.series.record import Floats

THIRDS = np.array([1 / 3, 2 / 3])


def calibrated(shares: Floats, trust: Floats) -> Floats:
    return 1 / 3 + trust * (shares - 1 / 3)


def trust_of(products: Floats, squares: Floats) -> float:
    """From 0 to 1: a slope through the origin, of sums by year. Years are its sample."""
    if len(squares) < 3 or not squares.sum() > 0 or products.sum() <= 0:
        return 0.0
    slope, years = products.sum() / squares.sum(), len(squares)
    variance = ((products - slope * squares) ** 2).sum() / squares.sum() ** 2 * years / (years - 1)
    return float(np.clip(slope - variance / slope, 0, 1))


def fitted(hindcast: pd.DataFrame) -> tuple[float, pd.Series]:
    """From one season's rows of tercile_hindcast.csv: the trust, and each station's RPSS with it.

    Each year is scored with the trust of the other years, and against a third each.
    """
    said = hindcast[CHANCES[:2]].to_numpy(float).cumsum(axis=1) - THIRDS
    came = (hindcast["observed"].map(CATEGORIES.index).to_numpy()[:, None] <= np.arange(2)) - THIRDS
    years, year = np.unique(hindcast["year"], return_inverse=True)
    sums = np.stack([np.bincount(year, (said * each).sum(axis=1)) for each in (came, said)])
    others = np.array([trust_of(*np.delete(sums, at, axis=1)) for at in range(len(years))])
    errors = {"ours": others[year, None] * said - came, "thirds": came}
    rps = pd.DataFrame({name: (each**2).sum(axis=1) for name, each in errors.items()})
    rps = rps.groupby(hindcast["station"].to_numpy()).sum()
    return trust_of(*sums), 1 - rps["ours"] / rps["thirds"]
