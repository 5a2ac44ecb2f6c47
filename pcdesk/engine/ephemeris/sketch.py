"""A path reduced to one point a minute, which is enough to tell that two objects stay far apart.

All sketches share one grid of times, so two of them are compared without their files.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcdesk.engine.arrays import Array
from pcdesk.engine.ephemeris.interpolation.interpolator import Interpolator
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.orbit.constants import DAY_S, MU_M3_S2

# Over one step, gravity bends the relative path of a fast pass by at most 1.3 km from its chord.
ERROR_M = 3e3
_STEP_S = 60.0
_LONGEST_S = 400 * DAY_S
_UNBOUNDED_M2 = 1e30


class Sketch(NamedTuple):
    first: int  # the steps from J2000 to its first point
    positions_m: NDArray[np.float32]  # (3, n), NaN where the file has no state
    # For each step, the root of the trace of the position covariance, or 0 without one. Where the
    # path jumps or turns at a burn, the size of that is added.
    sigmas_m: NDArray[np.float32]
    has_cov: bool  # all the way


class RoughApproach(NamedTuple):
    tca: float
    distance_m: float
    clearance_m: float  # the least that is left of the distance, once some σ are taken from it


def sketch(ephemeris: Ephemeris, start: float, stop: float) -> Sketch | None:
    """None if that span is too long to hold."""
    if stop - start > _LONGEST_S:
        return None
    first = math.floor(start / _STEP_S)
    times: Array = np.arange(math.ceil(stop / _STEP_S) - first + 1, dtype=float) * _STEP_S
    path = Interpolator(ephemeris, first * _STEP_S)
    positions = np.full((len(times), 3), np.nan)
    sigmas, jumps = np.zeros((2, len(times)))
    for arc, (begins, ends) in enumerate(path.bounds):
        part = np.flatnonzero((times > begins - _STEP_S) & (times < ends + _STEP_S))
        own = _positions(path, arc, times[part])
        jumps[part] += np.nan_to_num(np.linalg.norm(own - positions[part], axis=1))
        positions[part] = own
        if path.has_cov[arc]:
            sigmas[part] = np.maximum(sigmas[part], _sigmas_m(path, arc, times[part]))
    sigmas += jumps
    return Sketch(
        first=first,
        positions_m=np.ascontiguousarray(positions.T, np.float32),
        sigmas_m=np.maximum(sigmas[:-1], sigmas[1:]).astype(np.float32),
        has_cov=bool(path.has_cov.all()),
    )


def rough_approach(
    one: Sketch, other: Sketch, start: float, stop: float, sigmas: float
) -> RoughApproach | None:
    """The closest approach from `start` to `stop`. None if the sketches share no step in it."""
    first = max(one.first, other.first, math.floor(start / _STEP_S))
    last = min(math.ceil(stop / _STEP_S), *(s.first + len(s.sigmas_m) for s in (one, other)))
    if last <= first:
        return None
    ours, theirs = (s.positions_m[:, first - s.first : last - s.first + 1] for s in (one, other))
    apart = theirs - ours
    before, chords = apart[:, :-1], np.diff(apart)
    lengths_m2 = np.maximum(np.einsum("in,in->n", chords, chords), 1e-6)
    shares = np.clip(-np.einsum("in,in->n", before, chords) / lengths_m2, 0.0, 1.0)
    shares[0] = max(shares[0], start / _STEP_S - first)
    shares[-1] = min(shares[-1], stop / _STEP_S - last + 1)
    nearest = before + shares * chords
    distances_m = np.sqrt(np.einsum("in,in->n", nearest, nearest))
    distances_m[np.isnan(distances_m)] = np.inf
    if np.isinf(distances_m[step := int(distances_m.argmin())]):
        return None
    variances_m2 = sum(s.sigmas_m[first - s.first : last - s.first] ** 2 for s in (one, other))
    return RoughApproach(
        tca=(first + step + float(shares[step])) * _STEP_S,
        distance_m=float(distances_m[step]),
        clearance_m=float((distances_m - sigmas * np.sqrt(variances_m2)).min()),
    )


def _positions(path: Interpolator, arc: int, times: Array) -> Array:
    """A time beyond an end of the arc is reached by falling freely from that end."""
    inside = np.clip(times, *path.bounds[arc])
    states = path.states_at(np.full(len(times), arc), inside)
    positions, beyond_s = states[:, :3], (times - inside)[:, None]
    gravity = -MU_M3_S2 * positions / np.linalg.norm(positions, axis=1, keepdims=True) ** 3
    return positions + beyond_s * (states[:, 3:] + 0.5 * beyond_s * gravity)


def _sigmas_m(path: Interpolator, arc: int, times: Array) -> Array:
    """A matrix that could not be carried rules nothing out."""
    nodes, rows = path.nodes, slice(*path.node_edges[arc : arc + 2])
    traces = np.maximum(
        *(np.einsum("nii->n", p[rows, :3, :3]) for p in (nodes.ahead, nodes.behind))
    )
    traces = np.clip(np.nan_to_num(traces, nan=_UNBOUNDED_M2), 0.0, _UNBOUNDED_M2)
    return np.sqrt(np.interp(times, nodes.times[rows], traces))
