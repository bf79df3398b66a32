import numpy as np
import pytest
from scipy import stats

from biasflow.fitting.gamma import Gamma
from biasflow.fitting.gamma_rows import map_gammas


@pytest.mark.parametrize(("least", "most"), [(0.4, 3), (0.05, 500)])
def test_the_compiled_mapping_is_scipys(least, most):
    rng = np.random.default_rng(0)
    a, b = np.exp(rng.uniform(np.log(least), np.log(most), (2, 300, 1)))
    chance = 10 ** rng.uniform(-12, -0.3, (300, 20))
    for inverse in (stats.gamma.ppf, stats.gamma.isf):
        ours = map_gammas(inverse(chance, a, scale=2), Gamma(a, 2), Gamma(b, 7))
        np.testing.assert_allclose(ours, inverse(chance, b, scale=7), rtol=1e-8)


def test_gaps_zeros_and_the_far_tail():
    one = np.ones((1, 1))
    ours = map_gammas(np.array([[np.nan, 0, 500, 1e6]]), Gamma(one, 1), Gamma(one, 3))
    np.testing.assert_allclose(ours, [[np.nan, 0, 1500, 900 * np.log(10)]])
