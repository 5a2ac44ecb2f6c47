"""Unpowered motion from one line of a table to the next: two-body, with the Earth's flattening.

No state is ever taken from it. It shows where a table holds a burn, and it carries a sparse
covariance along the table's own states.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import multiply
from pcdesk.engine.orbit.constants import EARTH_J2, MU_M3_S2
from pcdesk.engine.orbit.twobody import advance, fit_orbit, follow_orbit
from pcdesk.engine.orbit.zonal_flight import gravity_kick

_STEP_RAD = 0.08
_MOST_STEPS = 200


@kernel
def pace_rad_s(x: Array) -> float:
    """How fast the orbit turns at the state `x`. For a circular orbit, this is the mean motion."""
    squared = x[0] ** 2 + x[1] ** 2 + x[2] ** 2
    speed_squared = max(x[3] ** 2 + x[4] ** 2 + x[5] ** 2, MU_M3_S2 / math.sqrt(squared))
    # No orbit outside the Earth turns faster; a state of zeros must not ask for endless steps.
    return math.sqrt(speed_squared / squared) if speed_squared < 4e-6 * squared else 2e-3


@kernel
def paces_rad_s(states: Array) -> Array:
    paces = np.empty(len(states))
    for i in range(len(states)):
        paces[i] = pace_rad_s(states[i])
    return paces


def paced_times(times: Array, paces: Array, step_rad: float) -> Array:
    """Times over the range of `times`, about `step_rad` of orbit apart."""
    angles = np.concatenate([[0.0], np.cumsum(np.diff(times) * np.maximum(paces[1:], paces[:-1]))])
    even = np.linspace(0.0, angles[-1], math.ceil(angles[-1] / step_rad) + 1)
    return np.interp(even, angles, times)


@kernel
def _kick(flow: Array, dt_s: float, j2: float) -> None:
    gravity_kick(flow, np.array([0.0, 0.0, 1.0]), dt_s, (0.0, j2, 0.0, 0.0))


@kernel
def unexplained_motion(times: Array, states: Array, j2: float) -> Array:
    """(n - 1, 6): each line less the coast from the line before, or zeros if that is not bound."""
    misfit = np.zeros((len(times) - 1, 6))
    flow, elements = np.empty((1, 6)), np.empty(6)
    state = flow[0]
    for line in range(len(times) - 1):
        span_s = times[line + 1] - times[line]
        steps = min(int(span_s * pace_rad_s(states[line]) / _STEP_RAD) + 1, _MOST_STEPS)
        step_s = span_s / steps
        for i in range(6):
            state[i] = states[line, i]
        for _ in range(steps):
            _kick(flow, 0.5 * step_s, j2)
            follow_orbit(elements, fit_orbit(state, elements), step_s, state)
            _kick(flow, 0.5 * step_s, j2)
        if math.isfinite(state[3]):
            for i in range(6):
                misfit[line, i] = states[line + 1, i] - state[i]
    return misfit


def fit_gravity(times: Array, states: Array) -> tuple[float, float]:
    """The J2 that fits the table best (the Earth's or 0), and the median acceleration left over."""
    lines = np.arange(0, len(times) - 1, max(len(times) // 12, 1))
    steps_s = np.maximum(times[lines + 1] - times[lines], 1.0)

    def left_over_m_s2(j2: float) -> float:
        misfits = [unexplained_motion(times[i : i + 2], states[i : i + 2], j2)[0] for i in lines]
        return float(np.median(np.linalg.norm(np.array(misfits)[:, 3:], axis=1) / steps_s))

    left_over, j2 = min((left_over_m_s2(j2), j2) for j2 in (0.0, EARTH_J2))
    return j2, left_over


@kernel
def coast_transition(state: Array, later: Array, dt_s: float, j2: float, out: Array) -> bool:
    """Fill `out` with ∂later/∂state over one short step. False if the orbit is not bound."""
    flow, drift, carried = np.zeros((7, 6)), np.empty((6, 6)), np.empty((7, 6))
    for i in range(6):
        flow[0, i], flow[i + 1, i], carried[0, i] = state[i], 1.0, later[i]
    _kick(flow, 0.5 * dt_s, j2)
    if not advance(flow[0], dt_s, np.empty(6), drift):
        return False
    multiply(flow[1:], drift.T, carried[1:])
    _kick(carried, 0.5 * dt_s, j2)
    for i in range(6):
        for j in range(6):
            out[i, j] = carried[j + 1, i]
    return True
