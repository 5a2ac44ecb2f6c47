"""Simulated orbit determination: an error at the last observation, carried to TCA.

The estimate moves on its own two-body orbit and its covariance with that orbit's transition
matrix, so messages bend, drift and shrink toward TCA as real ones do.
"""

from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit.constants import DAY_S, MU_M3_S2
from pcdesk.engine.orbit.elements import prograde_rotation, to_elements
from pcdesk.engine.orbit.frames import both_blocks, rtn_axes
from pcdesk.engine.orbit.twobody import closest_approach, propagate

# The six independent errors of a fit, in the order of a draw.
ECCENTRICITY_COS, ECCENTRICITY_SIN, ALONG_TRACK, PLANE_COS, PLANE_SIN, AXIS = range(6)


@dataclass(frozen=True, slots=True, kw_only=True)
class Tracking:
    """How well an object's orbit is known at its last observation."""

    radial_m: float  # σ of the position, uncorrelated in RTN
    along_m: float  # at least twice the radial σ, which an error in eccentricity implies
    normal_m: float
    # σ of the semi-major axis: in low orbit each metre drifts 140 m a day along the track.
    # None takes the velocity as exact, which makes the axis twice as uncertain as the radius.
    axis_m: float | None
    decay_m_per_day: float = 0.0  # what unknown drag adds to that σ for each day of prediction


def estimate_orbits(
    truth: Array, leads_s: Array, tracking: Tracking, draws: Array, understate: float = 1.0
) -> list[Body]:
    """For each lead, the prediction to the time of `truth` from a fit that long before it.

    `draws` (n, 6) are the fits' errors in units of their σ: standard normal for honest tracking.
    """
    observed = propagate(truth, -leads_s)[0]
    roots = _error_modes(observed, leads_s, tracking)
    bodies = []
    for state, lead_s, root, draw in zip(observed, leads_s, roots, draws, strict=True):
        predicted, transition = propagate(state + root @ draw, lead_s)
        root = transition @ root
        bodies.append(Body(state=predicted, cov=root @ root.T / understate**2))
    return bodies


def at_closest_approach(time: float, primary: Body, secondary: Body) -> Conjunction:
    """Two bodies at `time`, moved to their own closest approach, rounded to 1 ms as in a CDM."""
    turn, elements = (
        both_blocks(prograde_rotation(primary.state, secondary.state)),
        np.zeros((2, 6)),
    )
    for body, own in zip((primary, secondary), elements, strict=True):
        to_elements(turn @ body.state, own)
    shift_s = round(time + closest_approach(elements), 3) - time
    first, second = (_moved(body, shift_s) for body in (primary, secondary))
    return Conjunction(tca=time + shift_s, primary=first, secondary=second)


def _moved(body: Body, shift_s: float) -> Body:
    state, transition = propagate(body.state, shift_s)
    if body.cov is None:
        return Body(state=state, cov=None)
    cov = transition @ body.cov @ transition.T
    return Body(state=state, cov=0.5 * (cov + cov.T))


def _error_modes(states: Array, leads_s: Array, tracking: Tracking) -> Array:
    """(n, 6, 6) whose columns are the inertial errors of one σ in each mode."""
    to_inertial = both_blocks(rtn_axes(states)).swapaxes(-1, -2)
    radial, along, normal = tracking.radial_m, tracking.along_m, tracking.normal_m
    if tracking.axis_m is None:
        return to_inertial @ np.diag([radial, along, normal, 0.0, 0.0, 0.0])
    position, velocity = states[:, :3], states[:, 3:]
    radius_m, speed_squared = np.linalg.norm(position, axis=1), np.sum(velocity**2, axis=1)
    shift = max(along**2 - 4.0 * radial**2, 0.0) ** 0.5
    modes = np.zeros((len(states), 6, 6))
    modes[:, (0, 4), ECCENTRICITY_COS] = radial, -radial
    modes[:, (1, 3), ECCENTRICITY_SIN] = 2.0 * radial, -radial
    modes[:, (1, 3), ALONG_TRACK] = shift, -shift
    modes[:, 2, PLANE_COS] = modes[:, 5, PLANE_SIN] = normal
    modes[:, 3:] *= (np.sqrt(speed_squared) / radius_m)[:, None, None]
    modes = to_inertial @ modes
    # A fit knows the period far better than the radius. Set each mode's energy by its speed.
    gradient = np.concatenate([MU_M3_S2 * position / radius_m[:, None] ** 3, velocity], axis=1)
    excess = np.einsum("ni,nij->nj", gradient, modes)
    axis_sigma_m = tracking.axis_m + tracking.decay_m_per_day * leads_s / DAY_S
    inverse_axis = 2.0 / radius_m - speed_squared / MU_M3_S2
    excess[:, AXIS] = -0.5 * MU_M3_S2 * inverse_axis**2 * axis_sigma_m
    modes[:, 3:] -= (velocity / speed_squared[:, None])[:, :, None] * excess[:, None, :]
    return modes
