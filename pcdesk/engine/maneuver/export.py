"""The satellite before a burn and its path after it, on the full force model: for export.

A `flow` is (10, 6): the state, a square root of its covariance, and one of the execution error.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.covariance import repair, square_root
from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.errors import UnusableValue, require
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.maneuver.prepared_conjunction import known_rows
from pcdesk.engine.maneuver.response_table import error_root, require_in_reach
from pcdesk.engine.orbit.forces.environment import Environment, environment_for
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass, ForceModel
from pcdesk.engine.orbit.forces.path import columns_at
from pcdesk.engine.orbit.forces.propagator import trace
from pcdesk.engine.orbit.frames import rotate_covariance, rtn_axes
from pcdesk.engine.orbit.twobody import turn_s

_FORCES = ForceModel()
_EXECUTION_ERROR = slice(7, 10)
_LEAST_LINES = 9  # of a segment, so that any reader can interpolate it
_STEP_S = 60.0
_INSTANT_S = 1e-3  # times in files are printed no finer
_KICK_RAD = 0.02  # a steady thrust is flown as kicks no further apart along the orbit
_MARGIN_S = 60.0


@dataclass(frozen=True, slots=True, eq=False)
class _Flight:
    """Times are seconds from TCA."""

    environment: Environment
    ratios: tuple[float, float]

    def coast(self, flow: Array, epoch_s: float, times_s: Array) -> Array:
        span_s = (float(times_s.min(initial=epoch_s)), float(times_s.max(initial=epoch_s)))
        flows = columns_at(trace(self.environment, self.ratios, flow, epoch_s, *span_s), times_s)
        if not np.isfinite(flows).all():
            raise UnusableValue("The satellite re-enters within the times asked for.")
        return flows

    def thrust(self, flow: Array, times_s: Array, thrusts: Array) -> Array:
        """Flies `flow` through `times_s`. `thrusts` has an acceleration in RTN for each row."""
        flows = [flow]
        for start_s, stop_s in pairwise(times_s.tolist()):
            count = max(math.ceil((stop_s - start_s) / (_KICK_RAD * turn_s(flow[0]))), 1)
            for a_s, b_s in pairwise(np.linspace(start_s, stop_s, count + 1).tolist()):
                half = 0.5 * (b_s - a_s) * thrusts
                flow = _kicked(self.coast(_kicked(flow, half), a_s, np.array([b_s]))[0], half)
            flows.append(flow)
        return np.array(flows)


def body_before(
    conjunction: Conjunction,
    burn: Burn,
    *,
    forces: ForceModel = _FORCES,
    area_to_mass: AreaToMass = UNKNOWN_AREA,
) -> Body:
    """The primary at ignition, `burn.start`. It has a covariance if the message's is 6×6."""
    ignition_s = burn.start - conjunction.tca
    flight, _ = _flight(conjunction.tca, np.array([ignition_s]), forces, area_to_mass)
    flow = flight.coast(_flow_of(conjunction.primary), 0.0, np.array([ignition_s]))[0]
    full = known_rows(conjunction.primary) == 6
    return Body(state=flow[0], cov=flow[1:].T @ flow[1:] if full else None)


def burned_path(
    conjunction: Conjunction,
    burn: Burn,
    model: BurnModel,
    *,
    name: str,
    designator: str,
    start: float,
    stop: float,
    forces: ForceModel = _FORCES,
    area_to_mass: AreaToMass = UNKNOWN_AREA,
) -> Ephemeris:
    """The primary from `start` to `stop`, in segments that meet where the burn starts and ends."""
    require(stop - start >= 1.0, "A path must stop at least a second after it starts.")
    burn, tca, primary = model.flown(burn), conjunction.tca, conjunction.primary
    marks = np.array([start, burn.start, burn.stop, stop])
    flight, defaults = _flight(tca, marks - tca, forces, area_to_mass)
    lines = [_line_times(a, b) for a, b in pairwise(np.clip(marks, start, stop).tolist())]
    pushes = np.zeros((10, 3))
    pushes[0] = burn.dv_rtn_mps
    error_root(pushes[0], model.execution_error, pushes[_EXECUTION_ERROR])
    before = flight.coast(_flow_of(primary), 0.0, marks[1:2] - tca)[0]
    if burn.duration_s:
        times_s = np.concatenate([[burn.start], lines[1], [burn.stop]]) - tca
        during = flight.thrust(before, times_s, pushes / burn.duration_s)
    else:
        during = np.array([before, _kicked(before, pushes)])
    arcs = (
        flight.coast(before, burn.start - tca, lines[0] - tca),
        during[1:-1],
        flight.coast(during[-1], burn.stop - tca, lines[2] - tca),
    )
    full = known_rows(primary) == 6
    segments = [_segment(t, flows, full) for t, flows in zip(lines, arcs, strict=True) if len(t)]
    inside = start <= burn.start and burn.stop <= stop
    caveats = (_dynamics(forces), *defaults, *_caveats(primary, inside=inside))
    return Ephemeris(name=name, designator=designator, segments=tuple(segments), caveats=caveats)


def with_margins(segment: Segment, count: int) -> Segment:
    """The segment with `count` lines or more beyond each end of its usable span.

    Added lines coast on from the end ones, and serve only a reader's interpolation. If the segment
    has covariances, they must be at its states' times.
    """
    times = segment.times
    start, stop = max(segment.usable_start, times[0]), min(segment.usable_stop, times[-1])
    early = np.arange(-max(count - int((times < start - _INSTANT_S).sum()), 0), 0)
    late = np.arange(max(count - int((times > stop + _INSTANT_S).sum()), 0)) + 1
    steps_s = np.diff(times) if len(times) > 1 else [_STEP_S]
    before = _coasted_on(segment, 0, early * steps_s[0])
    after = _coasted_on(segment, -1, late * steps_s[-1])
    own = (times, segment.states, segment.covs)
    times, states, covs = (np.concatenate(parts) for parts in zip(before, own, after, strict=True))
    lines = {"times": times, "states": states, "cov_times": times[: len(covs)], "covs": covs}
    return replace(segment, usable_start=float(start), usable_stop=float(stop), **lines)


def _coasted_on(segment: Segment, end: int, offsets_s: Array) -> tuple[Array, Array, Array]:
    """Times, states and covariances at these offsets from one end of a segment."""
    if not len(offsets_s):
        return np.empty(0), np.empty((0, 6)), np.empty((0, 6, 6))
    epoch = float(segment.times[end])
    times = np.round(epoch + offsets_s, 3)
    body = Body(state=segment.states[end], cov=segment.covs[end] if len(segment.covs) else None)
    flight, _ = _flight(epoch, times - epoch, _FORCES, UNKNOWN_AREA)
    flows = flight.coast(_flow_of(body), 0.0, times - epoch)
    flown = _segment(times, flows, body.has_velocity_cov)
    if body.cov is None or body.has_velocity_cov:
        return times, flown.states, flown.covs
    # A covariance of position alone cannot be flown, so it is held in the orbit's axes.
    turns = rtn_axes(flown.states).swapaxes(-1, -2) @ rtn_axes(body.state)
    return times, flown.states, rotate_covariance(turns, body.cov)


def _flight(
    tca: float, times_s: Array, forces: ForceModel, area_to_mass: AreaToMass
) -> tuple[_Flight, tuple[Caveat, ...]]:
    require_in_reach(float(np.abs(times_s).max()))
    first_s, last_s = times_s.min(initial=0.0) - _MARGIN_S, times_s.max(initial=0.0) + _MARGIN_S
    drag, radiation, defaults = area_to_mass.filled(forces, "satellite")
    return _Flight(
        environment_for(forces, tca, first_s, last_s, np.eye(3)), (drag, radiation)
    ), defaults


def _flow_of(primary: Body) -> Array:
    flow = np.zeros((10, 6))
    flow[0] = primary.state
    if primary.cov is not None and known_rows(primary) == 6:
        flow[1:7] = square_root(primary.cov).T
    return flow


def _kicked(flow: Array, pushes: Array) -> Array:
    return np.hstack([flow[:, :3], flow[:, 3:] + pushes @ rtn_axes(flow[0])])


def _line_times(first: float, last: float) -> Array:
    """Even steps of a minute or just under, on whole milliseconds between the two ends."""
    if last - first < 2.0 * _LEAST_LINES * _INSTANT_S:
        return np.empty(0)
    times = np.linspace(first, last, max(math.ceil((last - first) / _STEP_S) + 1, _LEAST_LINES))
    times[1:-1] = np.round(times[1:-1], 3)
    return times


def _segment(times: Array, flows: Array, with_covariance: bool) -> Segment:
    roots = flows[: len(times) if with_covariance else 0, 1:]
    return Segment(
        times=times,
        states=np.ascontiguousarray(flows[:, 0]),
        cov_times=times[: len(roots)],
        covs=np.einsum("nki,nkj->nij", roots, roots, order="C"),
        usable_start=float(times[0]),
        usable_stop=float(times[-1]),
    )


def _dynamics(forces: ForceModel) -> Caveat:
    others = (
        (forces.sun, "the Sun"),
        (forces.moon, "the Moon"),
        (forces.drag, f"drag at F10.7 = {forces.f107_sfu:.0f} and Ap = {forces.ap:.0f}"),
        (forces.radiation_pressure, "radiation pressure"),
    )
    acting = [f"{forces.degree}×{forces.order} gravity", *(text for on, text in others if on)]
    return Caveat(
        "path-from-message",
        f"This path is the message's state at TCA, flown with {', '.join(acting)}. Days from TCA "
        "it may be kilometres off, or more in low orbit: your own orbit determination is better.",
    )


def _caveats(primary: Body, *, inside: bool) -> Iterator[Caveat]:
    if primary.cov is None or known_rows(primary) < 6:
        text = "The path has no covariance, because the message gives no full 6×6 one."
        yield Caveat("path-without-covariance", text)
    else:
        yield Caveat(
            "path-omits-force-error",
            "Its covariance is the message's at TCA carried along, with the burn's execution "
            "error. It does not include the error of the forces.",
        )
        if repair(primary.cov)[1]:
            text = "The message's covariance was not positive definite and was repaired."
            yield Caveat("covariance-repaired", text)
    if not inside:
        yield Caveat("path-misses-burn", "The path's times do not cover the whole burn.")
