"""One short pass: its peak in time, 2D-Nc, and the tests of whether 2D-Nc is valid."""

import math
from typing import NamedTuple

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import dot, less_outer, plus, quadratic
from pcdesk.engine.plane.disc import disc_probability
from pcdesk.engine.rate import validity
from pcdesk.engine.rate.flux import FluxField, drift_axes, flux_field
from pcdesk.engine.rate.overlap import CONVERGED, SIGMA_FLOOR, Gaussians, peak_overlap


@kernel
def shorter_period_s(gaussians: Gaussians) -> float:
    return 2.0 * math.pi / max(gaussians.means[0, 0], gaussians.means[1, 0])


@kernel
def newton_step(field: FluxField) -> tuple[float, float, float]:
    """The step to the least M, −v*ᵀA⁻¹d / v*ᵀA⁻¹v*; the peak's width; and |v*|."""
    drift = field.drift
    pace = quadratic(drift, field.precision, drift)
    return -dot(drift, field.pull) / pace, 1.0 / math.sqrt(pace), math.sqrt(dot(drift, drift))


class SinglePass(NamedTuple):
    nc: float  # 2D-Nc in the impact plane; NaN with no peak
    relative_error: float
    peak_s: float
    flags: int
    # The density integrated over the pass. Its flux is 2D-Nc with the uncertainty in velocity.
    field: FluxField


@kernel
def find_peak(
    gaussians: Gaussians, floor_m: float, slack: float
) -> tuple[float, Array, FluxField, bool]:
    """The time of the least M, the elements and the field there, and whether it was found.

    The search ends within 0.05 widths, or when M can fall by no more than `slack` of itself.
    """
    t_s = step_s = 0.0
    for _ in range(12):
        t_s += step_s
        status, squared, elements, relative, cov = peak_overlap(gaussians, t_s, floor_m)
        field = flux_field(relative, cov, floor_m)
        if status != CONVERGED:
            break
        step_s, width_s, _ = newton_step(field)
        if (step_s / width_s) ** 2 < 0.05**2 + slack * squared:
            return t_s, elements, field, True
    return t_s, elements, field, False


@kernel
def single_pass(gaussians: Gaussians, radius_m: float) -> SinglePass:
    """Sums the pass from its peak and from √3 widths to each side."""
    period_s, floor_m = shorter_period_s(gaussians), SIGMA_FLOOR * radius_m
    t_s, _, field, found = find_peak(gaussians, floor_m, 0.0)
    if found and abs(t_s) < 0.5 * period_s:
        reach_s = math.sqrt(3.0) * newton_step(field)[1]
        before, found_before = field_at(gaussians, t_s - reach_s, floor_m)
        after, found_after = field_at(gaussians, t_s + reach_s, floor_m)
        if found_before and found_after:
            return _sum_over_time(field, (before, after), t_s, radius_m, period_s)
    return SinglePass(math.nan, math.nan, 0.0, validity.NO_PEAK, field)


@kernel
def field_at(gaussians: Gaussians, t_s: float, floor_m: float) -> tuple[FluxField, bool]:
    overlap = peak_overlap(gaussians, t_s, floor_m)
    return flux_field(overlap.relative, overlap.cov, floor_m), overlap.status == CONVERGED


@kernel
def _sum_over_time(
    field: FluxField,
    sides: tuple[FluxField, FluxField],
    t_s: float,
    radius_m: float,
    period_s: float,
) -> SinglePass:
    """2D-Nc from a parabola in time through M + ln det A; at √3 widths it holds to fourth order."""
    step_s, width_s, speed = newton_step(field)
    centre = field.squared + field.log_det
    before = sides[0].squared + sides[0].log_det - centre
    after = sides[1].squared + sides[1].log_det - centre
    flags = validity.FAR_FOR_NC if abs(t_s) > 0.1 * period_s else 0
    if not before + after > 0.0:
        return SinglePass(math.nan, math.nan, t_s, flags | validity.NO_PEAK, field)
    for side in range(2):
        if not abs(newton_step(sides[side])[2] / speed - 1.0) < 0.05:
            flags |= validity.MISSHAPEN
    # These compare the parabola's width and depth with those of steady motion.
    widening = math.sqrt(6.0 / (before + after))
    deepening = (after - before) ** 2 / (8.0 * (before + after)) - (step_s / width_s) ** 2
    scatter = _velocity_variance(field, radius_m) / (speed * speed)
    factor = widening * math.exp(0.5 * deepening)
    nc, summed = _integrate_along_drift(field, radius_m, factor)
    if validity.PASS_WIDTHS * width_s * widening + 2.0 * radius_m / speed > 0.05 * period_s:
        flags |= validity.LONG_FOR_NC
    # Far out in the tail only a gross fault could raise the value to where it matters.
    remote = nc < 1e-10 * validity.NEGLIGIBLE
    if not abs(widening - 1.0) + 0.5 * abs(deepening) < (0.5 if remote else 0.006):
        flags |= validity.MISSHAPEN
    if not (scatter < 0.04**2 or remote):
        flags |= validity.SCATTERED
    return SinglePass(nc, abs(factor - 1.0) + scatter, t_s, flags, summed)


@kernel
def _velocity_variance(field: FluxField, radius_m: float) -> float:
    """How far the velocities on the sphere stray from v*. A steep density makes that count more."""
    scatter = shear = 0.0
    swing = dot(field.pull, field.pull)
    for i in range(3):
        scatter, swing = scatter + field.scatter[i][i], swing + field.precision[i][i]
        shear += dot(field.shear[i], field.shear[i])
    shear *= radius_m * radius_m * (1.0 + swing * radius_m * radius_m)
    return scatter + shear


@kernel
def _integrate_along_drift(
    field: FluxField, radius_m: float, factor: float
) -> tuple[float, FluxField]:
    """The mass in the disc, and the field, both integrated along v* and times `factor`."""
    step_s, width_s, _ = newton_step(field)
    rows, slope = field.precision, (0.0, 0.0, 0.0)
    for k in range(3):
        slope = plus(slope, width_s, plus((0.0, 0.0, 0.0), field.drift[k], rows[k]))
    pull = plus(field.pull, step_s / width_s, slope)
    precision = less_outer(rows, slope)
    (first, second, _), _ = drift_axes(field)
    x, y, xy = dot(first, pull), dot(second, pull), quadratic(first, precision, second)
    xx, yy = quadratic(first, precision, first), quadratic(second, precision, second)
    squared = field.squared - (step_s / width_s) ** 2
    log_det = field.log_det - math.log(2.0 * math.pi * (factor * width_s) ** 2)
    det = xx * yy - xy * xy
    miss_x, miss_y = (yy * x - xy * y) / det, (xx * y - xy * x) / det
    nc = factor * disc_probability(miss_x, miss_y, yy / det, -xy / det, xx / det, radius_m)
    return nc, FluxField(precision, pull, field.shear, field.drift, field.scatter, squared, log_det)
