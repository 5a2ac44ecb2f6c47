"""Motion from one line of a table to the next: two-body, with the Earth's flattening and a burn.

It shows where a table holds a burn, bridges the steps that hold one, and carries a sparse
covariance along the table's own states.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import multiply
from pcdesk.engine.orbit.constants import EARTH_J2, MU_M3_S2
from pcdesk.engine.orbit.twobody import advance, fit_orbit, follow_orbit
from pcdesk.engine.orbit.zonal_flight import gravity_kick, rtn_triad

_STEP_RAD = 0.08
_POLE = np.array([0.0, 0.0, 1.0])
_MOST_STEPS = 200
_SAME_TIME_S = 1e-6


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
    gravity_kick(flow, _POLE, dt_s, (0.0, j2, 0.0, 0.0))


@kernel
def _push(state: Array, dv_rtn_mps: Array, share: float) -> None:
    radial, along, normal, _ = rtn_triad(state)
    for i in range(3):
        dv_mps = dv_rtn_mps[0] * radial[i] + dv_rtn_mps[1] * along[i] + dv_rtn_mps[2] * normal[i]
        state[i + 3] += share * dv_mps


@kernel
def _advance(
    flow: Array, elements: Array, span_s: float, j2: float, dv_rtn_mps: Array, share: float
) -> None:
    """Fly `flow` on, spending `share` of the Δv. The kicks have the weights of Simpson's rule."""
    state = flow[0]
    halves = 2 * min(int(span_s * pace_rad_s(state) / _STEP_RAD) + 1, _MOST_STEPS)
    for half in range(halves + 1):
        weight = (1.0 if half in (0, halves) else 2.0 + 2.0 * (half % 2)) / (3.0 * halves)
        _kick(flow, weight * span_s, j2)
        if share:
            _push(state, dv_rtn_mps, weight * share)
        if half < halves:
            follow_orbit(elements, fit_orbit(state, elements), span_s / halves, state)


@kernel
def coast(states: Array, spans_s: Array, j2: float) -> Array:
    """Each state after its own span without thrust, or NaN if its orbit is not bound."""
    ends, elements, no_burn = states.copy(), np.empty(6), np.zeros(3)
    for k in range(len(states)):
        _advance(ends[k : k + 1], elements, spans_s[k], j2, no_burn, 0.0)
    return ends


@kernel
def fly(
    state: Array, at_s: Array, dv_rtn_mps: Array, on_s: float, off_s: float, j2: float
) -> Array:
    """The states at rising times after `state`, with a steady burn or, from `on_s`, an impulse."""
    states, flow, elements = np.empty((len(at_s), 6)), np.empty((1, 6)), np.empty(6)
    for i in range(6):
        flow[0, i] = state[i]
    now_s, impulse_due = 0.0, off_s <= on_s
    for k, t in enumerate(at_s):
        for part, until_s in enumerate((min(t, on_s), min(t, off_s), t)):
            if part == 1 and impulse_due and t >= on_s - _SAME_TIME_S:
                _push(flow[0], dv_rtn_mps, 1.0)
                impulse_due = False
            if until_s > now_s:
                share = (until_s - now_s) / (off_s - on_s) if part == 1 else 0.0
                _advance(flow, elements, until_s - now_s, j2, dv_rtn_mps, share)
                now_s = until_s
        for i in range(6):
            states[k, i] = flow[0, i]
    return states


def unexplained_motion(times: Array, states: Array, j2: float) -> Array:
    """(n - 1, 6): each line less the coast from the line before, or zeros if that is not bound."""
    misfit = states[1:] - coast(states[:-1], np.diff(times), j2)
    misfit[~np.isfinite(misfit[:, 3])] = 0.0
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
