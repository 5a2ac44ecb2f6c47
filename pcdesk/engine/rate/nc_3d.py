"""3D-Nc: the collision rate integrated over one simple peak, or over all that the survey finds."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import dot, times
from pcdesk.engine.rate import validity
from pcdesk.engine.rate.flux import flux_field
from pcdesk.engine.rate.nc_2d import field_at, newton_step, shorter_period_s
from pcdesk.engine.rate.overlap import SIGMA_FLOOR, UNBOUND, Gaussians, peak_overlap
from pcdesk.engine.rate.sphere import field_rate
from pcdesk.engine.rate.time_search import relevant_distance, survey

# A panel is a row: its start and length, the rate at five even times, its integral and error.
START, LENGTH, RATES, VALUE, ERROR = 0, 1, 2, 7, 8
_PANEL_TOLERANCE = 5e-4  # of the whole, between a panel's two Simpson rules
_SPHERE_TOLERANCE = 1e-3
_NODES_PER_ORBIT = 4000
_MOST_SPLITS = 2000


@kernel
def rate_at(gaussians: Gaussians, t_s: float, radius_m: float, slack: float) -> tuple[float, float]:
    """The collision rate and its error."""
    floor_m = SIGMA_FLOOR * radius_m
    overlap = peak_overlap(gaussians, t_s, floor_m)
    if overlap.status == UNBOUND or not overlap.squared < math.inf:
        return 0.0, 0.0
    field = flux_field(overlap.relative, overlap.cov, floor_m)
    return field_rate(field, radius_m, _SPHERE_TOLERANCE, slack)


@kernel
def even_sum(gaussians: Gaussians, radius_m: float, peak_s: float) -> tuple[float, float]:
    """3D-Nc and its absolute error for one simple peak; NaN unless it is smooth enough for this.

    Each point of the sphere sees a Gaussian pulse of the same width, for which the trapezoid rule
    at 1.25 widths is good to 1e-5.
    """
    peak, error = rate_at(gaussians, peak_s, radius_m, 0.0)
    field, _ = field_at(gaussians, peak_s, SIGMA_FLOOR * radius_m)
    width_s, slope = newton_step(field)[1], times(field.precision, field.drift)
    stagger = radius_m * math.sqrt(dot(slope, slope)) * width_s  # widths between the pulses
    if not stagger < 12.0:
        return math.nan, math.nan
    total, step_s = peak, 1.25 * width_s
    for direction in (-1.0, 1.0):
        for i in range(1, int((5.5 + stagger) / 1.25) + 2):
            t_s = peak_s + direction * i * step_s
            rate, rate_error = rate_at(gaussians, t_s, radius_m, 2e-5 * peak)
            total, error, peak = total + rate, error + rate_error, max(peak, rate)
            if rate < 1e-4 * peak:
                break
    return total * step_s, (error + 1e-5 * total) * step_s


@kernel
def integrate(
    gaussians: Gaussians, radius_m: float, span_s: tuple[float, float, float], whole: bool
) -> tuple[float, float, int, Array, Array]:
    """3D-Nc, its absolute error, flags, the survey's nodes, and the panels in no order.

    `span_s` is the earliest time, a time at or near the peak, and the latest time. Unless `whole`,
    only the pass at that peak counts.
    """
    period_s, length_s = shorter_period_s(gaussians), span_s[2] - span_s[0]
    nodes = np.empty((int(_NODES_PER_ORBIT * (1.0 + min(length_s / period_s, 100.0))), 2))
    first, last, failed = survey(gaussians, radius_m, span_s, whole, nodes)
    nodes = nodes[first:last]
    least = math.inf
    for i in range(len(nodes)):
        least = min(least, nodes[i, 1])
    panels = np.empty((len(nodes) + _MOST_SPLITS, 9))
    count = int(np.int64(0))  # a literal 0 would have `_refine` compiled twice
    for i in range(len(nodes) - 1):
        if min(nodes[i, 1], nodes[i + 1, 1]) < relevant_distance(least):
            panels[count, START], panels[count, LENGTH] = nodes[i, 0], nodes[i + 1, 0] - nodes[i, 0]
            panels[count, VALUE] = min(nodes[i, 1], nodes[i + 1, 1])
            count += 1
    nc, error, count = _refine(gaussians, radius_m, panels, count)
    flags = 0
    # A failure at more than 12 σ cannot hide a value that matters.
    if not (failed > min(least + 3.0, 12.0) and error <= 0.02 * nc + validity.NEGLIGIBLE):
        flags |= validity.UNRESOLVED
    at_ends = 0.0
    for i in range(count):
        if panels[i, START] == span_s[0]:
            at_ends += panels[i, RATES]
        if panels[i, START] + 1.001 * panels[i, LENGTH] >= span_s[2]:
            at_ends += panels[i, RATES + 4]
    if at_ends * min(period_s, length_s) / 8.0 > 0.01 * nc + validity.NEGLIGIBLE:
        flags |= validity.BLENDED
    if nodes[0, 0] == span_s[0]:
        status, _, _, relative, cov = peak_overlap(gaussians, span_s[0], SIGMA_FLOOR * radius_m)
        gap = relative[0] ** 2 + relative[1] ** 2 + relative[2] ** 2
        size = cov[0, 0] + cov[1, 1] + cov[2, 2]
        if status != UNBOUND and max(gap, 0.25 * size) < radius_m * radius_m:
            flags |= validity.INSIDE
    return nc, error, flags, nodes, panels[:count]


@kernel
def _refine(
    gaussians: Gaussians, radius_m: float, panels: Array, count: int
) -> tuple[float, float, int]:
    """Boole's rule on each panel, halving the worst until all are good. Returns the new count too.

    On entry a panel's VALUE is its distance, so that the nearest can set the scale of the rates.
    """
    nearest, surveyed = 0, count
    for i in range(count):
        panels[i, ERROR] = math.inf
        for k in range(5):
            panels[i, RATES + k] = math.nan
        if panels[i, VALUE] < panels[nearest, VALUE]:
            nearest = i
    worst, total, error, peak, sphere_error = nearest, 0.0, 0.0, 0.0, 0.0
    while count:
        panel = panels[worst]
        if panel[ERROR] < math.inf:
            if panel[ERROR] <= _PANEL_TOLERANCE * total or count == len(panels):
                break
            _halve(panel, panels[count])
            count += 1
        for k in range(5):
            if math.isnan(panel[RATES + k]):
                t_s = panel[START] + 0.25 * k * panel[LENGTH]
                rate, rate_error = rate_at(gaussians, t_s, radius_m, 2e-5 * peak)
                panel[RATES + k], peak = rate, max(peak, rate)
                sphere_error = max(sphere_error, rate_error)
        # A panel's end is its neighbour's too.
        if (
            worst + 1 < surveyed
            and panels[worst + 1, START] <= panel[START] + 1.001 * panel[LENGTH]
        ):
            panels[worst + 1, RATES] = panel[RATES + 4]
        ends, centre = panel[RATES] + panel[RATES + 4], panel[RATES + 2]
        quarters = panel[RATES + 1] + panel[RATES + 3]
        panel[VALUE] = panel[LENGTH] * (7.0 * ends + 32.0 * quarters + 12.0 * centre) / 90.0
        panel[ERROR] = panel[LENGTH] * abs(ends - 4.0 * quarters + 6.0 * centre) / 12.0
        if not panel[ERROR] < math.inf:
            return math.nan, math.nan, count
        total = error = 0.0
        for i in range(count):
            total, error = total + panels[i, VALUE], error + panels[i, ERROR]
            if panels[i, ERROR] > panels[worst, ERROR]:
                worst = i
    return total, error / 4.0 + (total * sphere_error / peak if peak else 0.0), count


@kernel
def _halve(left: Array, right: Array) -> None:
    left[LENGTH] *= 0.5
    right[START], right[LENGTH] = left[START] + left[LENGTH], left[LENGTH]
    right[RATES], right[RATES + 2] = left[RATES + 2], left[RATES + 3]
    right[RATES + 4] = left[RATES + 4]
    left[RATES + 4], left[RATES + 2] = left[RATES + 2], left[RATES + 1]
    left[RATES + 1] = left[RATES + 3] = right[RATES + 1] = right[RATES + 3] = math.nan
    right[VALUE], right[ERROR] = 0.0, math.inf
