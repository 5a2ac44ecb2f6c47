"""Flies the satellite on the full force model, coasting or under thrust.

A `flow` is (rows, 6): the state, and then square roots of covariances that are carried with it.
Where a burn is flown, the last three rows are the root of its execution error.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body
from pcdesk.engine.covariance import square_root
from pcdesk.engine.ephemeris.table import Segment
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.maneuver.prepared_conjunction import known_rows
from pcdesk.engine.maneuver.response_table import error_root, require_in_reach
from pcdesk.engine.orbit.forces.environment import Environment, environment_for
from pcdesk.engine.orbit.forces.model import AreaToMass, ForceModel
from pcdesk.engine.orbit.forces.path import columns_at
from pcdesk.engine.orbit.forces.propagator import trace
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.orbit.twobody import turn_s

_KICK_RAD = 0.02  # a steady thrust is flown as kicks no further apart along the orbit
_MARGIN_S = 60.0


class ReEntry(UnusableValue):
    """The satellite comes down before a time that was asked for."""


@dataclass(frozen=True, slots=True, eq=False)
class Flight:
    """Times are seconds from the origin that `flight_over` was given."""

    environment: Environment
    ratios: tuple[float, float]

    def coast(self, flow: Array, epoch_s: float, times_s: Array) -> Array:
        span_s = (float(times_s.min(initial=epoch_s)), float(times_s.max(initial=epoch_s)))
        flows = columns_at(trace(self.environment, self.ratios, flow, epoch_s, *span_s), times_s)
        if not np.isfinite(flows).all():
            raise ReEntry("The satellite re-enters within the times asked for.")
        return flows

    def thrust(self, flow: Array, times_s: Array, thrusts: Array) -> Array:
        """Flies `flow` through `times_s`. `thrusts` has an acceleration in RTN for each row."""
        flows = [flow]
        for start_s, stop_s in pairwise(times_s.tolist()):
            count = max(math.ceil((stop_s - start_s) / (_KICK_RAD * turn_s(flow[0]))), 1)
            for a_s, b_s in pairwise(np.linspace(start_s, stop_s, count + 1).tolist()):
                half = 0.5 * (b_s - a_s) * thrusts
                flow = kicked(self.coast(kicked(flow, half), a_s, np.array([b_s]))[0], half)
            flows.append(flow)
        return np.array(flows)


def flight_over(
    origin: float, times_s: Array, forces: ForceModel, area_to_mass: AreaToMass
) -> tuple[Flight, tuple[Caveat, ...]]:
    """A flight that reaches these times, and a caveat for each ratio that it assumes."""
    require_in_reach(float(np.abs(times_s).max()))
    first_s, last_s = times_s.min(initial=0.0) - _MARGIN_S, times_s.max(initial=0.0) + _MARGIN_S
    drag, radiation, defaults = area_to_mass.filled(forces, "satellite")
    environment = environment_for(forces, origin, first_s, last_s, np.eye(3))
    return Flight(environment, (drag, radiation)), defaults


def pushes_of(burn: Burn, model: BurnModel, rows: int) -> Array:
    """(rows, 3): what the burn adds to the velocity of each row of a flow, in RTN."""
    pushes = np.zeros((rows, 3))
    pushes[0] = burn.dv_rtn_mps
    error_root(pushes[0], model.execution_error, pushes[-3:])
    return pushes


def kicked(flow: Array, pushes: Array) -> Array:
    return np.hstack([flow[:, :3], flow[:, 3:] + pushes @ rtn_axes(flow[0])])


def covariances_of(flows: Array) -> Array:
    return np.asarray(np.einsum("nki,nkj->nij", flows[:, 1:], flows[:, 1:], order="C"))


def flow_of(primary: Body) -> Array:
    flow = np.zeros((10, 6))
    flow[0] = primary.state
    if primary.cov is not None and known_rows(primary) == 6:
        flow[1:7] = square_root(primary.cov).T
    return flow


def segment_of(times: Array, flows: Array, with_covariance: bool) -> Segment:
    covs = covariances_of(flows[: len(times) if with_covariance else 0])
    return Segment(
        times=times,
        states=np.ascontiguousarray(flows[:, 0]),
        cov_times=times[: len(covs)],
        covs=covs,
        usable_start=float(times[0]),
        usable_stop=float(times[-1]),
    )


def forces_text(forces: ForceModel) -> str:
    others = (
        (forces.sun, "the Sun"),
        (forces.moon, "the Moon"),
        (forces.drag, f"drag at F10.7 = {forces.f107_sfu:.0f} and Ap = {forces.ap:.0f}"),
        (forces.radiation_pressure, "radiation pressure"),
    )
    acting = [f"{forces.degree}×{forces.order} gravity", *(text for on, text in others if on)]
    return ", ".join(acting)
