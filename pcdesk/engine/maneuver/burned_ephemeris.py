"""The operator's own ephemeris with a burn added.

The force model flies the satellite with the burn and without it. Whatever the ephemeris does
beyond the unburned flight, such as its own drag and its listed burns, is added to the burned
flight in the axes of that flight. Both flights start afresh from the two paths several times an
orbit, so they never stray far from them.
"""

from dataclasses import replace

import numpy as np

from pcdesk.engine.arrays import Array, Indices
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.ephemeris.interpolation.covariances import lacks_velocity
from pcdesk.engine.ephemeris.interpolation.j2_motion import fit_gravity
from pcdesk.engine.ephemeris.table import Ephemeris, Segment
from pcdesk.engine.maneuver.flight import covariances_of, flight_over, kicked, pushes_of
from pcdesk.engine.maneuver.lines import INSTANT_S, cut
from pcdesk.engine.maneuver.plan import Burn, BurnModel
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.engine.orbit.forces.model import UNKNOWN_AREA, AreaToMass, ForceModel
from pcdesk.engine.orbit.frames import both_blocks, rotate_covariance, tnw_axes
from pcdesk.engine.orbit.twobody import turn_s

_FORCES = ForceModel()
_TWO_BODY = ForceModel(
    degree=0, order=0, sun=False, moon=False, drag=False, radiation_pressure=False
)
_LEG_RAD = 1.5  # the flights start afresh after about this much of the orbit
_LISTED_BURN_MPS = 0.1  # or as soon as the file leaves the unburned flight by this much
_MOST_LEFT_OVER_M_S2 = 1e-7
_FLOWN_AS_TWO_BODY = Caveat(
    "burn-two-body",
    "The ephemeris follows two-body motion, so the burn's effect was flown in the same way.",
)


def burned_ephemeris(
    ours: Ephemeris,
    burn: Burn,
    model: BurnModel,
    *,
    forces: ForceModel = _FORCES,
    area_to_mass: AreaToMass = UNKNOWN_AREA,
) -> Ephemeris:
    """`ours` over its own span, in segments that meet where the burn starts and ends.

    Its covariances turn with the orbit and gain the execution error; one that is missing stays so.
    Raises UnusableValue if the orbit cannot be followed, and ReEntry if the satellite comes down.
    """
    burn = model.flown(burn)
    if not burn.dv_mps:
        return ours
    pieces = cut(ours, (burn.start, burn.stop)).segments
    later = [piece for piece in pieces if piece.times[0] >= burn.start]
    if not later:
        return ours
    caveats = []
    if _follows_two_body(max(later, key=lambda piece: len(piece.times))):
        forces = _TWO_BODY
        caveats.append(_FLOWN_AS_TWO_BODY)
    if (ahead_s := later[0].times[0] - burn.start) > 1.0:
        text = (
            f"The ephemeris has no state at the burn, so its next one was flown back "
            f"{ahead_s / HOUR_S:.1f} h. It was taken not to hold this burn already."
        )
        caveats.append(Caveat("burn-before-ephemeris", text))
    paths = _TwoPaths(later, burn, model, forces, area_to_mass)
    segments = (*pieces[: len(pieces) - len(later)], *map(paths.burned, later))
    return replace(ours, segments=segments, caveats=distinct(ours.caveats, caveats), fly=None)


def _follows_two_body(segment: Segment) -> bool:
    j2, left_over_m_s2 = fit_gravity(segment.times - segment.times[0], segment.states)
    return not j2 and left_over_m_s2 < _MOST_LEFT_OVER_M_S2


class _TwoPaths:
    """Walks along the segments in order of time. Its times are seconds from ignition."""

    def __init__(
        self,
        segments: list[Segment],
        burn: Burn,
        model: BurnModel,
        forces: ForceModel,
        area_to_mass: AreaToMass,
    ) -> None:
        first = segments[0]
        ends_s = np.array([first.times[0], segments[-1].times[-1]]) - burn.start
        self._flight, _ = flight_over(burn.start, ends_s, forces, area_to_mass)
        self._burn, self._pushes, self._at_s = burn, pushes_of(burn, model, 4), 0.0
        self._unburned = self._flight.coast(first.states[:1], ends_s[0], np.zeros(1))[0]
        self._flow = np.vstack([self._unburned, np.zeros((3, 6))])
        if not burn.duration_s:
            self._flow = kicked(self._flow, self._pushes)

    def burned(self, segment: Segment) -> Segment:
        times = np.union1d(segment.times, segment.cov_times)
        lines, times_s = np.searchsorted(times, segment.times), times - self._burn.start
        flows, turns = np.empty((len(times), 4, 6)), np.empty((len(times), 3, 3))
        done = 0
        while done < len(lines):
            reach_s = self._at_s + _LEG_RAD * turn_s(self._unburned[0])
            end = max(int(np.searchsorted(times_s[lines], reach_s)), done + 1)
            first = lines[done - 1] + 1 if done else 0
            leg_s, own = times_s[first : lines[end - 1] + 1], lines[done:end] - first
            leg_flows, leg_turns = self._leg(leg_s, own, segment.states[done:end])
            leg = slice(first, first + len(leg_flows))
            flows[leg], turns[leg] = leg_flows, leg_turns
            done = int(np.searchsorted(lines, leg.stop))
        at = np.searchsorted(times, segment.cov_times)
        errors, bare = covariances_of(flows[at]), lacks_velocity(segment.covs)
        errors[bare, 3:, :] = errors[bare, :, 3:] = 0.0
        covs = rotate_covariance(turns[at], segment.covs) + errors
        return replace(segment, states=np.ascontiguousarray(flows[lines, 0]), covs=covs)

    def _leg(self, times_s: Array, lines: Indices, states: Array) -> tuple[Array, Array]:
        """The burned flows and the turns of the axes, which stop short at a listed burn.

        `states` are the file's, at the indices `lines` of `times_s`.
        """
        unburned = self._flight.coast(self._unburned, self._at_s, times_s)[:, 0]
        strayed = np.linalg.norm(states[:, 3:] - unburned[lines, 3:], axis=1) > _LISTED_BURN_MPS
        count = int(strayed.argmax()) + 1 if strayed.any() else len(lines)
        lines, states = lines[:count], states[:count]
        times_s, unburned = times_s[: lines[-1] + 1], unburned[: lines[-1] + 1]
        flows = self._with_burn(times_s)
        turns = tnw_axes(flows[:, 0]).swapaxes(1, 2) @ tnw_axes(unburned)
        flows[lines, 0] += np.einsum(
            "nij,nj->ni", both_blocks(turns[lines]), states - unburned[lines]
        )
        self._at_s, self._unburned, self._flow = float(times_s[-1]), states[-1:], flows[-1]
        return flows, turns

    def _with_burn(self, times_s: Array) -> Array:
        duration_s = self._burn.duration_s
        if self._at_s >= duration_s - 0.01 * min(INSTANT_S, duration_s):
            return self._flight.coast(self._flow, self._at_s, times_s)
        count = int(np.searchsorted(times_s, duration_s))
        cutoff_s = [duration_s] if count < len(times_s) else []
        thrusting_s = np.concatenate([[self._at_s], times_s[:count], cutoff_s])
        during = self._flight.thrust(self._flow, thrusting_s, self._pushes / duration_s)
        after = self._flight.coast(during[-1], thrusting_s[-1], times_s[count:])
        return np.concatenate([during[1 : count + 1], after])
