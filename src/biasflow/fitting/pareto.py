"""The generalised Pareto law of the values beyond a threshold, for many series at once.

An excess x is exceeded with the chance (1 + shape x / scale)^(-1 / shape).
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from biasflow.contract import Batch, Series, TooThin
from biasflow.fitting.rows import Samples
from biasflow.runtime.compiled import exact_kernel
from biasflow.series.dates import Integers

# A smaller sample gets the exponential law, which is the shape 0.
FEWEST_FOR_A_SHAPE = 5
# The laws are not followed beyond this many times the gauge's largest excess.
REACH = 2


class Tail(NamedTuple):
    """Each field is a column, with a row for each series."""

    threshold: Batch
    shape: Batch
    scale: Batch
    size: Integers
    largest: Batch

    def exceedance(self, excess: Batch) -> Batch:
        ended = self.shape * excess <= -self.scale
        return np.where(ended, 0, special.inv_boxcox(-excess / self.scale, -self.shape))

    def excess(self, chance: Batch) -> Batch:
        return -self.scale * special.boxcox(chance, -self.shape)


def fit_tail(samples: Samples, share: float) -> Tail:
    """The law of the values above the quantile at `share`."""
    threshold = samples.quantiles(np.array([share]))
    beyond = samples._replace(first=samples.up_to(threshold[:, 0]))
    TooThin.where(beyond.size == 0, "no value lies beyond the tail's threshold")
    shape, scale = likeliest(*beyond, threshold[:, 0])
    return Tail(threshold, shape, scale, beyond.size[:, None], beyond.largest[:, None] - threshold)


def through_tails(values: Batch, body: Batch, model: Tail, gauge: Tail) -> Batch:
    """u_gauge + H_gauge^-1(H_model(value - u_model)), for values above the model's threshold u.

    The other values get those of `body`. A law fitted to n values says little about chances under
    1/(n+1)^2, and may end there. From that chance on, or from `REACH` if that comes first, the
    offset is kept.
    """
    rarest = np.maximum(1 / (model.size + 1) ** 2, gauge.exceedance(REACH * gauge.largest))
    longest = model.excess(rarest)
    rows, days = np.nonzero(values >= model.threshold)
    model, gauge = (Tail(*(field[rows, 0] for field in each)) for each in (model, gauge))
    excess = values[rows, days] - model.threshold
    trusted = np.minimum(excess, longest[rows, 0])
    mapped = body.copy()
    mapped[rows, days] = (
        gauge.threshold + gauge.excess(model.exceedance(trusted)) + (excess - trusted)
    )
    return mapped


@exact_kernel
def likeliest(
    ordered: Batch, first: Integers, stop: Integers, threshold: Series
) -> tuple[Batch, Batch]:
    shape, scale = np.empty((len(ordered), 1)), np.empty((len(ordered), 1))
    for row in range(len(ordered)):
        excess = ordered[row, first[row] : stop[row]] - threshold[row]
        shape[row, 0], scale[row, 0] = climb(excess)
    return shape, scale


@exact_kernel
def climb(excess: Series) -> tuple[float, float]:
    """Shape and scale at the likelihood's nearest peak from the exponential law.

    The likelihood is a function of shape / scale alone (Grimshaw 1993, Technometrics 35, 185-191).
    Below a shape of -1 it has no peak, and the law is then the uniform one.
    """
    if len(excess) < FEWEST_FOR_A_SHAPE:
        return 0.0, excess.mean()
    step = 0.1 if profile(excess, 1e-3)[0] > 0 else -0.1
    near, far = 0.0, step
    while profile(excess, far)[0] * step > 0 and far < 20:
        if profile(excess, far)[1] <= -1 or far < -30:
            return -1.0, excess[-1]
        near, far = far, far + step * max(1.0, abs(far))
    for _ in range(24):
        middle = (near + far) / 2
        if profile(excess, middle)[0] * step > 0:
            near = middle
        else:
            far = middle
    shape = profile(excess, far)[1]
    return shape, shape * excess[-1] / np.expm1(far)


@exact_kernel
def profile(excess: Series, place: float) -> tuple[float, float]:
    """A number with the sign of the likelihood's slope, and the likeliest shape, where
    1 + largest excess * shape / scale = exp(place)."""
    ratio = np.expm1(place) / excess[-1]
    shape = inverse = 0.0
    for value in excess:
        shape += np.log1p(ratio * value) / len(excess)
        inverse += 1 / (1 + ratio * value) / len(excess)
    return inverse * (1 + shape) - 1, shape
