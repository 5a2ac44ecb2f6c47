"""Two-body motion of a state, at any inclination, and its transition matrix."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import multiply
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.elements import linearise, to_elements, to_state, to_state_and_jacobian
from pcdesk.engine.orbit.shape import orbital_period_s

Signs = tuple[float, ...]  # one for each component of a state


period_s = kernel(orbital_period_s)


@kernel
def _turn_prograde(state: Array, turned: Array) -> Signs:
    """Fill `turned` with a prograde form of `state`, and return the signs that turn it back."""
    # Half a turn about x takes an orbit away from the elements' singularity, without rounding.
    # One orbit needs no more; `prograde_rotation` finds axes that suit two at once.
    side = 1.0 if state[0] * state[4] - state[1] * state[3] >= 0.0 else -1.0
    signs = (1.0, side, side, 1.0, side, side)
    for i in range(6):
        turned[i] = signs[i] * state[i]
    return signs


@kernel
def fit_orbit(state: Array, elements: Array) -> Signs:
    """Fill `elements` for `follow_orbit`, and return the signs that go with them."""
    signs = _turn_prograde(state, elements)
    if not to_elements(elements, elements):
        elements[0] = 0.0  # `to_state` refuses a mean motion of 0
    return signs


@kernel
def follow_orbit(elements: Array, signs: Signs, dt_s: float, state: Array) -> None:
    """Fill `state` as it is `dt_s` later, or with zeros if the orbit is not bound."""
    bound = to_state(elements, dt_s, state)
    for i in range(6):
        state[i] = signs[i] * state[i] if bound else 0.0


@kernel
def advance(state: Array, dt_s: float, later: Array, transition: Array) -> bool:
    """Fill `later` (6,) and `transition` (6, 6) = ∂later/∂state. False if not bound."""
    turned, elements = np.empty(6), np.empty(6)
    inverse, jacobian = np.empty((6, 6)), np.empty((6, 6))
    signs = _turn_prograde(state, turned)
    bound = linearise(turned, elements, inverse)
    if not (bound and to_state_and_jacobian(elements, dt_s, turned, jacobian)):
        return False
    multiply(jacobian, inverse, transition)
    for i in range(6):
        later[i] = signs[i] * turned[i]
        for j in range(6):
            transition[i, j] *= signs[i] * signs[j]
    return True


@kernel
def _advance_many(state: Array, dts_s: Array, states: Array, transitions: Array) -> bool:
    bound = True
    for i in range(len(dts_s)):
        bound = bound and advance(state, dts_s[i], states[i], transitions[i])
    return bound


def propagate(state: Array, dt_s: Array | float) -> tuple[Array, Array]:
    """States (..., 6) and transition matrices (..., 6, 6) at each time after `state`."""
    shape = np.shape(dt_s)
    flat = np.array(dt_s, dtype=float).ravel()
    states, transitions = np.empty((len(flat), 6)), np.empty((len(flat), 6, 6))
    if not _advance_many(np.array(state, dtype=float), flat, states, transitions):
        raise UnusableValue("the state is not on a bound orbit around the Earth")
    return states.reshape(*shape, 6), transitions.reshape(*shape, 6, 6)


@kernel
def turn_s(state: Array) -> float:
    """The time a circular orbit at this height takes for a radian."""
    squared = state[0] ** 2 + state[1] ** 2 + state[2] ** 2
    return math.sqrt(squared * math.sqrt(squared) / MU_M3_S2)


@kernel
def closest_approach(elements: Array) -> float:
    """When two orbits are closest, downhill from 0 within half an orbit. NaN if not bound."""
    states = np.empty((2, 6))
    half_s = math.pi / max(elements[0, 0], elements[1, 0])
    t_s, low_s, high_s = 0.0, -half_s, half_s
    for _ in range(60):
        if not (to_state(elements[0], t_s, states[0]) and to_state(elements[1], t_s, states[1])):
            return math.nan
        first_s, second_s = turn_s(states[0]), turn_s(states[1])
        slope = curvature = 0.0
        for i in range(3):
            gap, speed = states[1, i] - states[0, i], states[1, i + 3] - states[0, i + 3]
            pull = states[0, i] / first_s**2 - states[1, i] / second_s**2
            slope, curvature = slope + gap * speed, curvature + speed * speed + gap * pull
        if slope == 0.0:
            break
        low_s, high_s = (low_s, t_s) if slope > 0.0 else (t_s, high_s)
        longest_s = 0.3 * min(first_s, second_s)
        size_s = min(abs(slope) / curvature, longest_s) if curvature > 0.0 else longest_s
        trial_s = t_s - math.copysign(size_s, slope)
        if size_s < 1e-3 or high_s - low_s < 1e-3:
            return min(max(trial_s, low_s), high_s)
        t_s = trial_s if low_s < trial_s < high_s else 0.5 * (low_s + high_s)
    return t_s
