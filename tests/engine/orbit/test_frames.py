import erfa
import numpy as np
import pytest

from pcdesk.engine.orbit import frames
from pcdesk.engine.orbit.frames import rtn_axes, states_to_inertial, tnw_axes
from pcdesk.engine.orbit.time import parse_time

# Vallado and others, Revisiting Spacetrack Report #3 (2006), appendix C, in km and km/s.
J2000 = [5102.5096, 6123.01152, 6378.1363, -4.7432196, 0.7905366, 5.53375619]
TEME = [5094.18016210, 6127.64465950, 6380.34453270, -4.746131487, 0.785818041, 5.531931288]
ITRF = [-1033.4793830, 7901.2952754, 6380.3565958, -3.225636520, -2.872451450, 5.531924446]
# The same state in Vallado, Seago and Seidelmann, AAS 06-134.
PEF = [-1033.4750313, 7901.3055856, 6380.3445328, -3.225632747, -2.872442511, 5.531931288]
GCRF = [5102.5089579, 6123.0114007, 6378.1369282, -4.743220157, 0.790536497, 5.533755727]
T = parse_time("2004-04-06T07:51:28.386009")


@pytest.mark.parametrize(
    ("frame", "state", "inertial_frame", "inertial", "within_m"),
    [
        ("TEME", TEME, "EME2000", J2000, 0.05),
        ("ITRF", ITRF, "GCRF", GCRF, 0.3),
        ("EFG", PEF, "GCRF", GCRF, 0.3),
    ],
)
def test_frames_match_vallado(frame, state, inertial_frame, inertial, within_m):
    error = states_to_inertial(frame, T, np.array(state) * 1e3)
    error -= states_to_inertial(inertial_frame, T, np.array(inertial) * 1e3)
    assert np.linalg.norm(error[:3]) < within_m
    assert np.linalg.norm(error[3:]) < within_m * 1e-3


@pytest.mark.parametrize("frame", frames.FRAMES)
def test_states_and_covariances_go_to_a_frame_and_back(frame):
    t, states = T + np.array([0.0, 9e4]), np.array([J2000, TEME]) * 1e3
    there = frames.states_from_inertial(frame, t, states)
    np.testing.assert_allclose(states_to_inertial(frame, t, there), states, rtol=1e-12)
    covs = frames.covariances_from_inertial(frame, t, np.einsum("ni,nj->nij", states, states))
    np.testing.assert_allclose(covs, np.einsum("ni,nj->nij", there, there), rtol=1e-11)


def test_a_point_on_the_earth_moves_as_its_positions_say():
    at_rest = np.array([4e6, 1e6, 5e6, 0.0, 0.0, 0.0])
    before, now, after = (states_to_inertial("ITRF", T + s, at_rest) for s in (-1.0, 0.0, 1.0))
    np.testing.assert_allclose(now[3:], (after - before)[:3] / 2, rtol=0, atol=1e-4)


def test_only_a_time_outside_the_measured_table_has_a_caveat():
    assert frames.orientation_caveat(T, T + 1e7, 42e6) is None
    for day, word in (("1965-01-01", "starts"), ("2077-01-01", "ends")):
        t = parse_time(day)
        caveat = frames.orientation_caveat(t, t, 7e6)
        assert (caveat.code, word in caveat.text) == ("orientation-uncertain", True)


def test_tdb_has_its_periodic_terms():
    for day in ("2026-04-04T05:06:07", "2026-10-01T18:00:00"):
        tt = parse_time(day, "TT")
        ahead_s = erfa.dtdb(2451545.0, tt / 86400, 0.0, 0.0, 0.0, 0.0)
        assert abs(ahead_s) > 1.6e-3
        assert tt - parse_time(day, "TDB") == pytest.approx(ahead_s, abs=3e-7)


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
