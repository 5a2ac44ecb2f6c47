"""Made-up encounters, and a burn flown numerically: by scipy, unless another mover is given."""

import math
from dataclasses import replace

import numpy as np
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.maneuver.plan import BurnModel, ConjunctionToAvoid
from pcdesk.engine.orbit import twobody
from pcdesk.engine.orbit.constants import EARTH_RADIUS_M, MU_M3_S2
from pcdesk.engine.orbit.elements import to_elements
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, ForceModel
from pcdesk.engine.orbit.forces.propagator import propagate
from pcdesk.engine.orbit.frames import both_blocks, rtn_axes
from pcdesk.engine.synthetic.ephemerides import orbiting_body

PERFECT = BurnModel(magnitude_error=0.0, pointing_error_deg=0.0)
J2, J3, J4 = 1.0826262e-3, -2.5324105e-6, -1.6198976e-6
ZONAL = ForceModel(degree=4, order=0, sun=False, moon=False, drag=False, radiation_pressure=False)
TCA = 1000.0  # near J2000, so that the pole is the z axis


def orbit(radius_m=7.0e6, inclination_deg=98.0, speed_factor=1.0005):
    i, speed = math.radians(inclination_deg), speed_factor * math.sqrt(MU_M3_S2 / radius_m)
    tilt = Rotation.from_euler("ZXZ", [0.4, i, 0.7])
    return np.concatenate(tilt.apply([[radius_m, 0.0, 0.0], [2.0, speed, 0.0]]))


def uncertain(state, sigmas_m):
    """A body with independent errors of its elements."""
    flip = np.eye(6) if np.cross(state[:3], state[3:])[2] >= 0 else np.diag([1.0, -1, -1] * 2)
    elements = np.empty(6)
    assert to_elements(flip @ state, elements)
    return Body(state=state, cov=flip @ orbiting_body(elements, np.array(sigmas_m)).cov @ flip)


def crossing(state=None, *, angle_deg=70.0, miss_rtn_m=(15.0, 60.0, 0.0), along_m=300.0, tca=TCA):
    """The secondary's orbit is the primary's, turned about the radius."""
    state = orbit() if state is None else state
    axes = rtn_axes(state)
    other = both_blocks(Rotation.from_rotvec(math.radians(angle_deg) * axes[0]).as_matrix()) @ state
    other[:3] += np.array(miss_rtn_m) @ axes
    conjunction = Conjunction(
        tca=tca,
        primary=uncertain(state, [2.0, 8.0, 8.0, 5.0, 5.0, 60.0]),
        secondary=uncertain(other, [6.0, 25.0, 25.0, 15.0, 15.0, along_m]),
    )
    return ConjunctionToAvoid("made up", conjunction, 10.0)


def with_primary_cov(to_avoid, cov):
    primary = Body(state=to_avoid.conjunction.primary.state, cov=cov)
    return replace(to_avoid, conjunction=replace(to_avoid.conjunction, primary=primary))


def codes(result):
    return {caveat.code for caveat in result.caveats}


def doubt_codes(result):
    return {caveat.code for caveat in result.caveats if caveat.doubt}


def neighbour(ahead_m):
    """A secondary on the primary's own orbit."""
    state = orbit()
    other = twobody.propagate(state, ahead_m / np.linalg.norm(state[3:]))[0]
    other[3:] += 0.01 * rtn_axes(state)[2]
    bodies = [uncertain(each, [0.2, 10.0, 10.0, 10.0, 10.0, 40.0]) for each in (state, other)]
    return ConjunctionToAvoid(
        "neighbour", Conjunction(tca=TCA, primary=bodies[0], secondary=bodies[1]), 10.0
    )


def potential(x, y, z):
    r = (x * x + y * y + z * z) ** 0.5
    s, low = z / r, EARTH_RADIUS_M / r
    zonal = J2 * low**2 * (3 * s**2 - 1) / 2 + J3 * low**3 * (5 * s**3 - 3 * s) / 2
    return MU_M3_S2 / r * (1 - zonal - J4 * low**4 * (35 * s**4 - 30 * s**2 + 3) / 8)


def rates(_, state, thrust=None):
    """Gravity is the potential's gradient, by complex steps."""
    x, y, z, vx, vy, vz = state.tolist()
    steps = ((x + 1e-3j, y, z), (x, y + 1e-3j, z), (x, y, z + 1e-3j))
    out = np.array([vx, vy, vz, *(1e3 * potential(*point).imag for point in steps)])
    if thrust is not None:
        out[3:] += thrust @ rtn_axes(state)
    return out


def coast(state, start, stop, thrust=None):
    if start == stop:
        return state.copy()
    options = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-6, "args": (thrust,)}
    return solve_ivp(rates, (0.0, stop - start), state, **options).y[:, -1]


def mover(forces, area=UNKNOWN_AREA):
    """In place of `coast`: the engine's propagator, which flies the burned orbit itself."""
    return lambda state, start, stop: (
        propagate(state, start, stop, forces, area_to_mass=area).states
    )


def flown(conjunction, burn, move=coast):
    """The burned primary at TCA, and its displacement in RTN from the unburned one."""
    tca, dv = conjunction.tca, np.array(burn.dv_rtn_mps)
    before = move(conjunction.primary.state, tca, burn.start)
    stop = min(burn.stop, tca)
    if burn.duration_s:
        after = move(before, burn.start, stop, dv / burn.duration_s)
    else:
        after = before + np.concatenate([np.zeros(3), dv @ rtn_axes(before)])
    burned, unburned = move(after, stop, tca), move(before, burn.start, tca)
    shift = burned - unburned  # free of the integrator's own error, which both share
    return conjunction.primary.state + shift, rtn_axes(unburned) @ shift[:3]


def flown_conjunction(conjunction, burn, move=coast):
    """At the new closest approach, each covariance fixed in its object's RTN frame."""
    states, t = [flown(conjunction, burn, move)[0], conjunction.secondary.state], conjunction.tca
    for _ in range(4):
        gap = states[1] - states[0]
        later = t - gap[:3] @ gap[3:] / (gap[3:] @ gap[3:])
        states, t = [move(state, t, later) for state in states], later
    bodies = []
    for body, state in zip((conjunction.primary, conjunction.secondary), states, strict=True):
        turn = both_blocks(rtn_axes(state).T @ rtn_axes(body.state))
        bodies.append(Body(state=state, cov=turn @ body.cov @ turn.T))
    return Conjunction(tca=t, primary=bodies[0], secondary=bodies[1])


def relative_error(vector, truth):
    return float(np.linalg.norm(np.subtract(vector, truth)) / np.linalg.norm(truth))
