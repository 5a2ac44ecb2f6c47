"""The search in time for every stretch where the uncertainty touches the sphere.

Each step is short enough that the Mahalanobis distance to the sphere cannot dip into relevance
and out again within it, so a peak is found however narrow it is and wherever it lies.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import dot, plus, quadratic, times, triple
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.elements import to_state
from pcdesk.engine.rate.flux import flux_field
from pcdesk.engine.rate.overlap import CONVERGED, SIGMA_FLOOR, UNBOUND, Gaussians, peak_overlap
from pcdesk.engine.rate.sphere import nearest_point

_RELEVANT = 36.0  # a squared distance this far above the least adds nothing
_UNDERFLOW = 39.0  # nor does any distance beyond this
_FAR = 1e9  # the distance that is recorded where the objects cannot overlap


@kernel
def relevant_distance(least: float) -> float:
    return min(math.sqrt(least * least + _RELEVANT), _UNDERFLOW)


@kernel
def survey(
    gaussians: Gaussians,
    radius_m: float,
    span_s: tuple[float, float, float],
    whole: bool,
    nodes: Array,
) -> tuple[int, int, float]:
    """March both ways from the middle time of `span_s`: to its ends, or until the pass is over.

    Fills `nodes[first:last]` with (time, Mahalanobis distance to the sphere), in order. Returns
    `first`, `last`, and the least distance at which the search failed: 0 if `nodes` ran out.
    """
    middle = len(nodes) // 2
    first = last = middle
    least = failed = _FAR
    for direction in (-1, 1):
        index, t_s, step_s = middle, span_s[1], 0.0
        end_s = span_s[0] if direction < 0 else span_s[2]
        distance = pace = previous_s = 0.0
        while True:
            trial_s = min(t_s + step_s, end_s) if direction > 0 else max(t_s - step_s, end_s)
            ahead, ahead_pace, stride_s, limit_s, outside, status = _probe(
                gaussians, trial_s, radius_m
            )
            broken = not ahead + ahead_pace < math.inf
            if broken or status != CONVERGED:
                failed = 0.0 if broken else min(failed, ahead)
            if broken or status == UNBOUND:
                ahead, ahead_pace, stride_s = _FAR, 0.0, 0.0
            least = min(least, ahead)
            edge, step_s = relevant_distance(least), abs(trial_s - t_s)
            travel = step_s * max(pace, ahead_pace)
            cleared = min(distance, ahead) > edge and travel < 0.7 * (distance + ahead - 2.0 * edge)
            touching = max(distance, ahead) < edge and step_s <= stride_s
            if not (travel <= 4.0 or cleared or touching or step_s < 1e-9):
                step_s *= 0.4
                continue
            nodes[index, 0], nodes[index, 1] = trial_s, ahead
            first, last = min(first, index), max(last, index + 1)
            over = step_s > 0.0 and outside and ahead > max(edge, distance)
            if trial_s == end_s or (over and not whole):
                break
            index += direction
            if not 0 <= index < len(nodes):
                return first, last, 0.0
            t_s, distance, pace, previous_s = trial_s, ahead, ahead_pace, step_s
            step_s = max(3.0, 0.6 * (distance - edge)) / pace
            if distance < edge:
                step_s = max(step_s, min(1.6 * previous_s, 0.9 * stride_s))
            step_s = max(min(step_s, limit_s), 1e-9)
    return first, last, failed


@kernel
def _probe(
    gaussians: Gaussians, t_s: float, radius_m: float
) -> tuple[float, float, float, float, bool, int]:
    """The distance to the sphere in σ, and its pace: how many σ it can change in a second.

    These are followed by the longest step while the uncertainty slides over the sphere, the longest
    step at all, whether the mean is outside the sphere, and the status of the peak overlap.
    """
    state, limit_s = np.empty(6), math.inf
    for j in range(2):
        to_state(gaussians.means[j], t_s, state)
        r_squared = state[0] ** 2 + state[1] ** 2 + state[2] ** 2
        limit_s = min(limit_s, 0.2 * math.sqrt(r_squared * math.sqrt(r_squared) / MU_M3_S2))
    floor_m = SIGMA_FLOOR * radius_m
    status, _, _, relative, cov = peak_overlap(gaussians, t_s, floor_m)
    field = flux_field(relative, cov, floor_m)
    nearest = nearest_point(field, radius_m)
    distance = math.sqrt(max(nearest.squared, 0.0))
    axes, (x, y, z) = nearest.axes, nearest.point
    point = times((triple(axes, 0, 0), triple(axes, 1, 0), triple(axes, 2, 0)), (x, y, z))
    velocity = plus(field.drift, 1.0, times(field.shear, point))  # the mean one at that point
    speed, pace = dot(velocity, velocity), quadratic(velocity, field.precision, velocity)
    spreading = growth = 0.0
    for i in range(3):
        speed, growth = speed + field.scatter[i][i], growth + field.shear[i][i]
        spreading += dot(field.precision[i], field.scatter[i])
    # The mean drifts, the velocity's scatter spreads the cloud, and the cloud swells or pinches.
    changing = math.sqrt(abs(spreading) * (1.0 + min(distance, 6.0) ** 2))
    changing += (1.0 + distance) * abs(growth)
    stride_s = min(0.25 * radius_m / math.sqrt(abs(speed)), 0.5 / abs(growth))
    outside = relative[0] ** 2 + relative[1] ** 2 + relative[2] ** 2 > radius_m * radius_m
    return distance, math.sqrt(abs(pace)) + changing, stride_s, limit_s, outside, status
