"""Message weights from the trend of the covariance: Sánchez and others (2024), Eq. 9 and 10."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.evidence.sequence import COV_XY, VAR_X, VAR_Y
from pcdesk.engine.kernel import kernel

_FEWEST_TO_FIT = 4
_GREATEST_RATE = 60.0


@kernel
def trend_weights(times_to_tca_s: Array, points: Array, weights: Array) -> None:
    """Fill `weights` with normalised 1/y′, where y′ = C exp(−A t′) + B fits the determinants."""
    count = len(weights)
    t, y, decay = np.empty(count), np.empty(count), np.empty(count)
    first, last, largest, smallest = -math.inf, math.inf, 0.0, math.inf
    for i in range(count):
        weights[i] = 1.0 / count
        y[i] = points[i, VAR_X] * points[i, VAR_Y] - points[i, COV_XY] ** 2
        first, last = max(first, times_to_tca_s[i]), min(last, times_to_tca_s[i])
        largest, smallest = max(largest, y[i]), min(smallest, y[i])
    if count < _FEWEST_TO_FIT or not (first > last and smallest > 0.0):
        return
    for i in range(count):
        t[i] = (first - times_to_tca_s[i]) / (first - last)
        y[i] /= largest
    _, scale, offset = _fit_at_rate(t, y, _best_rate(t, y, decay), decay)
    total = 0.0
    for i in range(count):
        weights[i] = 1.0 / max(scale * decay[i] + offset, smallest / largest)
        total += weights[i]
    for i in range(count):
        weights[i] /= total


@kernel
def _best_rate(t: Array, y: Array, decay: Array) -> float:
    """Find A by a scan in log A and then by halving the step around the best."""
    best, least_error, step = 0.0, math.inf, 0.5
    for i in range(16):
        log_rate = math.log(_GREATEST_RATE) - step * i
        error = _fit_at_rate(t, y, math.exp(log_rate), decay)[0]
        if error < least_error:
            best, least_error = log_rate, error
    for _ in range(14):
        step *= 0.5
        for log_rate in (best - step, best + step):
            error = _fit_at_rate(t, y, math.exp(log_rate), decay)[0]
            if error < least_error:
                best, least_error = log_rate, error
    return math.exp(best)


@kernel
def _fit_at_rate(t: Array, y: Array, rate: float, decay: Array) -> tuple[float, float, float]:
    """The squared error, C and B of the least-squares fit with B, C ≥ 0. Fills `decay`."""
    count = len(t)
    sum_d, sum_y, sum_dd, sum_dy = 0.0, 0.0, 0.0, 0.0
    for i in range(count):
        decay[i] = math.exp(-rate * t[i])
        sum_d, sum_y = sum_d + decay[i], sum_y + y[i]
        sum_dd, sum_dy = sum_dd + decay[i] ** 2, sum_dy + decay[i] * y[i]
    scale = max((count * sum_dy - sum_d * sum_y) / (count * sum_dd - sum_d**2), 0.0)
    offset = (sum_y - scale * sum_d) / count
    if offset < 0.0:
        scale, offset = sum_dy / sum_dd, 0.0
    error = 0.0
    for i in range(count):
        error += (scale * decay[i] + offset - y[i]) ** 2
    return error, scale, offset
