"""Instantaneous Pc with each object split into narrow Gaussians along the direction it bends.

A standard normal is exactly a blend of normals of width s whose centres are normal with variance
1 − s². The mixture samples that blend on an even grid of centres, laid where the two objects
overlap, so it stays right however far into the tails the overlap lies. Each component is carried
by the unscented transform. A width of 1 leaves an object whole.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.instant.ball import ball_probability
from pcdesk.engine.instant.bending import strongest_bend
from pcdesk.engine.instant.unscented import unscented_position
from pcdesk.engine.kernel import kernel
from pcdesk.engine.rate.overlap import SIGMA_FLOOR, UNBOUND, Gaussians, peak_overlap, whiten

# The ball smooths what is much finer than itself: σ counts as at least this share of its radius.
SMOOTHING = 0.25
_NEGLIGIBLE = 1e-6  # the grid ends at a component with less than this share of the sum so far
_LEAST_STEPS, _MOST_STEPS = 2, 200  # each way from the grid's middle
# The columns of a layout, which has a row for each object.
_MIDDLE, _STEP, _BEND, _FOLLOW = range(4)


@kernel
def _lay_out(
    gaussians: Gaussians,
    roots: Array,
    widths: Array,
    dt_s: float,
    radius: float,
    directions: Array,
    layout: Array,
) -> bool:
    """Fill `directions` (2, 6) and `layout` (2, 4). False if the objects cannot overlap.

    The grid follows the distribution of the centres given an overlap, in the linearised problem.
    """
    smooth, sharp, slopes = np.empty((3, 3)), np.empty((3, 3)), np.empty((2, 3))
    status, _, elements, relative, cov = peak_overlap(gaussians, dt_s, SMOOTHING * radius)
    if status == UNBOUND:
        return False
    whiten(cov, SMOOTHING * radius, smooth)
    whiten(cov, SIGMA_FLOOR * radius, sharp)
    spread = (1.0 - widths[0] ** 2, 1.0 - widths[1] ** 2)
    for j in range(2):
        layout[j, _BEND] = strongest_bend(
            elements[j], roots[j], dt_s, smooth, directions[j], slopes[j]
        )
        layout[j, _MIDDLE] = (1 - 2 * j) * spread[j] * _inner(smooth, slopes[j], relative)
    first = spread[0] - spread[0] ** 2 * _inner(sharp, slopes[0], slopes[0])
    second = spread[1] - spread[1] ** 2 * _inner(sharp, slopes[1], slopes[1])
    shared = spread[0] * spread[1] * _inner(sharp, slopes[0], slopes[1])
    layout[1, _FOLLOW] = shared / first if first > 0.0 else 0.0
    variances = (first, second - shared * layout[1, _FOLLOW])
    for j in range(2):
        # The trapezoidal rule on a Gaussian is good to 2e-5 at 1.3σ. The linearised σ is only an
        # estimate and gets a finer step; the component's own width is a sure floor under it.
        estimate = 0.7 * math.sqrt(max(variances[j], 0.0))
        layout[j, _STEP] = max(estimate, 1.3 * widths[j] * math.sqrt(spread[j]))
    return True


@kernel
def _inner(whitener: Array, a: Array, b: Array) -> float:
    total = 0.0
    for i in range(3):
        x, y, z = whitener[i, 0], whitener[i, 1], whitener[i, 2]
        total += (x * a[0] + y * a[1] + z * a[2]) * (x * b[0] + y * b[1] + z * b[2])
    return total


@kernel
def _component(
    mean: Array, root: Array, direction: Array, width: float, centre: float, dt_s: float, out: Array
) -> float:
    """Fill `out` as `unscented_position` does. Returns the weight per unit of `centre`."""
    elements, narrowed = np.empty(6), np.empty((6, 6))
    for i in range(6):
        along = 0.0
        for k in range(6):
            along += root[i, k] * direction[k]
        elements[i] = mean[i] + centre * along
        for k in range(6):
            narrowed[i, k] = root[i, k] - (1.0 - width) * along * direction[k]
    unscented_position(elements, narrowed, dt_s, out)
    spread = 1.0 - width * width
    if spread == 0.0:
        return 1.0
    return math.exp(-0.5 * centre * centre / spread) / math.sqrt(2.0 * math.pi * spread)


@kernel
def _overlap(first: Array, second: Array, weight: float, radius: float) -> float:
    """What two components add to the probability. `second` is overwritten."""
    for i in range(3):
        second[3, i] -= first[3, i]
        for k in range(3):
            second[i, k] += first[i, k]
    if math.isnan(second[0, 0]):
        return math.nan if weight > _NEGLIGIBLE else 0.0
    return weight * ball_probability(second[3], second, radius) if weight > 0.0 else 0.0


@kernel
def _next_offset(offset: float, value: float, total: float, step: float) -> float:
    """Walk a grid up from 0, then down from −1, each way while it matters. NaN at the end."""
    if step == 0.0:
        return math.nan
    if abs(offset) < _LEAST_STEPS or (value > _NEGLIGIBLE * total and abs(offset) < _MOST_STEPS):
        return offset + 1.0 if offset >= 0.0 else offset - 1.0
    return -1.0 if offset > 0.0 else math.nan


@kernel
def mixture_probability(
    gaussians: Gaussians, roots: Array, widths: Array, dt_s: float, radius: float
) -> tuple[float, float, float, float]:
    """The probability, the pairs of components summed, and each object's `strongest_bend`.

    `roots` (2, 6, 6) holds the square roots of the covariances of `gaussians`, and `widths`
    (2,) each object's s. The probability is NaN if a component of any weight is not bound.
    """
    directions, layout = np.zeros((2, 6)), np.zeros((2, 4))
    overlaps = _lay_out(gaussians, roots, widths, dt_s, radius, directions, layout)
    if not overlaps and min(widths[0], widths[1]) < 1.0:
        return 0.0, 0.0, 0.0, 0.0
    first, second = np.empty((4, 3)), np.empty((4, 3))
    outer, inner = layout[0, _STEP], layout[1, _STEP]
    total = pairs = i = 0.0
    while not math.isnan(i):
        centre = layout[0, _MIDDLE] + i * outer
        weight = _component(
            gaussians.means[0], roots[0], directions[0], widths[0], centre, dt_s, first
        )
        row = k = 0.0
        while not math.isnan(k):
            centre = layout[1, _MIDDLE] + layout[1, _FOLLOW] * i * outer + k * inner
            share = weight * _component(
                gaussians.means[1], roots[1], directions[1], widths[1], centre, dt_s, second
            )
            value = _overlap(first, second, share, radius)
            row, pairs = row + value, pairs + 1.0
            k = _next_offset(k, value, row, inner)
        total += row
        i = _next_offset(i, row, total, outer)
    total *= (outer if outer > 0.0 else 1.0) * (inner if inner > 0.0 else 1.0)
    return 1.0 if total > 1.0 else total, pairs, layout[0, _BEND], layout[1, _BEND]
