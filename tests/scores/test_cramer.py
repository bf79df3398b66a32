"""The Cramér distance, against every pair counted by hand, and as a proper score."""

import numpy as np
import pytest
from scipy import stats
from support import random_rain

from biasflow.scores.cramer import cramer, pairs_of


def test_it_is_the_mean_over_pairs_of_different_years():
    x, y = random_rain(0, (1, 40)), random_rain(1, (1, 30))
    x[0, 3], a, b = np.nan, np.repeat([1, 2, 3, 4], 10), np.repeat([2, 3, 5], 10)

    def apart(u, u_years, v, v_years):
        return np.nanmean(abs(u.T - v)[u_years[:, None] != v_years])

    wanted = apart(x, a, y, b) - (apart(x, a, x, a) + apart(y, b, y, b)) / 2
    assert cramer(pairs_of(x, a, y, b)).item() == pytest.approx(wanted)


def test_one_year_gives_half_of_scipys_squared_energy_distance():
    x, y, year = random_rain(0, (1, 31)), random_rain(1, (1, 31)), np.ones(31, int)
    wanted = stats.energy_distance(x[0], y[0]) ** 2 / 2
    assert cramer(pairs_of(x, year, y, year)).item() == pytest.approx(wanted)


def test_short_arid_records_do_not_favour_a_dry_model():
    rng, years = np.random.default_rng(0), np.repeat(np.arange(6), 30)
    wetness = rng.lognormal(0, 0.5, (2, 20_000, 6)).repeat(30, axis=2)
    gauge, model = wetness * random_rain(1, wetness.shape, wet=0.08)
    scores = {
        k: cramer(pairs_of(gauge, years, k * model, years)).mean() for k in (0.5, 0.8, 1, 1.25)
    }
    assert min(scores, key=scores.get) == 1
    assert abs(scores[1]) < scores[0.5] / 20
