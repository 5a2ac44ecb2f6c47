"""Two tracks over the time they share, and the minima of their distance."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.coast import paced_times, paces_rad_s
from pcdesk.engine.ephemeris.interpolate import track_states
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.ephemeris.track import Indices, Track, prepare_track

Mask = NDArray[np.bool_]
# Windows closer than this abut: files print their times to the millisecond.
ABUTTING_S = 2e-3
_SCAN_STEP_RAD = 1.0 / 6.0
_TCA_TOLERANCE_S = 1e-7


class Moments(NamedTuple):
    """Times, each with its window, which says on what side of a burn or boundary it lies."""

    windows: Indices
    times: Array

    def take(self, which: Indices | Mask | slice) -> "Moments":
        return Moments(self.windows[which], self.times[which])

    def joined(self, *others: "Moments") -> "Moments":
        return Moments(*map(np.concatenate, zip(self, *others, strict=True)))

    def order(self) -> Indices:
        return np.lexsort((self.times, self.windows))


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Pair:
    """A window is a stretch in which both objects stay on one smooth arc."""

    origin: float  # every other time here counts from it
    tracks: tuple[Track, Track]
    spans: Array  # (windows, 2)
    arcs: Indices  # (windows, 2) the primary's and the secondary's

    @property
    def has_cov(self) -> Mask:
        """(windows,) whether both objects have a covariance."""
        return self.tracks[0].has_cov[self.arcs[:, 0]] & self.tracks[1].has_cov[self.arcs[:, 1]]

    def stretches(self, windows: Mask | None = None) -> tuple[Moments, Moments]:
        """The starts and the stops of the unbroken runs of these windows; of all by default."""
        which = np.arange(len(self.spans)) if windows is None else np.flatnonzero(windows)
        opens = self.spans[which, 0] - np.append(-np.inf, self.spans[which, 1])[:-1] > ABUTTING_S
        first, last = which[opens], which[np.roll(opens, -1)]
        return Moments(first, self.spans[first, 0]), Moments(last, self.spans[last, 1])

    def moments(self, times: Array) -> Moments:
        """Those of `times` that lie in a window."""
        windows = np.maximum(np.searchsorted(self.spans[:, 0], times, side="right") - 1, 0)
        inside = (self.spans[windows, 0] <= times) & (times <= self.spans[windows, 1])
        return Moments(windows, times).take(inside)

    def states(self, which: int, at: Moments) -> Array:
        return track_states(self.tracks[which], self.arcs[at.windows, which], at.times)

    def separation(self, at: Moments) -> Array:
        """(n, 6) the secondary's mean state less the primary's."""
        return self.states(1, at) - self.states(0, at)


class Scan(NamedTuple):
    """A coarse grid that holds every minimum: between two points, the distance has none."""

    grid: Moments
    separation: Array  # (n, 6)
    minima: Indices  # into the grid, in order of time
    cut_off: Mask  # of each minimum

    @property
    def distances_m(self) -> Array:
        return np.linalg.norm(self.separation[:, :3], axis=1)


def pair_up(primary: Ephemeris, secondary: Ephemeris, caveats: list[Caveat]) -> Pair:
    firsts = [each.times[0] for each in primary.segments + secondary.segments if len(each.times)]
    origin = float(min(firsts, default=0.0))
    tracks = prepare_track(primary, origin, caveats), prepare_track(secondary, origin, caveats)
    ours, theirs = (track.spans.tolist() for track in tracks)
    spans, arcs, i, j = [], [], 0, 0
    while i < len(ours) and j < len(theirs):
        start, stop = max(ours[i][0], theirs[j][0]), min(ours[i][1], theirs[j][1])
        if stop > start:
            spans.append((start, stop))
            arcs.append((i, j))
        i, j = (i + 1, j) if ours[i][1] == stop else (i, j + 1)
    return Pair(
        origin=origin,
        tracks=tracks,
        spans=np.array(spans).reshape(-1, 2),
        arcs=np.array(arcs, dtype=np.int64).reshape(-1, 2),
    )


def scan_distance(pair: Pair) -> Scan:
    grid = _coarse_grid(pair)
    separation = pair.separation(grid)
    closing = _range_slope(separation) < 0.0
    within = grid.windows[1:] == grid.windows[:-1]
    broken = ~within & (np.diff(grid.times) > ABUTTING_S)
    turning = closing[:-1] & ~closing[1:] & ~broken
    roots = _closest(
        pair, grid.take(np.append(turning & within, False)), grid.times[1:][turning & within]
    )
    cut_off = np.append(True, broken) & ~closing | np.append(broken, True) & closing
    at_a_burn = np.append(False, turning & ~within)
    least = np.concatenate([cut_off | at_a_burn, np.ones(len(roots.times), bool)])
    cut_off = np.concatenate([cut_off, np.zeros(len(roots.times), bool)])
    grid, separation = grid.joined(roots), np.concatenate([separation, pair.separation(roots)])
    order = grid.order()
    minima = np.flatnonzero(least[order])
    return Scan(grid.take(order), separation[order], minima, cut_off[order][minima])


def _coarse_grid(pair: Pair) -> Moments:
    """Steps of a fixed angle of the faster orbit, whatever the steps of the files."""
    paces = [paces_rad_s(track.states) for track in pair.tracks]
    parts = []
    for (start, stop), arcs in zip(pair.spans, pair.arcs, strict=True):
        tables = []
        for track, pace, arc in zip(pair.tracks, paces, arcs, strict=True):
            own = slice(track.lines[arc, 0], track.lines[arc, 1] + 1)
            tables.append((track.times[own], pace[own]))
        inside = [times[slice(*np.searchsorted(times, [start, stop]))] for times, _ in tables]
        knots = np.unique(np.concatenate([[start, stop], *inside]))
        fastest = np.maximum(*(np.interp(knots, *table) for table in tables))
        parts.append(paced_times(knots, fastest, _SCAN_STEP_RAD))
    windows = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return Moments(windows, np.concatenate(parts))


def _range_slope(separation: Array) -> Array:
    return np.einsum("ij,ij->i", separation[:, :3], separation[:, 3:])


def _closest(pair: Pair, before: Moments, after: Array) -> Moments:
    """The roots of r·v, one in each bracket, by the Illinois form of false position."""
    old, new = before.times.copy(), after.copy()
    old_slope = _range_slope(pair.separation(before))
    new_slope = _range_slope(pair.separation(Moments(before.windows, new)))
    todo = np.arange(len(new))
    for _ in range(60):
        step = new_slope[todo] * (old - new)[todo] / (new_slope - old_slope)[todo]
        moving = np.abs(step) > _TCA_TOLERANCE_S
        todo, guess = todo[moving], (new[todo] + step)[moving]
        if not len(todo):
            break
        slope = _range_slope(pair.separation(Moments(before.windows[todo], guess)))
        crossed = slope * new_slope[todo] < 0.0
        old[todo] = np.where(crossed, new[todo], old[todo])
        old_slope[todo] = np.where(crossed, new_slope[todo], 0.5 * old_slope[todo])
        new[todo], new_slope[todo] = guess, slope
    return Moments(before.windows, new)
