import numpy as np
import pytest
from scipy.integrate import solve_ivp

from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.matrices import symmetric_eigen
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.elements import prograde_rotation, to_elements
from pcdesk.engine.orbit.frames import both_blocks
from pcdesk.engine.orbit.twobody import period_s, propagate

STATES = {
    "low": [-5087e3, -3347e3, -3253e3, 3977.7, -6460.1, 431.5],
    "retrograde-equatorial": [153446.0, 41874155.0, 0.0, 3066.87, -11.37, 0.0],
    "eccentric": [6700e3, 0.0, 500e3, 300.0, 9500.0, 4400.0],
}


def integrated(state, dt):
    def motion(_, y):
        r = y[:3]
        size = np.linalg.norm(r)
        gradient = MU_M3_S2 * (3 * np.outer(r, r) / size**5 - np.eye(3) / size**3)
        phi = y[6:].reshape(6, 6)
        return np.r_[y[3:6], -MU_M3_S2 * r / size**3, phi[3:].ravel(), (gradient @ phi[:3]).ravel()]

    start = np.r_[state, np.eye(6).ravel()]
    end = solve_ivp(motion, (0, dt), start, method="DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    return end[:6], end[6:].reshape(6, 6)


@pytest.mark.parametrize("name", STATES)
@pytest.mark.parametrize("dt", [-4000.0, 9000.0])
def test_motion_and_transition_match_numerical_integration(name, dt):
    state, transition = propagate(np.array(STATES[name]), dt)
    true_state, true_transition = integrated(STATES[name], dt)
    np.testing.assert_allclose(state, true_state, rtol=0, atol=1e-3)
    np.testing.assert_allclose(transition, true_transition, rtol=1e-7, atol=1e-8)


def test_one_period_closes_the_orbit():
    state = np.array(STATES["eccentric"])
    np.testing.assert_allclose(propagate(state, period_s(state))[0], state, atol=1e-3)


def test_an_escape_orbit_is_refused():
    with pytest.raises(UnusableValue, match="bound"):
        propagate(np.array([7e6, 0, 0, 0, 12e3, 0]), 10.0)


def test_opposite_equatorial_orbits_are_both_turned_clear_of_the_singularity():
    first, second = np.array([7e6, 0, 0, 0, 7.5e3, 0]), np.array([7e6, 0, 0, 0, -7.5e3, 0])
    rotation = prograde_rotation(first, second)
    assert np.linalg.det(rotation) == 1
    for state in (first, second):
        elements = np.empty(6)
        assert to_elements(both_blocks(rotation) @ state, elements)
        assert np.hypot(elements[3], elements[4]) < 2.5


def test_eigenvalues_match_lapack():
    root = np.random.default_rng(1).normal(size=(6, 6))
    values, vectors = np.empty(6), np.empty((6, 6))
    symmetric_eigen(root @ root.T, values, vectors)
    np.testing.assert_allclose(values, np.linalg.eigvalsh(root @ root.T), rtol=1e-10)
    np.testing.assert_allclose(vectors * values @ vectors.T, root @ root.T, atol=1e-12)
