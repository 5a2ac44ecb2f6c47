"""The burns to try, many at a time, and the windows in which the satellite may burn.

A *ray* is a time and a direction. The burns on one ray differ only in their size.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcdesk.engine.arrays import Array, Indices, Mask
from pcdesk.engine.maneuver.prepared_conjunction import PreparedConjunction
from pcdesk.engine.maneuver.response_table import STEPS_PER_ORBIT

Rays = NDArray[np.void]
# The spacing is to the neighbouring rays, the window has a start and an end, and the aim is in RTN.
_RAY = np.dtype([("time", float), ("spacing_s", float), ("window", float, 2), ("aim", float, 3)])
_RAYS_PER_ORBIT, _LEAST_RAYS = 16, 24
_CLEARANCE_S = np.array([1e-3, -1e-3])  # so that rounding cannot take a burn out of its window


class Burns(NamedTuple):
    times: Array  # (k,) the middle of each
    durations_s: Array  # (k,)
    dvs_rtn_mps: Array  # (k, 3)

    def at(self, rows: Indices) -> "Burns":
        return Burns(self.times[rows], self.durations_s[rows], self.dvs_rtn_mps[rows])


def free_windows(start: float, stop: float, blackouts: Sequence[tuple[float, float]]) -> Array:
    """The start and end (k, 2) of what the blackouts leave between `start` and `stop`."""
    windows = []
    for begins, ends in sorted(blackouts):
        windows.append((start, min(math.nextafter(begins, -math.inf), stop)))
        start = max(start, math.nextafter(ends, math.inf))
    windows.append((start, stop))
    return np.array([(a, b) for a, b in windows if b > a]).reshape(-1, 2)


def fits(windows: Array, times: Array, durations_s: Array) -> Mask:
    """Whether each burn lies within one window."""
    starts, stops = (times - 0.5 * durations_s)[..., None], (times + 0.5 * durations_s)[..., None]
    return np.asarray(((starts >= windows[:, 0]) & (stops <= windows[:, 1])).any(axis=-1))


def trial_rays(windows: Array, prepared: PreparedConjunction, latest: float) -> Rays:
    """Rays, not yet aimed, from edge to edge of each window at even angles along the orbit."""
    nodes = prepared.tca + prepared.table.times_s[::-1]
    orbits = np.arange(len(nodes)) / STEPS_PER_ORBIT
    blocks = [np.empty(0, _RAY)]
    for opens, closes in (windows + _CLEARANCE_S).tolist():
        if min(closes, latest) > opens:
            first, last = np.interp([opens, min(closes, latest)], nodes, orbits)
            count = max(math.ceil((last - first) * _RAYS_PER_ORBIT), _LEAST_RAYS // len(windows))
            times = np.interp(np.linspace(first, last, max(count, 2) + 1), orbits, nodes)
            blocks.append(rays_at(windows, times, np.gradient(times)))
    return np.concatenate(blocks)


def rays_at(windows: Array, times: Array, spacing_s: Array | float) -> Rays:
    """Rays, not yet aimed, at times that each lie in a window."""
    rays = np.zeros(len(times), _RAY)
    rays["time"], rays["spacing_s"] = times, spacing_s
    rays["window"] = windows[np.searchsorted(windows[:, 0], times, side="right") - 1] + _CLEARANCE_S
    return rays


def aimed(rays: Rays, *aims: Array) -> Rays:
    """The rays once for each aim, which is one direction in RTN or a direction for each ray."""
    copies = np.tile(rays, len(aims))
    copies["aim"] = np.vstack([np.broadcast_to(aim, (len(rays), 3)) for aim in aims])
    return copies


def scattered(numbers: Array) -> Array:
    """Shares from 0 to 1, any run of which is spread evenly: multiples of the golden ratio."""
    return numbers * 0.6180339887 % 1.0
