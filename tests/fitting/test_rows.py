import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from biasflow.fitting.rows import samples

VALUES = st.sampled_from([0.0, 0.0, 0.0, 0.1, 3.0, -2.0, np.nan])


@settings(derandomize=True, deadline=None)
@given(arrays(float, array_shapes(min_dims=2, max_dims=2, max_side=8), elements=VALUES))
def test_rows_with_zeros_are_sorted_as_numpy_sorts_them(values):
    np.testing.assert_array_equal(samples(values).ordered, np.sort(values, axis=1))
