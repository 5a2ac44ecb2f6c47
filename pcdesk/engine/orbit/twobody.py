"""Two-body motion of a state, at any inclination, and its transition matrix."""

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import multiply
from pcdesk.engine.orbit.elements import linearise, to_elements, to_state, to_state_and_jacobian
from pcdesk.engine.orbit.shape import orbital_period_s

Signs = tuple[float, ...]  # one for each component of a state


period_s = kernel(orbital_period_s)


@kernel
def _turn_prograde(state: Array, turned: Array) -> Signs:
    """Fill `turned` with a prograde form of `state`, and return the signs that turn it back."""
    # Half a turn about x takes an orbit away from the elements' singularity, without rounding.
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
