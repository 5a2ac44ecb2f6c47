"""Two ephemerides over the time that they share, and the minima of their distance."""

from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Indices, Mask
from pcdesk.engine.ephemeris.columns import join, take
from pcdesk.engine.ephemeris.interpolation.interpolator import Interpolator
from pcdesk.engine.ephemeris.interpolation.j2_motion import paced_times, paces_rad_s
from pcdesk.engine.ephemeris.table import Ephemeris

# Windows closer than this abut: files print their times to the millisecond.
ABUTTING_S = 2e-3
_SCAN_STEP_RAD = 1.0 / 6.0
_TCA_TOLERANCE_S = 1e-7


class Moments(NamedTuple):
    """Times, each with its window, which says on what side of a burn or boundary it lies."""

    windows: Indices
    times: Array

    def order(self) -> Indices:
        return np.lexsort((self.times, self.windows))


class SharedSpan:
    """The shared time, cut into windows in which both objects stay on one smooth arc.

    Times count from `origin`. The argument `which` is 0 for the primary and 1 for the secondary.
    """

    def __init__(self, primary: Ephemeris, secondary: Ephemeris) -> None:
        segments = primary.segments + secondary.segments
        self.origin = float(min((each.times[0] for each in segments if len(each.times)), default=0))
        self.objects = Interpolator(primary, self.origin), Interpolator(secondary, self.origin)
        ours, theirs = (interpolator.bounds.tolist() for interpolator in self.objects)
        bounds, arcs, i, j = [], [], 0, 0
        while i < len(ours) and j < len(theirs):
            start, stop = max(ours[i][0], theirs[j][0]), min(ours[i][1], theirs[j][1])
            if stop > start:
                bounds.append((start, stop))
                arcs.append((i, j))
            i, j = (i + 1, j) if ours[i][1] == stop else (i, j + 1)
        self.bounds = np.array(bounds).reshape(-1, 2)  # each window's start and stop
        self.arcs = np.array(arcs, np.int64).reshape(-1, 2)  # each window's arc of each object
        # These say in which windows each object has a covariance, and in which both have.
        self.covered = [self.objects[which].has_cov[self.arcs[:, which]] for which in (0, 1)]
        self.has_cov: Mask = self.covered[0] & self.covered[1]

    def stretches(self, windows: Mask | None = None) -> tuple[Moments, Moments]:
        """The starts and the stops of the unbroken runs of `windows`, or of all the windows."""
        kept = np.arange(len(self.bounds)) if windows is None else np.flatnonzero(windows)
        opens = self.bounds[kept, 0] - np.append(-np.inf, self.bounds[kept, 1])[:-1] > ABUTTING_S
        first, last = kept[opens], kept[np.roll(opens, -1)]
        return Moments(first, self.bounds[first, 0]), Moments(last, self.bounds[last, 1])

    def moments(self, times: Array) -> Moments:
        """Those of `times` that lie in a window."""
        windows = np.maximum(np.searchsorted(self.bounds[:, 0], times, side="right") - 1, 0)
        inside = (self.bounds[windows, 0] <= times) & (times <= self.bounds[windows, 1])
        return Moments(windows[inside], times[inside])

    def states(self, which: int, at: Moments) -> Array:
        return self.objects[which].states_at(self.arcs[at.windows, which], at.times)

    def separation(self, at: Moments) -> Array:
        """(n, 6) the secondary's mean state less the primary's."""
        return self.states(1, at) - self.states(0, at)


class DistanceScan(NamedTuple):
    """A coarse grid of times that includes every minimum of the distance."""

    grid: Moments
    separation: Array  # (n, 6)
    minima: Indices  # into the grid, in order of time
    cut_off: Mask  # whether each minimum is at an end, with the true one beyond it

    @property
    def distances_m(self) -> Array:
        return np.linalg.norm(self.separation[:, :3], axis=1)


def scan_distance(span: SharedSpan) -> DistanceScan:
    grid = _coarse_grid(span)
    separation = span.separation(grid)
    closing = _range_slope(separation) < 0.0
    within = grid.windows[1:] == grid.windows[:-1]
    broken = ~within & (np.diff(grid.times) > ABUTTING_S)
    turning = closing[:-1] & ~closing[1:] & ~broken
    brackets = np.flatnonzero(turning & within)
    roots = _closest(span, take(grid, brackets), grid.times[brackets + 1])
    cut_off = np.append(True, broken) & ~closing | np.append(broken, True) & closing
    at_a_burn = np.append(False, turning & ~within)
    is_minimum = np.concatenate([cut_off | at_a_burn, np.ones(len(roots.times), bool)])
    cut_off = np.concatenate([cut_off, np.zeros(len(roots.times), bool)])
    grid, separation = join(grid, roots), np.concatenate([separation, span.separation(roots)])
    order = grid.order()
    minima = np.flatnonzero(is_minimum[order])
    return DistanceScan(take(grid, order), separation[order], minima, cut_off[order][minima])


def _coarse_grid(span: SharedSpan) -> Moments:
    """Steps of a fixed angle of the faster orbit, whatever the steps of the files."""
    paces = [paces_rad_s(interpolator.states) for interpolator in span.objects]
    parts = []
    for (start, stop), arcs in zip(span.bounds, span.arcs, strict=True):
        tables = []
        for interpolator, pace, arc in zip(span.objects, paces, arcs, strict=True):
            first, last = interpolator.lines[arc]
            tables.append((interpolator.times[first : last + 1], pace[first : last + 1]))
        inside = [times[slice(*np.searchsorted(times, [start, stop]))] for times, _ in tables]
        knots = np.unique(np.concatenate([[start, stop], *inside]))
        fastest = np.maximum(*(np.interp(knots, *table) for table in tables))
        parts.append(paced_times(knots, fastest, _SCAN_STEP_RAD))
    windows = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return Moments(windows, np.concatenate(parts))


def _range_slope(separation: Array) -> Array:
    return np.einsum("ij,ij->i", separation[:, :3], separation[:, 3:])


def _closest(span: SharedSpan, before: Moments, after: Array) -> Moments:
    """The roots of r·v, one in each bracket, by the Illinois form of false position."""
    old, new = before.times.copy(), after.copy()
    old_slope = _range_slope(span.separation(before))
    new_slope = _range_slope(span.separation(Moments(before.windows, new)))
    todo = np.arange(len(new))
    for _ in range(60):
        step = new_slope[todo] * (old - new)[todo] / (new_slope - old_slope)[todo]
        moving = np.abs(step) > _TCA_TOLERANCE_S
        todo, guess = todo[moving], (new[todo] + step)[moving]
        if not len(todo):
            break
        slope = _range_slope(span.separation(Moments(before.windows[todo], guess)))
        crossed = slope * new_slope[todo] < 0.0
        old[todo] = np.where(crossed, new[todo], old[todo])
        old_slope[todo] = np.where(crossed, new_slope[todo], 0.5 * old_slope[todo])
        new[todo], new_slope[todo] = guess, slope
    return Moments(before.windows, new)
