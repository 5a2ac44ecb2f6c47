"""The close approaches of one satellite: the sieve first, and then the true paths."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from pcdesk.engine.arrays import Array, Indices, Mask, Triple
from pcdesk.engine.orbit.frames import rtn_axes
from pcdesk.engine.screening.sieve import radius_ranges_m, suspect_steps
from pcdesk.engine.screening.tracks import Span, Track, joined, shared
from pcdesk.engine.screening.volume import Volume

_GRID_STEP_S = 60.0
# In a step, each object's path leaves its chord by at most 4.5 km. The two bend nearly alike.
_OWN_BEND_M, _RELATIVE_BEND_M = 4.5e3, 3e3
_FINE_STEP_S = 15.0
_STILL_M = 0.01  # a distance that changes less than this has no minimum


class Pass(NamedTuple):
    """A minimum of the distance, at which the other object goes through the volume."""

    tca: float
    miss_rtn_m: Triple
    relative_speed_mps: float
    cut_off: bool  # at an end of the time that was searched, with the true minimum beyond it
    together: bool  # the distance never changes, as between docked vehicles

    @property
    def miss_distance_m(self) -> float:
        return math.hypot(*self.miss_rtn_m)


class Search:
    """One unbroken span of the satellite's path, ready to meet many other objects."""

    def __init__(self, own: Track, span: Span, volume: Volume) -> None:
        self.own, self.span, self.volume = own, span, volume
        steps = math.ceil((span[1] - span[0]) / _GRID_STEP_S)
        self._times, self._step_s = np.linspace(*span, steps + 1), (span[1] - span[0]) / steps
        states = own.states_at(self._times)
        self._grid_m = np.ascontiguousarray(states[:, :3])
        self._reach_m = 1.01 * volume.reach_m + _RELATIVE_BEND_M + _jumps_m(states, self._step_s)
        radii_m, room_m = np.linalg.norm(self._grid_m, axis=1), self._reach_m.max()
        self._radii_m = radii_m.min() - room_m, radii_m.max() + room_m

    def may_cross(self, states: Array) -> Mask:
        """Which objects (n, m, 6) can reach the satellite's heights between these states."""
        low_m, high_m = radius_ranges_m(states)
        return ~((low_m > self._radii_m[1]) | (high_m < self._radii_m[0]))

    def suspects(self, times: Array, states: Array) -> Mask:
        """For each object (n, m, 6), the steps in which it may be in reach."""
        grid_m, states = (np.require(each, float, ["C", "W"]) for each in (self._grid_m, states))
        reach_m = self._reach_m + _OWN_BEND_M
        return suspect_steps(self._step_s, grid_m, reach_m, times - self.span[0], states)

    def passes(self, other: Track, suspect: Mask) -> Iterator[Pass]:
        spans = shared([self.span], other.spans)
        steps = self._confirmed(other, spans, np.flatnonzero(suspect))
        padded = ((self._times[k] - _FINE_STEP_S, self._times[k + 1] + _FINE_STEP_S) for k in steps)
        edges = {edge for span in spans for edge in span}
        for stretch in shared(joined(padded), spans):
            yield from self._passes_in(other, stretch, edges)

    def _confirmed(self, other: Track, spans: list[Span], steps: Indices) -> list[int]:
        """The steps that stay suspect once the object's true positions at their ends are known."""
        starts, stops = self._times[steps], self._times[steps + 1]
        inside = np.zeros(len(steps), bool)
        for start, stop in spans:
            inside |= (start <= starts) & (stops <= stop)
        ends = np.concatenate([steps[inside], steps[inside] + 1])
        states = other.states_at(self._times[ends]).reshape(2, -1, 6)
        first, last = states[..., :3] - self._grid_m[ends].reshape(2, -1, 3)
        chords = last - first
        shares = -(first * chords).sum(axis=1) / np.maximum((chords**2).sum(axis=1), 1e-9)
        least_m = np.linalg.norm(first + shares.clip(0, 1)[:, None] * chords, axis=1)
        is_far = np.zeros(len(steps), bool)
        is_far[inside] = least_m > self._reach_m[steps[inside]] + _jumps_m(states, self._step_s)[0]
        return list(steps[~is_far])

    def _passes_in(self, other: Track, stretch: Span, edges: set[float]) -> Iterator[Pass]:
        times = np.linspace(*stretch, math.ceil((stretch[1] - stretch[0]) / _FINE_STEP_S) + 1)
        distances_m = np.nan_to_num(self._distances_m(other, times), nan=np.inf)
        padded = np.concatenate([[np.inf], distances_m, [np.inf]])
        minima = np.flatnonzero((distances_m < padded[:-2]) & (distances_m <= padded[2:]))
        is_still = len(times) > 10 and distances_m.max() < distances_m.min() + _STILL_M
        maxima = np.flatnonzero((distances_m > padded[:-2]) & (distances_m >= padded[2:]))
        for at in [0] if is_still else minima.tolist():
            around = times[max(at - 1, 0)], times[min(at + 1, len(times) - 1)]
            tca = times[0] if is_still else self._minimum(other, times[at], around)
            ours, theirs = (track.states_at(np.array([tca]))[0] for track in (self.own, other))
            found = Pass(
                tca=float(tca),
                miss_rtn_m=tuple((rtn_axes(ours) @ (theirs - ours)[:3]).tolist()),
                relative_speed_mps=float(np.linalg.norm((theirs - ours)[3:])),
                cut_off=tca in edges and not is_still,
                together=bool(is_still),
            )
            basin = slice(
                max(maxima[maxima < at], default=0),
                min(maxima[maxima > at], default=len(times)) + 1,
            )
            if found.miss_distance_m <= self.volume.reach_m and (
                self.volume.is_sphere or self._crosses_box(other, found, times[basin])
            ):
                yield found

    def _distances_m(self, other: Track, times: Array) -> Array:
        return np.linalg.norm((other.states_at(times) - self.own.states_at(times))[:, :3], axis=1)

    def _minimum(self, other: Track, near: float, bounds: Span) -> float:
        """By positions alone, since SGP4's velocities are not quite the slope of its positions."""

        def squared(offset_s: float) -> float:
            return float(self._distances_m(other, np.array([near + offset_s]))[0] ** 2)

        offsets_s = bounds[0] - near, bounds[1] - near
        best = minimize_scalar(squared, bounds=offsets_s, method="bounded", options={"xatol": 1e-5})
        return near + best.x if best.fun < squared(0.0) else near

    def _crosses_box(self, other: Track, found: Pass, basin: Array) -> bool:
        """The path bends in the satellite's axes, so it is followed closely while in reach."""
        half_s = 1.1 * self.volume.reach_m / max(found.relative_speed_mps, 1e-3)
        close = np.linspace(found.tca - half_s, found.tca + half_s, 65).clip(basin[0], basin[-1])
        times = np.union1d(basin, close)
        ours = self.own.states_at(times)
        apart_m = (other.states_at(times) - ours)[:, :3]
        return self.volume.box_is_crossed(np.einsum("nij,nj->ni", rtn_axes(ours), apart_m))


def _jumps_m(states: Array, step_s: float) -> Array:
    """How far each step departs from its mean velocity, as at a burn or between two segments."""
    moved = np.diff(states[..., :3], axis=0)
    return np.linalg.norm(
        moved - step_s * (states[1:, ..., 3:] + states[:-1, ..., 3:]) / 2, axis=-1
    )
