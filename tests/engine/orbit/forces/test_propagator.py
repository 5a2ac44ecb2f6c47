from dataclasses import replace

import erfa
import numpy as np
import pymsis
import pytest
from scipy.integrate import solve_ivp
from scipy.special import sph_harm_y_all

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit import twobody
from pcdesk.engine.orbit.constants import DAY_S, EARTH_RADIUS_M, EARTH_RATE_RAD_S, MU_M3_S2
from pcdesk.engine.orbit.forces import atmosphere, environment, gravity
from pcdesk.engine.orbit.forces.collocation import NODES
from pcdesk.engine.orbit.forces.model import AreaToMass, ForceModel
from pcdesk.engine.orbit.forces.propagator import propagate
from pcdesk.engine.orbit.frames import rotation_to_inertial
from pcdesk.engine.orbit.time import parse_time, to_datetime

EPOCH = parse_time("2023-03-20T21:24:00")  # the equinox
NONE = ForceModel(degree=0, order=0, sun=False, moon=False, drag=False, radiation_pressure=False)
LOW = np.array([6778e3, 0.0, 0.0, 0.0, 4721.0, 6043.0])
TRANSFER = np.array([6678e3, 0.0, 0.0, 0.0, 8963.0, 4766.0])
GEO = np.array([42_164e3, 0.0, 0.0, 0.0, -3074.7, 0.0])
LIGHT = AreaToMass(drag_m2_kg=0.1, radiation_m2_kg=0.1)


@pytest.mark.parametrize("state", [LOW, TRANSFER, GEO])
def test_without_forces_it_is_two_body_motion(state):
    dts_s = np.array([[2.0 * DAY_S, -DAY_S, 0.0], [0.25, -3000.0, 40_000.0]])
    ours = propagate(state, EPOCH, EPOCH + dts_s, NONE, transition=True)
    states, transitions = twobody.propagate(state, dts_s)
    assert np.abs(ours.states - states)[..., :3].max() < 2e-3
    assert np.abs(ours.states - states)[..., 3:].max() < 2e-6
    assert np.abs(ours.transitions - transitions).max() < 1e-8 * np.abs(transitions).max()
    assert ours.warnings == ()


def potential(position, degree, order):
    r = np.linalg.norm(position)
    colatitude, longitude = np.arccos(position[2] / r), np.arctan2(position[1], position[0])
    m, n = np.arange(order + 1), np.arange(degree + 1)[:, None]
    y = sph_harm_y_all(degree, order, colatitude, longitude)[:, : order + 1]
    y = y * (-1.0) ** m * np.sqrt(4.0 * np.pi * (2 - (m == 0)))
    c, s = np.moveaxis(gravity.coefficients()[: degree + 1, : order + 1], 2, 0)
    return MU_M3_S2 / r * np.sum((gravity.FIELD_RADIUS_M / r) ** n * (c * y.real + s * y.imag))


@pytest.mark.parametrize(("degree", "order"), [(2, 0), (12, 5), (70, 70)])
def test_gravity_is_the_gradient_of_the_potential(degree, order):
    points = np.random.default_rng(0).normal(size=(3, NODES))
    points *= 6600e3 / np.linalg.norm(points, axis=0)
    ours = np.empty((3, NODES))
    gravity.harmonics(gravity.acceleration_series(degree, order), points, ours)
    for point, acceleration in zip(points.T[:5], ours.T, strict=False):
        ahead, behind = (
            np.array([potential(point + step, degree, order) for step in size * np.eye(3)])
            for size in (10.0, -10.0)
        )
        assert acceleration == pytest.approx((ahead - behind) / 20.0, abs=1e-10)


def test_the_field_has_the_published_oblateness():
    assert -np.sqrt(5.0) * gravity.coefficients()[2, 0, 0] == pytest.approx(1.082626e-3, rel=1e-6)


def test_the_sun_is_at_the_equinox_and_the_moon_covers_it_in_an_eclipse():
    sun, moon = environment.sun_and_moon(np.array([EPOCH, parse_time("2024-04-08T18:17:00")]))
    assert np.degrees(erfa.sepp(sun[0], [1.0, 0.0, 0.0])) < 0.4  # 23 years of precession
    assert np.degrees(erfa.sepp(sun[1], moon[1])) < 0.4
    assert np.linalg.norm(moon[1]) == pytest.approx(3.598e8, rel=1e-3)


def third_bodies(t, state):
    total = np.zeros(3)
    for mu, (body,) in zip((1.3271244e20, 4.9028e12), environment.sun_and_moon(t), strict=True):
        apart = body - state[:3]
        total += mu * (apart / np.linalg.norm(apart) ** 3 - body / np.linalg.norm(body) ** 3)
    return total


def sunlight(t, state):
    away = state[:3] - environment.sun_and_moon(t)[0][0]
    distance = np.linalg.norm(away)
    dark = state[:3] @ away > 0 and np.linalg.norm(np.cross(state[:3], away / distance)) < 6378e3
    return (not dark) * 0.1 * 4.54e-6 * (erfa.DAU / distance) ** 2 * away / distance


def drag(t, state):
    to_inertial = rotation_to_inertial("ITRF", t[0])
    longitude, latitude, height_m = erfa.gc2gd(1, state[:3] @ to_inertial)
    place = np.degrees(longitude), np.degrees(latitude), height_m / 1e3
    air = pymsis.calculate(to_datetime(t[0]), *place, 150.0, 150.0, [[15.0] * 7], version=0)
    wind = state[3:] - EARTH_RATE_RAD_S * np.cross(to_inertial[:, 2], state[:3])
    return -0.5 * 0.1 * float(air[0, 0]) * np.linalg.norm(wind) * wind


@pytest.mark.parametrize(
    ("force", "model", "state", "span_s", "share"),
    [
        (third_bodies, replace(NONE, sun=True, moon=True), GEO, DAY_S, 1e-5),
        (sunlight, replace(NONE, radiation_pressure=True), LOW, 11_000.0, 0.02),
        (sunlight, replace(NONE, radiation_pressure=True), GEO, DAY_S, 0.01),
        (drag, replace(NONE, drag=True), LOW, 11_000.0, 0.05),
    ],
)
def test_each_force_moves_the_orbit_as_a_plain_integration_does(force, model, state, span_s, share):
    def rates(t_s, now):
        central = -MU_M3_S2 * now[:3] / np.linalg.norm(now[:3]) ** 3
        return np.concatenate([now[3:], central + force(np.array([EPOCH + t_s]), now)])

    expected = solve_ivp(rates, (0.0, span_s), state, "DOP853", rtol=1e-12, atol=1e-8).y[:3, -1]
    ours = propagate(state, EPOCH, EPOCH + span_s, model, area_to_mass=LIGHT).states[:3]
    effect_m = np.linalg.norm(expected - twobody.propagate(state, span_s)[0][:3])
    assert effect_m > 1.0
    assert np.linalg.norm(ours - expected) < share * effect_m


@pytest.mark.parametrize("state", [LOW, TRANSFER, GEO])
def test_the_transition_matrix_matches_differences_under_every_force(state):
    def after(start, **more):
        return propagate(start, EPOCH, EPOCH + DAY_S, ForceModel(), area_to_mass=LIGHT, **more)

    steps = np.diag([10.0] * 3 + [0.01] * 3)
    expected = np.array([after(state + s).states - after(state - s).states for s in steps]).T / 2
    error = after(state, transition=True).transitions @ steps - expected
    assert np.abs(error[:3]).max() < 1e-4 * np.abs(expected[:3]).max()
    assert np.abs(error[3:]).max() < 1e-4 * np.abs(expected[3:]).max()


def test_going_back_returns_to_the_start():
    model = ForceModel(radiation_pressure=False)
    there = propagate(LOW, EPOCH, EPOCH + DAY_S, model).states
    assert propagate(there, EPOCH + DAY_S, EPOCH, model).states == pytest.approx(LOW, abs=0.5)


def test_a_storm_thickens_the_air_and_no_index_is_fetched(monkeypatch):
    monkeypatch.setattr("pymsis.msis.get_f107_ap", lambda *_, **__: pytest.fail("fetched"))
    quiet, storm = (
        atmosphere.density(atmosphere.density_table("2031-01-01", *weather), 500e3, 0.0, 0.0)
        for weather in ((60.0, 60.0, 0.0), (400.0, 300.0, 300.0))
    )
    assert 1e-14 < quiet < 0.05 * storm < 1e-11


def test_a_default_area_is_warned_of_only_where_it_is_used():
    assert propagate(LOW, EPOCH, EPOCH, replace(NONE, drag=True)).caveats == (
        Caveat("area-to-mass-assumed", "The object has no Cd·A/m: drag assumes 0.022 m²/kg."),
    )


@pytest.mark.parametrize("model", [NONE, ForceModel()])
def test_re_entry_is_an_error(model):
    falling = np.array([EARTH_RADIUS_M + 200e3, 0.0, 0.0, 0.0, 7500.0, 0.0])
    with pytest.raises(UnusableValue, match="re-enters"):
        propagate(falling, EPOCH, EPOCH + DAY_S, model)


@pytest.mark.parametrize("state", [np.zeros(6), np.full(6, np.nan), np.ones(3)])
def test_a_state_that_is_no_orbit_is_an_error(state):
    with pytest.raises(UnusableValue, match=r"re-enters|six finite"):
        propagate(state, EPOCH, EPOCH + 100.0, ForceModel())


@pytest.mark.parametrize(
    "bad", [{"degree": 71}, {"degree": 4}, {"order": 2.5}, {"ap": -1.0}, {"f107_sfu": np.nan}]
)
def test_bad_settings_are_refused(bad):
    with pytest.raises(UnusableValue, match="must be"):
        ForceModel(**bad)
