"""Two filters that rule out what cannot come close, from a few states of each other object."""

import math

import numpy as np

from pcdesk.engine.arrays import Array, Mask
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import MU_M3_S2

# The radius leaves the range of the osculating orbit by under 25 km, from the Earth's oblateness.
_OBLATENESS_M = 30e3
_SHARE_OF_SWING, _SHARE_OF_HEIGHT = 0.03, 0.003  # for eccentric orbits, and the Sun and the Moon
_PERTURBING_SHARE = 0.02  # of gravity; the oblateness is at most 0.003


def radius_ranges_m(states: Array) -> tuple[Array, Array]:
    """Bounds on the radius of each object (n, m, 6), between states a few hours apart."""
    position, velocity = states[..., :3], states[..., 3:]
    r2, v2, rv = (
        np.einsum("nmi,nmi->nm", a, b)
        for a, b in ((position, position), (velocity, velocity), (position, velocity))
    )
    latus = (r2 * v2 - rv**2) / MU_M3_S2
    e = np.sqrt(np.maximum(1 - latus * (2 / np.sqrt(r2) - v2 / MU_M3_S2), 0.0))
    perigees, apogees = latus / (1 + e), latus / np.maximum(1 - e, 1e-9)
    low, high = perigees.min(axis=1), apogees.max(axis=1)
    margin = (
        _OBLATENESS_M + _SHARE_OF_SWING * (high - low) + _SHARE_OF_HEIGHT * (high - 7e6).clip(0)
    )
    return low - margin, high + margin


@kernel
def suspect_steps(
    step_s: float, grid_m: Array, reach_m: Array, times_s: Array, states: Array
) -> Mask:
    """For each object (n, m, 6), the steps of the satellite's grid in which it may be in reach.

    The grid (k, 3) starts at time 0, and has a reach for each step. Between two of its states an
    object follows the quintic that has gravity's acceleration at both. It is given all of that
    curve's distance from the cubic as a margin, which is some 50 times its error on a smooth orbit,
    and grows with any thrust or drag. A step beside a state that is NaN is always suspect.
    """
    steps = len(reach_m)
    suspect = np.zeros((len(states), steps), np.bool_)
    widest_m, own_stride_m = 0.0, 0.0
    for k in range(steps):
        widest_m = max(widest_m, reach_m[k])
        x, y, z = (
            grid_m[k + 1, 0] - grid_m[k, 0],
            grid_m[k + 1, 1] - grid_m[k, 1],
            grid_m[k + 1, 2] - grid_m[k, 2],
        )
        own_stride_m = max(own_stride_m, math.sqrt(x * x + y * y + z * z))
    curve = np.empty((6, 3))
    for n in range(len(states)):
        for j in range(len(times_s) - 1):
            start_s, span_s = times_s[j], times_s[j + 1] - times_s[j]
            k = max(math.floor(start_s / step_s), 0)
            last = min(math.ceil(times_s[j + 1] / step_s), steps)
            margin_m, length_m = _fit(states[n, j], states[n, j + 1], span_s, curve)
            stride_m = own_stride_m + length_m * step_s / span_s
            while k < last:
                t0, t1 = max(k * step_s, start_s), min((k + 1) * step_s, times_s[j + 1])
                x, y, z = _apart(curve, (t0 - start_s) / span_s, grid_m, k, t0 / step_s - k)
                free = (math.sqrt(x * x + y * y + z * z) - widest_m - margin_m) / stride_m
                if free >= 1.0:
                    k += int(min(free, steps))
                    continue
                u, v, w = _apart(curve, (t1 - start_s) / span_s, grid_m, k, t1 / step_s - k)
                u, v, w = u - x, v - y, w - z
                s = min(max(-(x * u + y * v + z * w) / (u * u + v * v + w * w + 1e-9), 0.0), 1.0)
                least_m = math.sqrt((x + s * u) ** 2 + (y + s * v) ** 2 + (z + s * w) ** 2)
                if not least_m > reach_m[k] + margin_m:
                    suspect[n, k] = True
                k += 1
    return suspect


@kernel
def _fit(first: Array, last: Array, span_s: float, curve: Array) -> tuple[float, float]:
    """Fills the curve. Returns its margin, and a bound on its speed times the span."""
    pull0 = -MU_M3_S2 * span_s**2 / (first[0] ** 2 + first[1] ** 2 + first[2] ** 2) ** 1.5
    pull1 = -MU_M3_S2 * span_s**2 / (last[0] ** 2 + last[1] ** 2 + last[2] ** 2) ** 1.5
    a2 = b2 = g2 = v0 = v1 = middle = 0.0
    for i in range(3):
        chord, m0, m1 = last[i] - first[i], first[i + 3] * span_s, last[i + 3] * span_s
        c2, c3 = 3 * chord - 2 * m0 - m1, m0 + m1 - 2 * chord
        a, b = 0.5 * pull0 * first[i] - c2, 0.5 * pull1 * last[i] - c2 - 3 * c3
        curve[0, i], curve[1, i], curve[2, i], curve[3, i] = first[i], m0, c2, c3
        curve[4, i], curve[5, i] = a, b - a
        a2, b2, g2 = a2 + a * a, b2 + b * b, g2 + (pull0 * first[i]) ** 2 + (pull1 * last[i]) ** 2
        v0, v1, middle = v0 + m0 * m0, v1 + m1 * m1, middle + (3 * chord - m0 - m1) ** 2
    bend_m = math.sqrt(a2 + b2)
    # The cubic's velocity is a Bézier curve, which stays within the hull of these three.
    length_m = math.sqrt(max(v0, v1, middle)) + 0.4 * bend_m
    return (bend_m + _PERTURBING_SHARE * math.sqrt(g2)) / 16, length_m


@kernel
def _apart(
    curve: Array, s: float, grid_m: Array, k: int, share: float
) -> tuple[float, float, float]:
    weight = (s * (1 - s)) ** 2
    x = curve[0, 0] + s * (curve[1, 0] + s * (curve[2, 0] + s * curve[3, 0]))
    y = curve[0, 1] + s * (curve[1, 1] + s * (curve[2, 1] + s * curve[3, 1]))
    z = curve[0, 2] + s * (curve[1, 2] + s * (curve[2, 2] + s * curve[3, 2]))
    x += weight * (curve[4, 0] + s * curve[5, 0]) - grid_m[k, 0]
    y += weight * (curve[4, 1] + s * curve[5, 1]) - grid_m[k, 1]
    z += weight * (curve[4, 2] + s * curve[5, 2]) - grid_m[k, 2]
    return (
        x - share * (grid_m[k + 1, 0] - grid_m[k, 0]),
        y - share * (grid_m[k + 1, 1] - grid_m[k, 1]),
        z - share * (grid_m[k + 1, 2] - grid_m[k, 2]),
    )
