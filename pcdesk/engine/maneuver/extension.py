"""Carries an ephemeris on beyond its ends, on the full force model."""

from dataclasses import replace

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Body
from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.maneuver.flight import flight_over, flow_of, segment_of
from pcdesk.engine.maneuver.lines import INSTANT_S, STEP_S, even_times, export_step_s
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass, ForceModel
from pcdesk.engine.orbit.frames import rotate_covariance, rtn_axes

_FORCES = ForceModel()


def extended(
    ephemeris: Ephemeris, start: float, stop: float, forces: ForceModel, area_to_mass: AreaToMass
) -> Ephemeris:
    """With a segment that coasts back to `start` and one that coasts on to `stop`, where needed.

    The ephemeris must be as `cut` gives it, so that its end lines are usable and have covariances.
    """
    first, last = ephemeris.segments[0], ephemeris.segments[-1]
    early = even_times(start, float(first.times[0]), export_step_s(first.states[0]))
    late = even_times(float(last.times[-1]), stop, export_step_s(last.states[-1]))
    before = [_coasted_on(first, 0, early, forces, area_to_mass)] if len(early) else []
    after = [_coasted_on(last, -1, late, forces, area_to_mass)] if len(late) else []
    return replace(ephemeris, segments=(*before, *ephemeris.segments, *after))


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

    def margin(end: int, steps: Array) -> list[Segment]:
        added = np.round(times[end] + steps * steps_s[end], 3)
        return [_coasted_on(segment, end, added, _FORCES, UNKNOWN_AREA)] if len(added) else []

    parts = [*margin(0, early.astype(float)), segment, *margin(-1, late.astype(float))]
    all_times = np.concatenate([part.times for part in parts])
    covs = np.concatenate([part.covs for part in parts])
    return Segment(
        times=all_times,
        states=np.concatenate([part.states for part in parts]),
        cov_times=all_times[: len(covs)],
        covs=covs,
        usable_start=float(start),
        usable_stop=float(stop),
    )


def _coasted_on(
    segment: Segment, end: int, times: Array, forces: ForceModel, area_to_mass: AreaToMass
) -> Segment:
    """Lines at `times`, flown from one end of a segment."""
    epoch = float(segment.times[end])
    body = Body(state=segment.states[end], cov=segment.covs[end] if len(segment.covs) else None)
    flight, _ = flight_over(epoch, times - epoch, forces, area_to_mass)
    flows = flight.coast(flow_of(body), 0.0, times - epoch)
    flown = segment_of(times, flows, body.has_velocity_cov)
    if body.cov is None or body.has_velocity_cov:
        return flown
    # A covariance of position alone cannot be flown, so it is held in the orbit's axes.
    turns = rtn_axes(flown.states).swapaxes(-1, -2) @ rtn_axes(body.state)
    return replace(flown, cov_times=times, covs=rotate_covariance(turns, body.cov))
