"""A local search for an extreme of Pc in a box whose c is not negative.

It steps along every edge direction of the set of allowed covariances, so it cannot stall on a
face. It runs on Pc itself, or on a closed-form surrogate in which the disc is a Gaussian of
the same variance. The best miss for the surrogate is known, which leaves three variables.
"""

import math
from typing import NamedTuple

from pcdesk.engine.evidence.extremes.box import Box, clip, mahalanobis_squared, safe_log
from pcdesk.engine.kernel import kernel
from pcdesk.engine.plane.disc import disc_probability

# Directions multiply σx and σy by these powers of one factor. The first four keep the correlation
# and the next three keep c. Then come the correlation alone, and the miss in x and in y.
_X_POWERS = (1, 1, 0, 1, 1, 0, 1)
_Y_POWERS = (-1, 0, 1, 1, 0, 1, 1)
_KEEP_C, _CORRELATION, _MISS_X, _MISS_Y = 4, 7, 8, 9
# A search uses this many of the directions, counted from the first.
AT_FIXED_CORRELATION, OVER_COVARIANCE, OVER_ALL = 4.0, 8.0, 10.0
# A trial's goal is the greatest surrogate or an extreme of Pc. The last two are the sign of log Pc.
SURROGATE, GREATEST, LEAST = 0.0, 1.0, -1.0
_PROBE = 1e-3
_LEAST_GAIN = 1e-7  # in log Pc
_MOST_STEPS = 1000


class Trial(NamedTuple):
    sx: float
    sy: float
    rho: float
    x: float  # the surrogate ignores these two and takes the `nearest_miss`
    y: float
    goal: float


@kernel
def ascend(box: Box, trial: Trial, directions: float) -> tuple[Trial, float]:
    """Step along each direction in turn, until none gains. Also returns the `objective` there."""
    value, idle, direction = objective(box, trial), 0, -1
    for _ in range(_MOST_STEPS):
        direction = direction + 1 if direction + 1 < directions else 0
        low, high = _reach(box, trial, direction)
        step, higher = _line_step(box, trial, direction, low, high, value)
        idle = 0 if higher > value + _LEAST_GAIN else idle + 1
        if higher > value:
            trial, value = _moved(trial, direction, step), higher
        if idle == directions:
            break
    return trial, value


@kernel
def objective(box: Box, trial: Trial) -> float:
    """The log of the surrogate or of Pc, with the sign that the trial's goal asks for."""
    vx, vy, c = trial.sx**2, trial.sy**2, trial.rho * trial.sx * trial.sy
    if trial.goal != SURROGATE:
        return trial.goal * safe_log(disc_probability(trial.x, trial.y, vx, c, vy, box.radius))
    x, y = nearest_miss(box, trial)
    spread = 0.25 * box.radius**2
    vx, vy = vx + spread, vy + spread
    peak_squared = 4.0 * spread**2 / (vx * vy - c * c)
    return 0.5 * (math.log(peak_squared) - mahalanobis_squared(x, y, vx, c, vy))


@kernel
def disc_size(box: Box, trial: Trial) -> float:
    """About the square of how much the log density changes across the disc."""
    x, y = trial.x, trial.y
    vx, vy, c = trial.sx**2, trial.sy**2, trial.rho * trial.sx * trial.sy
    det = vx * vy - c * c
    slope_squared = ((vy * x - c * y) ** 2 + (vx * y - c * x) ** 2) / det**2
    return box.radius**2 * (slope_squared + (vx + vy) / det)


@kernel
def nearest_miss(b: Box, trial: Trial) -> tuple[float, float]:
    """The surrogate is greatest on one of the two edges that face the origin."""
    spread = 0.25 * b.radius**2
    vx, vy, c = trial.sx**2 + spread, trial.sy**2 + spread, trial.rho * trial.sx * trial.sy
    x, y = clip(0.0, b.x_low, b.x_high), clip(0.0, b.y_low, b.y_high)
    x_at_y, y_at_x = clip(c * y / vy, b.x_low, b.x_high), clip(c * x / vx, b.y_low, b.y_high)
    if mahalanobis_squared(x, y_at_x, vx, c, vy) < mahalanobis_squared(x_at_y, y, vx, c, vy):
        return x, y_at_x
    return x_at_y, y


@kernel
def _moved(trial: Trial, direction: int, step: float) -> Trial:
    """Steps are nearly linear in log σ and in atanh ρ, without the cost of those functions."""
    sx, sy, rho, x, y, goal = trial
    if direction < _CORRELATION:
        factor = (2.0 + step) / (2.0 - step)
        on_x = factor if _X_POWERS[direction] else 1.0
        on_y = 1.0 / factor if _Y_POWERS[direction] < 0 else factor if _Y_POWERS[direction] else 1.0
        rho = rho / (on_x * on_y) if direction >= _KEEP_C else rho
        return Trial(sx * on_x, sy * on_y, rho, x, y, goal)
    if direction == _CORRELATION:
        return Trial(sx, sy, (rho + step) / (1.0 + rho * step), x, y, goal)
    step *= math.sqrt(1.0 - rho * rho)
    if direction == _MISS_X:
        return Trial(sx, sy, rho, x + step * sx, y, goal)
    return Trial(sx, sy, rho, x, y + step * sy, goal)


@kernel
def _reach(b: Box, trial: Trial, direction: int) -> tuple[float, float]:
    """The least and the greatest step that stay in the box."""
    sx, sy, rho = trial.sx, trial.sy, trial.rho
    if direction < _CORRELATION:
        low, high = _factor_range(b, trial, direction)
        return 2.0 * (low - 1.0) / (low + 1.0), 2.0 * (high - 1.0) / (high + 1.0)
    if direction == _CORRELATION:
        low, high = b.c_low / (sx * sy), min(b.c_high / (sx * sy), b.cap)
        return (low - rho) / (1.0 - rho * low), (high - rho) / (1.0 - rho * high)
    x, y = trial.x, trial.y
    root = math.sqrt(1.0 - rho * rho)
    if direction == _MISS_X:
        return (b.x_low - x) / (sx * root), (b.x_high - x) / (sx * root)
    return (b.y_low - y) / (sy * root), (b.y_high - y) / (sy * root)


@kernel
def _factor_range(b: Box, trial: Trial, direction: int) -> tuple[float, float]:
    x_power, y_power = _X_POWERS[direction], _Y_POWERS[direction]
    low, high, c = 0.0, math.inf, trial.rho * trial.sx * trial.sy
    if x_power + y_power > 0:  # first the limits on the factor of σx σy
        if direction >= _KEEP_C:
            low = trial.rho / b.cap
        elif c > 0.0:
            low, high = b.c_low / c, b.c_high / c
        if x_power + y_power == 2:
            low, high = math.sqrt(low), math.sqrt(high)
    if x_power > 0:
        low, high = max(low, b.sx_low / trial.sx), min(high, b.sx_high / trial.sx)
    if y_power > 0:
        low, high = max(low, b.sy_low / trial.sy), min(high, b.sy_high / trial.sy)
    elif y_power < 0:
        low, high = max(low, trial.sy / b.sy_high), min(high, trial.sy / b.sy_low)
    return low, high


@kernel
def _line_step(
    box: Box, trial: Trial, direction: int, low: float, high: float, value: float
) -> tuple[float, float]:
    """One guarded Newton step between `low` and `high`, and the value it reaches."""
    end = high if high > -low else low
    if high - low < 1e-9:
        return 0.0, value
    probe = _PROBE * max(1.0 - trial.rho**2, 1e-3)  # a thin ellipse has a sharp peak
    first = math.copysign(min(probe, 0.5 * abs(end)), end)
    at_first = objective(box, _moved(trial, direction, first))
    second = clip(-first, low, high)
    if abs(second) < 1e-9:
        if at_first <= value:
            return 0.0, value
        second = 2.0 * first
    at_second = objective(box, _moved(trial, direction, second))
    bend = ((at_second - value) / second - (at_first - value) / first) / (second - first)
    slope = (at_first - value) / first - bend * first
    if bend < 0.0:
        step = clip(-0.5 * slope / bend, low, high)
    else:  # the probes decide, because the slope is 0 in the dip at c = 0
        step = high if (first if at_first > at_second else second) > 0.0 else low
    while step * (slope + bend * step) > 0.1 * _LEAST_GAIN:
        reached = objective(box, _moved(trial, direction, step))
        if reached > value:
            return step, reached
        step *= 0.35
    return 0.0, value
