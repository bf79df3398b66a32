"""The weights and the variance of BMA, by maximum likelihood with the regressions fixed.

Plain EM needs up to thousands of passes, each of which computes every density. Here the passes
climb the likelihood itself (the ECME form of EM; Liu and Rubin 1994, Biometrika 81, 633-648): each
takes the weights to their best for the present densities, and c0 and c1 one Newton step.

With variance v, both laws have the density `factor * exp(a * misfit + s(a))`:

    law      a         misfit                 s(a)                      factor
    gamma    mu^2 / v  log(t/mu) - t/mu + 1   a log a - a - lgamma(a)   P(wet) / t
    normal   1 / v     -(t - mu)^2 / 2        log(a / 2 pi) / 2         1
"""

import math

import numpy as np

from biasflow.fitting.bma_pairs import Pairs
from biasflow.runtime.compiled import exp, kernel
from biasflow.series.dates import Integers
from biasflow.series.record import Floats

# Without a floor, a component that hits one observation exactly has an endless likelihood.
LEAST_VARIANCE = 1e-6
LEAST_MEAN = 1e-4
LEAST_FOR_SERIES = 3
MOST_PASSES, MOST_EXCHANGES = 200, 500
TOLERANCE = 1e-7  # of the log-likelihood
NEAR = 0.5  # as a share of c0
TINY = 1e-290


@kernel
def fit_weights(pairs: Pairs, components: Floats, rain: bool) -> tuple[Floats, Floats]:
    """The weights by window and group, and by window c0, c1 and the log-likelihood."""
    weights = np.zeros(components.shape[:2])
    shared = np.full((len(components), 3), np.nan)
    for row in range(len(components)):
        fits = components[row]
        sums, cells, points, variance, typical = prepared(pairs, row, fits, rain)
        if not len(cells):
            continue
        # A short window may have one maximum with a constant variance and one with a growing one.
        # The climb starts on each side, and the second ends once it nears the first's summit.
        summit, best = (np.nan, np.nan), -np.inf
        for c0, c1 in ((variance, 0.0), (max(variance / 10, LEAST_VARIANCE), variance / typical)):
            shares = equal_shares(fits)
            c0, c1, level = maximise(sums, cells, points, shares, c0, c1, typical, summit, rain)
            if level > best:
                summit, best = (c0, c1), level
                shared[row, 0], shared[row, 1], shared[row, 2] = c0, c1, level
                for number, share in enumerate(shares):
                    weights[row, number] = share
            if typical == 0:
                break
    return weights, shared


@kernel
def equal_shares(fits: Floats) -> Floats:
    shares = np.zeros(len(fits))
    for number in range(len(fits)):
        shares[number] = not math.isnan(fits[number, 3])
    return shares / shares.sum()


@kernel
def prepared(
    pairs: Pairs, row: int, fits: Floats, rain: bool
) -> tuple[Floats, Integers, Floats, float, float]:
    """What stays the same from pass to pass, the variance about the lines, and the mean forecast.

    `sums[0]` is each group's likelihood by case, filled in here for dry cases. `points` holds the
    wet pairs' factors, a * v, misfits and forecasts. Each row of `cells` is a group, a wet case,
    and the span of their points.
    """
    starts = pairs.starts[:, pairs.windows[row, 0] : pairs.windows[row, 1] + 1]
    most = 0
    for number in range(len(fits)):
        most += starts[number, -1] - starts[number, 0]
    sums = np.zeros((6, len(fits), starts.shape[1] - 1))
    cells, points = np.empty((sums[0].size, 4), np.int64), np.empty((4, most))
    filled, used, total, squares, forecasts = 0, 0, 0.0, 0.0, 0.0
    for number in range(len(fits)):
        a0, a1, a2, b0, b1, least, size = fits[number]
        offset = starts[number, 0]
        chances = dry_chances(pairs.u[offset : starts[number, -1]], a0, a1, a2)
        for case in range(0 if math.isnan(b0) else sums.shape[2]):
            first, dry_sum = used, 0.0
            for i in range(starts[number, case], starts[number, case + 1]):
                at = np.uint64(i)
                u, t, count = pairs.u[at], pairs.t[at], pairs.counts[at]
                dry = chances[np.uint64(i - offset)]
                if rain and t == 0:
                    dry_sum += count * dry
                    continue
                mu = b0 + b1 * u
                total, squares = total + count, squares + count * (t - mu) ** 2
                point = count / size, 1.0, -((t - mu) ** 2) / 2, 0.0
                if rain:
                    mu = mu if mu > 0 else max(least, LEAST_MEAN)
                    misfit = math.log(t / mu) - t / mu + 1
                    point = count * (1 - dry) / (t * size), mu * mu, misfit, u**3
                points[0, used], points[1, used], points[2, used], points[3, used] = point
                used, forecasts = used + 1, forecasts + point[3]
            sums[0, number, case] = dry_sum / size
            if used > first:
                for column, value in enumerate((number, case, first, used)):
                    cells[filled, column] = value
                filled += 1
    variance = max(squares / max(total, 1), LEAST_VARIANCE)
    return sums, cells[:filled], points[:, :used].copy(), variance, forecasts / total


@kernel
def dry_chances(u: Floats, a0: float, a1: float, a2: float) -> Floats:
    chances = np.empty(len(u))
    for i in range(len(u)):
        chances[i] = 1 / (1 + exp(-a0 - (a2 if u[i] == 0 else a1 * u[i])))
    return chances


@kernel
def maximise(
    sums: Floats,
    cells: Integers,
    points: Floats,
    weights: Floats,
    c0: float,
    c1: float,
    typical: float,
    summit: tuple[float, float],
    rain: bool,
) -> tuple[float, float, float]:
    """Set `weights`, and give c0, c1 and the log-likelihood. Give up near a known `summit`."""
    step0, step1, best = 0.0, 0.0, -np.inf
    mixed = np.empty(sums.shape[2])
    for _ in range(MOST_PASSES):
        add_densities(sums, cells, points, c0 + step0, c1 + step1, rain)
        level = log_likelihood(sums[0], weights, mixed)
        if not level >= best - TOLERANCE:
            step0, step1 = step0 / 2, step1 / 2
            continue
        c0, c1 = c0 + step0, c1 + step1
        if len(weights) > 1:
            best_weights(sums[0], weights, mixed)
            level = log_likelihood(sums[0], weights, mixed)
        best = level
        step0, step1, gain = newton_step(sums, weights, mixed, c0, c1)
        if not gain > TOLERANCE:
            break
        distance = abs(c0 + step0 - summit[0]) + abs(c1 + step1 - summit[1]) * typical
        if distance < NEAR * summit[0]:
            break
    return c0, c1, best


@kernel
def add_densities(
    sums: Floats, cells: Integers, points: Floats, c0: float, c1: float, rain: bool
) -> None:
    """Each group's likelihood of each wet case, then its derivatives by c0 and c1 to 2nd order."""
    count, f = points.shape[1], points[3]
    rest, s1, s2 = np.zeros(count), np.full(count, 0.5), np.full(count, -0.5)
    if rain:
        for i in range(count):
            rest[i], s1[i], s2[i] = stirling_series((c0 + c1 * f[i]) / points[1, i])
        for i in range(count):
            if points[1, i] < LEAST_FOR_SERIES * (c0 + c1 * f[i]):
                rest[i], s1[i], s2[i] = stirling(points[1, i] / (c0 + c1 * f[i]))
    # Each point's density and its derivatives by v take the places of those three.
    density, first, second = rest, s1, s2
    for i in range(count):
        precision = 1 / (c0 + c1 * f[i])
        a = points[1, i] * precision
        height = points[0, i] * math.sqrt(a / (2 * math.pi)) * exp(a * points[2, i] + rest[i])
        score = a * points[2, i] + s1[i]
        density[i], first[i] = height, -height * score * precision
        second[i] = height * (score * score + 2 * score + s2[i]) * precision**2
    for cell in range(len(cells)):
        total = d0 = d1 = d00 = d01 = d11 = 0.0
        for i in range(np.uint64(cells[cell, 2]), np.uint64(cells[cell, 3])):
            total, d0, d1 = total + density[i], d0 + first[i], d1 + first[i] * f[i]
            d00, d01, d11 = d00 + second[i], d01 + second[i] * f[i], d11 + second[i] * f[i] ** 2
        for term, value in enumerate((total, d0, d1, d00, d01, d11)):
            sums[term, cells[cell, 0], cells[cell, 1]] = value


@kernel
def stirling(a: float) -> tuple[float, float, float]:
    """For the gamma law: s(a) less the normal law's s(a), then a s'(a) and a^2 s''(a)."""
    x, product, inverses, squares = a, 1.0, 0.0, 0.0
    while x < LEAST_FOR_SERIES:  # Gamma(x + 1) = x Gamma(x) leads there
        product, inverses, squares = product * x, inverses + 1 / x, squares + 1 / x**2
        x += 1
    r = 1 / x
    (rest, s1, s2), ratio = stirling_series(r), math.log(a * r)
    rest += (a - 0.5) * ratio + (a - x) * (math.log(x) - 1) + math.log(product)
    return rest, a * (s1 * r + ratio + inverses), a + a * a * (s2 * r * r - r - squares)


@kernel
def stirling_series(r: float) -> tuple[float, float, float]:
    """The same for a large a, in powers of r = 1 / a."""
    q = r * r
    return (
        -r * (1 / 12 - q * (1 / 360 - q * (1 / 1260 - q * (1 / 1680)))),
        0.5 + r * (1 / 12 - q * (1 / 120 - q * (1 / 252 - q * (1 / 240)))),
        -0.5 - r * (1 / 6 - q * (1 / 30 - q * (1 / 42 - q * (1 / 30)))),
    )


@kernel
def log_likelihood(likelihoods: Floats, weights: Floats, mixed: Floats) -> float:
    """Also sets `mixed`, the mixture's likelihood of each case."""
    total, product = 0.0, 1.0
    for case in range(len(mixed)):
        mixed[case] = TINY
        for number in range(len(weights)):
            mixed[case] += weights[number] * likelihoods[number, case]
        product *= mixed[case]
        if not 1e-10 < product < 1e10:  # one logarithm serves many cases
            total, product = total + math.log(product), 1.0
    return total + math.log(product)


@kernel
def best_weights(likelihoods: Floats, weights: Floats, mixed: Floats) -> None:
    """Move weight from the group that EM would shrink most to the one that it would grow most.

    The log-likelihood is concave in the weights, and within the gap between those two groups'
    slopes of its maximum (Boehning 1986, Metrika 33, 337-347).
    """
    inverse = np.empty(len(mixed))
    for _ in range(MOST_EXCHANGES):
        for case in range(len(mixed)):
            inverse[case] = 1 / mixed[case]
        up, down, most, least = 0, 0, -np.inf, np.inf
        for number in range(len(weights)):
            slope = 0.0
            for case in range(len(mixed)):
                slope += likelihoods[number, case] * inverse[case]
            if slope > most:
                up, most = number, slope
            if slope < least and weights[number] > 0:
                down, least = number, slope
        if not most - least > 1e-4:
            return
        curve, steepest_fall = 0.0, 0.0
        for case in range(len(mixed)):
            change = (likelihoods[up, case] - likelihoods[down, case]) * inverse[case]
            curve, steepest_fall = curve + change**2, max(steepest_fall, -change)
        # Newton's step, cut short so that no case loses more than half its likelihood.
        moved = min((most - least) / curve, 0.5 / steepest_fall, weights[down])
        weights[up], weights[down] = weights[up] + moved, weights[down] - moved
        for case in range(len(mixed)):
            mixed[case] += moved * (likelihoods[up, case] - likelihoods[down, case])


@kernel
def newton_step(
    sums: Floats, weights: Floats, mixed: Floats, c0: float, c1: float
) -> tuple[float, float, float]:
    """The step in c0 and c1 that keeps them in bounds, and the gain that it promises."""
    g0 = g1 = h00 = h01 = h11 = outer00 = outer01 = outer11 = 0.0
    for case in range(len(mixed)):
        d0, d1, inverse = 0.0, 0.0, 1 / mixed[case]
        for number in range(len(weights)):
            share = weights[number] * inverse
            d0, d1 = d0 + share * sums[1, number, case], d1 + share * sums[2, number, case]
            h00, h01 = h00 - share * sums[3, number, case], h01 - share * sums[4, number, case]
            h11 -= share * sums[5, number, case]
        g0, g1 = g0 + d0, g1 + d1
        outer00, outer01, outer11 = outer00 + d0 * d0, outer01 + d0 * d1, outer11 + d1 * d1
    h00, h01, h11 = h00 + outer00, h01 + outer01, h11 + outer11
    low0, low1 = max(LEAST_VARIANCE, c0 / 4) - c0, -c1
    if outer11 == 0 or (c1 == 0 and g1 <= 0):  # c1 has no effect, or stays at its bound
        g1, h01, outer01, h11, outer11 = 0.0, 0.0, 0.0, 1.0, 1.0
    if not (h00 > 0 and h00 * h11 > h01**2):  # not concave here: the slopes' squares serve
        h00, h01, h11 = outer00 * (1 + 1e-6), outer01, outer11 * (1 + 1e-6)
    determinant = h00 * h11 - h01**2
    best = (0.0, 0.0, 0.0)
    for step0, step1 in (
        ((h11 * g0 - h01 * g1) / determinant, (h00 * g1 - h01 * g0) / determinant),
        (low0, max((g1 - h01 * low0) / h11, low1)),
        (max((g0 - h01 * low1) / h00, low0), low1),
    ):
        curvature = h00 * step0**2 + 2 * h01 * step0 * step1 + h11 * step1**2
        gain = g0 * step0 + g1 * step1 - curvature / 2
        if step0 >= low0 and step1 >= low1 and gain > best[2]:
            best = (step0, step1, gain)
    return best
