import numpy as np
import pytest

from pcdesk.engine.conjunction import Body
from pcdesk.engine.evidence.jump import jump_sigmas, same_orbit
from pcdesk.engine.orbit.twobody import propagate
from tests import made

STATE = np.array([7e6, 0.0, 0.0, 0.0, 7546.05, 0.0])
EARLIER = Body(state=STATE, cov=np.diag([10.0, 20e3, 10.0, 1.0, 1.0, 1.0]) ** 2)


@pytest.mark.parametrize("straight", [False, True])
def test_a_new_tca_on_the_same_orbit_is_no_jump(straight):
    later = Body(state=propagate(STATE, 3.0)[0], cov=None)
    assert jump_sigmas(EARLIER, 0.0, later, 3.0, straight=straight) < 1e-3


def test_only_the_straight_jump_takes_the_bend_of_the_orbit_as_radial():
    ahead = Body(state=propagate(STATE, 40e3 / STATE[4])[0], cov=None)
    assert jump_sigmas(EARLIER, 0.0, ahead, 0.0) == pytest.approx(2.0, rel=1e-3)
    bend_sigmas = 40e3**2 / (2.0 * 7e6) / 10.0
    straight = jump_sigmas(EARLIER, 0.0, ahead, 0.0, straight=True)
    assert straight == pytest.approx(np.hypot(2.0, bend_sigmas), rel=1e-3)


@pytest.mark.parametrize(("cov", "scale"), [(None, 1.0), (np.zeros((6, 6)), 1.0), (np.eye(6), 2.0)])
def test_a_jump_needs_a_covariance_and_a_bound_orbit(cov, scale):
    later = Body(state=scale * STATE, cov=None)
    assert jump_sigmas(Body(state=STATE, cov=cov), 0.0, later, 0.0) is None


@pytest.mark.parametrize("moved_s", [0.0, 0.4, 30.0])
def test_an_orbit_stays_the_same_when_only_the_tca_moves(moved_s):
    body = made.conjunction().primary
    later = propagate(body.state, moved_s)[0]
    assert same_orbit(body, 0.0, Body(state=later, cov=body.cov), moved_s)
    higher = later + np.array([30.0, 0, 0, 0, 0, 0])
    assert not same_orbit(body, 0.0, Body(state=higher, cov=body.cov), moved_s)
