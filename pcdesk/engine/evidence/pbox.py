"""DKW bands, p-boxes and α-cuts of one variable: Sánchez and others (2024), Eq. 4 to 8 and 11."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.evidence.nonnegative_least_squares import solve_nonnegative
from pcdesk.engine.kernel import kernel

# The widths of the Gaussians at each sample, as fractions of the span of the samples.
_WIDTHS = (0.005, 0.04, 0.15)
_MOST_CENTRES = 16
_GRID_POINTS = 16
_TAIL = 0.01  # Eq. 8
_RIDGE = 1e-4  # shares the weight evenly between Gaussians that nearly coincide


def band_half_width(count: int, delta: float) -> float:
    """ε of Eq. 4."""
    return math.sqrt(math.log(2.0 / delta) / (2.0 * count))


@kernel
def cut_intervals(
    values: Array, weights: Array, epsilon: float, gaussian: bool, intervals: Array
) -> None:
    """Fill `intervals` (cuts + 1, 2), which between them hold every one of `values`.

    Interval i runs from the upper curve's quantile at i/(cuts + 1) to the lower curve's at
    (i + 1)/(cuts + 1). The curves are the step bands, or Gaussian sums fitted to them.
    """
    count, parts = len(values), len(intervals)
    ordered, levels = np.empty(count), np.empty(count)
    _distribution(values, weights, ordered, levels)
    least, greatest = ordered[0], ordered[count - 1]
    if not (gaussian and greatest > least):
        for i in range(parts):
            intervals[i, 0] = _step_quantile(ordered, levels, i / parts - epsilon)
            intervals[i, 1] = _step_quantile(ordered, levels, (i + 1) / parts + epsilon)
        return
    span = greatest - least
    for i in range(count):
        ordered[i] = (ordered[i] - least) / span
    upper, lower = fit_bands(ordered, levels, epsilon)
    intervals[0, 0] = min(least + span * _quantile(upper, _TAIL), least)
    intervals[parts - 1, 1] = max(least + span * _quantile(lower, 1.0 - _TAIL), greatest)
    for i in range(1, parts):
        # Where the fits cross, they change roles: the lower curve is never over the upper.
        first, second = _quantile(upper, i / parts), _quantile(lower, i / parts)
        intervals[i, 0] = max(least + span * min(first, second), intervals[0, 0])
        intervals[i - 1, 1] = min(least + span * max(first, second), intervals[parts - 1, 1])


@kernel
def _distribution(values: Array, weights: Array, ordered: Array, levels: Array) -> None:
    """The weighted empirical distribution: `levels[i]` is its value at `ordered[i]`."""
    for i in range(len(values)):
        place = i
        while place > 0 and ordered[place - 1] > values[i]:
            ordered[place], levels[place] = ordered[place - 1], levels[place - 1]
            place -= 1
        ordered[place], levels[place] = values[i], weights[i]
    for i in range(1, len(values)):
        levels[i] += levels[i - 1]


@kernel
def _step_quantile(ordered: Array, levels: Array, level: float) -> float:
    for i in range(len(ordered)):
        if levels[i] >= level:
            return ordered[i]
    return ordered[len(ordered) - 1]


@kernel
def fit_bands(ordered: Array, levels: Array, epsilon: float) -> tuple[Array, Array]:
    """Eq. 7 for samples that span 0 to 1: the upper and the lower sum of Gaussians.

    Each has a row (centre, width, weight) for every Gaussian, and weights that sum to 1.
    """
    count = len(ordered)
    centres = min(count, _MOST_CENTRES)
    size = centres * len(_WIDTHS)
    upper, lower = np.empty((size, 3)), np.empty((size, 3))
    for j in range(size):
        centre = ordered[(j // len(_WIDTHS)) * (count - 1) // (centres - 1)]
        upper[j, 0], upper[j, 1] = centre, _WIDTHS[j % len(_WIDTHS)]
        lower[j, 0], lower[j, 1] = centre, _WIDTHS[j % len(_WIDTHS)]
    gram, targets, column = np.empty((size, size)), np.empty((2, size)), np.empty(size)
    # A first, heavy equation asks for weights that sum to 1.
    for j in range(size):
        targets[0, j] = targets[1, j] = 100.0
        for k in range(size):
            gram[j, k] = 100.0 + (_RIDGE if j == k else 0.0)
    # The others ask for the bands on an even grid, and between each two samples.
    for point in range(_GRID_POINTS + count - 1):
        gap = point - _GRID_POINTS
        x = (point - 0.5) / (_GRID_POINTS - 2) if gap < 0 else (ordered[gap] + ordered[gap + 1]) / 2
        level = 0.0
        for i in range(count):
            level = levels[i] if ordered[i] <= x else level
        for j in range(size):
            column[j] = _normal_cdf((x - upper[j, 0]) / upper[j, 1])
        for j in range(size):
            share = column[j]
            if share > 0.0:
                targets[0, j] += share * min(level + epsilon, 1.0)
                targets[1, j] += share * max(level - epsilon, 0.0)
                for k in range(size):
                    gram[j, k] += share * column[k]
    _fit_weights(gram, targets[0], upper)
    _fit_weights(gram, targets[1], lower)
    return upper, lower


@kernel
def _fit_weights(gram: Array, target: Array, mixture: Array) -> None:
    weights = np.empty(len(target))
    solve_nonnegative(gram, target, weights)
    total = 0.0
    for j in range(len(weights)):
        total += weights[j]
    for j in range(len(weights)):
        mixture[j, 2] = weights[j] / total


@kernel
def _normal_cdf(z: float) -> float:
    if abs(z) > 5.0:
        return 1.0 if z > 0.0 else 0.0
    return 0.5 * math.erfc(-z / math.sqrt(2.0))


@kernel
def _quantile(mixture: Array, level: float) -> float:
    """Bisection finds the quantile to a few millionths of the span."""
    x, step = 0.5, 0.5
    for _ in range(18):
        total = 0.0
        for j in range(len(mixture)):
            if mixture[j, 2] > 0.0:
                total += mixture[j, 2] * _normal_cdf((x - mixture[j, 0]) / mixture[j, 1])
        x += step if total < level else -step
        step *= 0.5
    return x
