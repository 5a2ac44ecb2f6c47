import numpy as np
import pytest

from pcdesk.engine.orbit.frames import rtn_axes, states_to_inertial, tnw_axes
from pcdesk.engine.orbit.time import parse_time

# Vallado and others, Revisiting Spacetrack Report #3 (2006), appendix C, in km and km/s.
J2000 = [5102.5096, 6123.01152, 6378.1363, -4.7432196, 0.7905366, 5.53375619]
TEME = [5094.18016210, 6127.64465950, 6380.34453270, -4.746131487, 0.785818041, 5.531931288]
ITRF = [-1033.4793830, 7901.2952754, 6380.3565958, -3.225636520, -2.872451450, 5.531924446]


# UT1 - UTC was -0.44 s on that day, which is 255 m at this distance from the axis.
@pytest.mark.parametrize(("frame", "state", "within_m"), [("TEME", TEME, 2), ("ITRF", ITRF, 280)])
def test_frames_match_vallado(frame, state, within_m):
    t = parse_time("2004-04-06T07:51:28.386009")
    error = states_to_inertial(frame, t, np.array(state) * 1e3) - np.array(J2000) * 1e3
    assert np.linalg.norm(error[:3]) < within_m
    assert np.linalg.norm(error[3:]) < within_m * 1e-3


def test_rtn_of_one_state_and_of_many_agree():
    state = np.array(J2000)
    np.testing.assert_allclose(rtn_axes(state), rtn_axes(state[None])[0], atol=1e-15)
    assert rtn_axes(state)[1] @ state[3:] > 0


def test_tnw_starts_along_the_velocity_and_shares_the_normal_of_rtn():
    state = np.array(J2000)
    axes = tnw_axes(state[None])[0]
    np.testing.assert_allclose(axes[0], state[3:] / np.linalg.norm(state[3:]), atol=1e-15)
    np.testing.assert_allclose(axes[2], rtn_axes(state)[2], atol=1e-15)
    assert np.linalg.det(axes) == pytest.approx(1.0)
