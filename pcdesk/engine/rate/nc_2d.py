"""One short pass: its peak in time, 2D-Nc, and the tests of whether 2D-Nc is valid."""

import math

import numpy as np
from numba.extending import register_jitable

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.plane.disc import disc_probability
from pcdesk.engine.rate import validity
from pcdesk.engine.rate.flux import (
    DRIFT,
    FIELD_SHAPE,
    LEVEL,
    PRECISION,
    PULL,
    SCATTER,
    SHEAR,
    face_the_drift,
    fill_field,
)
from pcdesk.engine.rate.overlap import CONVERGED, MEAN, SIGMA_FLOOR, peak_overlap


@kernel
def shorter_period_s(gaussians: Array) -> float:
    return 2.0 * math.pi / max(gaussians[0, MEAN, 0], gaussians[1, MEAN, 0])


@kernel
def newton_step(field: Array) -> tuple[float, float, float]:
    """The step to the least M, −v*ᵀA⁻¹d / v*ᵀA⁻¹v*; the peak's width; and |v*|."""
    pace = closing = speed = 0.0
    for i in range(3):
        closing += field[DRIFT, i] * field[PULL, i]
        speed += field[DRIFT, i] ** 2
        for k in range(3):
            pace += field[DRIFT, i] * field[PRECISION + i, k] * field[DRIFT, k]
    return -closing / pace, 1.0 / math.sqrt(pace), math.sqrt(speed)


@register_jitable
def single_pass(gaussians: Array, radius_m: float, field: Array) -> tuple[float, float, float, int]:
    """2D-Nc in the impact plane (NaN with no peak), its relative error, the peak's time and flags.

    Leaves in `field` the density integrated over the pass, whose flux through the sphere is 2D-Nc
    with the uncertainty in velocity included.
    """
    period_s, sides = shorter_period_s(gaussians), np.empty((2, *FIELD_SHAPE))
    t_s = _find_peak(gaussians, radius_m, field, sides)
    if not abs(t_s) < 0.5 * period_s:
        return math.nan, math.nan, 0.0, validity.NO_PEAK
    nc, error, flags = _sum_over_time(field, sides, radius_m, period_s)
    return nc, error, t_s, flags | (validity.FAR_FOR_NC if abs(t_s) > 0.1 * period_s else 0)


@kernel
def _find_peak(gaussians: Array, radius_m: float, field: Array, sides: Array) -> float:
    """The time of the least M, or NaN. Fills `field` there, and `sides` √3 widths to each side."""
    elements, relative, cov = np.empty((2, 6)), np.empty(6), np.empty((6, 6))
    floor_m, t_s, reach_s, side = SIGMA_FLOOR * radius_m, 0.0, 0.0, -1
    for _ in range(14):
        at_s = t_s + (2 * side - 1) * reach_s
        if peak_overlap(gaussians, at_s, floor_m, elements, relative, cov)[1] != CONVERGED:
            break
        fill_field(relative, cov, floor_m, field if side < 0 else sides[side])
        step_s, width_s, _ = newton_step(field)
        if side == 1:
            return t_s
        if abs(step_s) < 0.05 * width_s:
            reach_s, side = math.sqrt(3.0) * width_s, side + 1
        else:
            t_s += step_s
    return math.nan


@kernel
def _sum_over_time(
    field: Array, sides: Array, radius_m: float, period_s: float
) -> tuple[float, float, int]:
    """2D-Nc from a parabola in time through M + ln det A; at √3 widths it holds to fourth order."""
    step_s, width_s, speed = newton_step(field)
    centre = field[LEVEL, 0] + field[LEVEL, 1]
    before = sides[0, LEVEL, 0] + sides[0, LEVEL, 1] - centre
    after = sides[1, LEVEL, 0] + sides[1, LEVEL, 1] - centre
    if not before + after > 0.0:
        return math.nan, math.nan, validity.NO_PEAK
    flags = 0
    for side in range(2):
        if not abs(newton_step(sides[side])[2] / speed - 1.0) < 0.05:
            flags |= validity.MISSHAPEN
    # These compare the parabola's width and depth with those of steady motion.
    widening = math.sqrt(6.0 / (before + after))
    deepening = (after - before) ** 2 / (8.0 * (before + after)) - (step_s / width_s) ** 2
    scatter = _velocity_variance(field, radius_m) / (speed * speed)
    factor = widening * math.exp(0.5 * deepening)
    nc = _integrate_along_drift(field, radius_m, factor)
    if validity.PASS_WIDTHS * width_s * widening + 2.0 * radius_m / speed > 0.05 * period_s:
        flags |= validity.LONG_FOR_NC
    # Far out in the tail only a gross fault could raise the value to where it matters.
    remote = nc < 1e-10 * validity.NEGLIGIBLE
    if not abs(widening - 1.0) + 0.5 * abs(deepening) < (0.5 if remote else 0.006):
        flags |= validity.MISSHAPEN
    if not (scatter < 0.04**2 or remote):
        flags |= validity.SCATTERED
    return nc, abs(factor - 1.0) + scatter, flags


@kernel
def _velocity_variance(field: Array, radius_m: float) -> float:
    """How far the velocities on the sphere stray from v*. A steep density makes that count more."""
    scatter = shear = swing = 0.0
    for i in range(3):
        scatter += field[SCATTER + i, i]
        swing += field[PRECISION + i, i] + field[PULL, i] ** 2
        for k in range(3):
            shear += field[SHEAR + i, k] ** 2
    shear *= radius_m * radius_m * (1.0 + swing * radius_m * radius_m)
    return scatter + shear


@kernel
def _integrate_along_drift(field: Array, radius_m: float, factor: float) -> float:
    """Integrate the density along v* in place, times `factor`. Returns its mass in the disc."""
    step_s, width_s, _ = newton_step(field)
    slope = np.zeros(3)
    for i in range(3):
        for k in range(3):
            slope[i] += field[PRECISION + i, k] * field[DRIFT, k] * width_s
    axes = np.empty((3, 3))
    face_the_drift(field, axes)
    xx = xy = yy = x = y = 0.0
    for i in range(3):
        field[PULL, i] += slope[i] * step_s / width_s
        x, y = x + axes[0, i] * field[PULL, i], y + axes[1, i] * field[PULL, i]
        for k in range(3):
            field[PRECISION + i, k] -= slope[i] * slope[k]
            xx += axes[0, i] * field[PRECISION + i, k] * axes[0, k]
            xy += axes[0, i] * field[PRECISION + i, k] * axes[1, k]
            yy += axes[1, i] * field[PRECISION + i, k] * axes[1, k]
    field[LEVEL, 0] -= (step_s / width_s) ** 2
    field[LEVEL, 1] -= math.log(2.0 * math.pi * (factor * width_s) ** 2)
    det = xx * yy - xy * xy
    miss_x, miss_y = (yy * x - xy * y) / det, (xx * y - xy * x) / det
    return factor * disc_probability(miss_x, miss_y, yy / det, -xy / det, xx / det, radius_m)
