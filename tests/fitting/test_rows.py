import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from biasflow.fitting.rows import bisect, samples

VALUES = st.sampled_from([0.0, 0.0, 0.0, 0.1, 3.0, -2.0, np.nan])


@settings(derandomize=True, deadline=None)
@given(arrays(float, array_shapes(min_dims=2, max_dims=2, max_side=8), elements=VALUES))
def test_rows_with_zeros_are_sorted_as_numpy_sorts_them(values):
    np.testing.assert_array_equal(samples(values).ordered, np.sort(values, axis=1))


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.floats(allow_nan=False) | st.floats(-3, 3), min_size=1, max_size=40))
def test_values_fall_between_the_knots_that_numpy_finds(knots):
    x = np.unique(knots)
    with np.errstate(over="ignore"):
        near = [np.nextafter(x, side) for side in (-np.inf, np.inf)]
    many = np.concatenate([x, *near, np.linspace(-4, 4, 300), [-np.inf, np.inf]])
    for values in (many, many[:1]):
        found = np.empty(len(values), np.uint64)
        bisect(values, x, found)
        wanted = np.maximum(np.searchsorted(x, values, side="right") - 1, 0)
        np.testing.assert_array_equal(found, wanted)
