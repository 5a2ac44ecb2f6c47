"""The satellite before a burn and its path after it, on the full force model: for export."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.covariance import repair, square_root
from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.errors import require
from pcdesk.engine.maneuver.flight import (
    covariances_of,
    flight_over,
    forces_text,
    kicked,
    pushes_of,
)
from pcdesk.engine.maneuver.lines import INSTANT_S, STEP_S, even_times, export_step_s
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.maneuver.prepared_conjunction import known_rows
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass, ForceModel
from pcdesk.engine.orbit.frames import rotate_covariance, rtn_axes

_FORCES = ForceModel()


def body_before(
    conjunction: Conjunction,
    burn: Burn,
    *,
    forces: ForceModel = _FORCES,
    area_to_mass: AreaToMass = UNKNOWN_AREA,
) -> Body:
    """The primary at ignition, `burn.start`. It has a covariance if the message's is 6×6."""
    ignition_s = burn.start - conjunction.tca
    flight, _ = flight_over(conjunction.tca, np.array([ignition_s]), forces, area_to_mass)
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
    flight, defaults = flight_over(tca, marks - tca, forces, area_to_mass)
    step_s = export_step_s(primary.state)
    lines = [even_times(a, b, step_s) for a, b in pairwise(np.clip(marks, start, stop).tolist())]
    pushes = pushes_of(burn, model, 10)
    before = flight.coast(_flow_of(primary), 0.0, marks[1:2] - tca)[0]
    if burn.duration_s:
        times_s = np.concatenate([[burn.start], lines[1], [burn.stop]]) - tca
        during = flight.thrust(before, times_s, pushes / burn.duration_s)
    else:
        during = np.array([before, kicked(before, pushes)])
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
    early = np.arange(-max(count - int((times < start - INSTANT_S).sum()), 0), 0)
    late = np.arange(max(count - int((times > stop + INSTANT_S).sum()), 0)) + 1
    steps_s = np.diff(times) if len(times) > 1 else [STEP_S]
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
    flight, _ = flight_over(epoch, times - epoch, _FORCES, UNKNOWN_AREA)
    flows = flight.coast(_flow_of(body), 0.0, times - epoch)
    flown = _segment(times, flows, body.has_velocity_cov)
    if body.cov is None or body.has_velocity_cov:
        return times, flown.states, flown.covs
    # A covariance of position alone cannot be flown, so it is held in the orbit's axes.
    turns = rtn_axes(flown.states).swapaxes(-1, -2) @ rtn_axes(body.state)
    return times, flown.states, rotate_covariance(turns, body.cov)


def _flow_of(primary: Body) -> Array:
    flow = np.zeros((10, 6))
    flow[0] = primary.state
    if primary.cov is not None and known_rows(primary) == 6:
        flow[1:7] = square_root(primary.cov).T
    return flow


def _segment(times: Array, flows: Array, with_covariance: bool) -> Segment:
    covs = covariances_of(flows[: len(times) if with_covariance else 0])
    return Segment(
        times=times,
        states=np.ascontiguousarray(flows[:, 0]),
        cov_times=times[: len(covs)],
        covs=covs,
        usable_start=float(times[0]),
        usable_stop=float(times[-1]),
    )


def _dynamics(forces: ForceModel) -> Caveat:
    return Caveat(
        "path-from-message",
        f"This path is the message's state at TCA, flown with {forces_text(forces)}. Days from TCA "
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
