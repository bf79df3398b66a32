import numpy as np
import pytest

from biasflow.fitting.lines import interpolate
from biasflow.series.quantiles import quantiles

NUMPY_NAMES = {4: "interpolated_inverted_cdf", 6: "weibull", 7: "linear", 8: "median_unbiased"}


@pytest.mark.parametrize("kind", NUMPY_NAMES)
@pytest.mark.parametrize("size", [1, 2, 10, 333])
def test_each_type_agrees_with_numpy(kind, size):
    sample = np.sort(np.random.default_rng(size).normal(size=size))
    chances = np.linspace(0, 1, 101)
    expected = np.quantile(sample, chances, method=NUMPY_NAMES[kind])
    assert quantiles(sample, chances, kind) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("kind", NUMPY_NAMES)
def test_tied_values_give_exactly_tied_quantiles(kind):
    assert set(quantiles(np.full(77, 0.3), np.linspace(0, 1, 1001), kind)) == {0.3}


def test_tied_knots_take_the_mean_of_their_ordinates():
    x, y = np.array([1.0, 0, 1, 3]), np.array([2.0, 0, 4, 7])
    assert interpolate(np.array([-1, 0.5, 1, 2, 9]), x, y).tolist() == [0, 1.5, 3, 5, 7]
