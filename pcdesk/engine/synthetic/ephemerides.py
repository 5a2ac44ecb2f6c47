"""Ephemerides made by two-body motion."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Body
from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.orbit.constants import DAY_S, EARTH_RADIUS_M, MU_M3_S2
from pcdesk.engine.orbit.elements import to_state_and_jacobian
from pcdesk.engine.orbit.time import utc_clock
from pcdesk.engine.orbit.twobody import propagate

_DEMO_STEP_S = 120.0


def ephemeris_from(
    body: Body, epoch: float, start: float, stop: float, step_s: float, name: str, designator: str
) -> Ephemeris:
    """`body`, which is given at `epoch`, every `step_s` from `start`, and at `stop`."""
    if not (stop > start and step_s > 0.0):
        raise ValueError("an ephemeris needs a positive step, and a stop after its start")
    steps = max(math.ceil((stop - start) / step_s - 1e-3), 1)
    times = np.append(start + step_s * np.arange(steps), stop)
    segment = segment_from(body, epoch, times)
    return Ephemeris(name=name, designator=designator, segments=(segment,))


def segment_from(body: Body, epoch: float, times: Array) -> Segment:
    """`body` at any rising times. Raises UnusableValue if its orbit is not bound."""
    states, transitions = propagate(body.state, times - epoch)
    covs = np.empty((0, 6, 6))
    if body.cov is not None:
        covs = transitions @ body.cov @ transitions.swapaxes(1, 2)
        covs = 0.5 * (covs + covs.swapaxes(1, 2))
    return Segment(
        times=times,
        states=states,
        cov_times=times[: len(covs)],
        covs=covs,
        usable_start=float(times[0]),
        usable_stop=float(times[-1]),
    )


def orbiting_body(elements: Array, sigmas_m: Array) -> Body:
    """From equinoctial elements and their independent errors, each as metres on the orbit.

    The errors are those of the semi-major axis, k, h, the two tilts and the longitude.
    """
    state, jacobian = np.empty(6), np.empty((6, 6))
    if not to_state_and_jacobian(np.array(elements, dtype=float), 0.0, state, jacobian):
        raise ValueError("the elements are not those of a bound orbit")
    root = jacobian * sigmas_m * elements_per_metre(elements[0])
    return Body(state=state, cov=root @ root.T)


def elements_per_metre(mean_motion_rad_s: float) -> Array:
    """(6,) about the change of each element that moves a near-circular orbit by one metre."""
    radius_m = np.cbrt(MU_M3_S2 / mean_motion_rad_s**2)
    return np.array([-1.5 * mean_motion_rad_s, 1.0, 1.0, 1.0, 1.0, 1.0]) / radius_m


def demo_pair(now: float) -> tuple[Ephemeris, Ephemeris]:
    """Two neighbours from one launch, for three days: one loops slowly past the other."""
    start = now - float(utc_clock(now)) % 60.0
    mean_motion = math.sqrt(MU_M3_S2 / (EARTH_RADIUS_M + 550e3) ** 3)
    elements = np.array([mean_motion, 4e-4, -3e-4, 0.9, 0.7, 1.0])
    offset_m = np.array([20.0, 160.0, 0.0, 110.0, 90.0, 5200.0])
    neighbour = elements + offset_m * elements_per_metre(mean_motion)
    bodies = (
        orbiting_body(elements, np.array([0.4, 12.0, 12.0, 10.0, 10.0, 30.0])),
        orbiting_body(neighbour, np.array([1.0, 25.0, 25.0, 20.0, 20.0, 60.0])),
    )
    stop = start + 3.0 * DAY_S
    return (
        ephemeris_from(bodies[0], start, start, stop, _DEMO_STEP_S, "SIM-TANDEM-A", "92001"),
        ephemeris_from(bodies[1], start, start, stop, _DEMO_STEP_S, "SIM-TANDEM-B", "92002"),
    )
