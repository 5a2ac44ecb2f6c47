"""Where in time the instantaneous Pc can be large, from the linearised peak overlap.

The probability itself is 0 almost everywhere in a fast pass, and gives no hint of where its peak
is. The Mahalanobis distance and the speed at which it can change do.
"""

import math
from dataclasses import dataclass

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.instant.ball import ball_probability
from pcdesk.engine.instant.mixture import SMOOTHING
from pcdesk.engine.kernel import kernel
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.flux import flux_field
from pcdesk.engine.rate.inputs import OrbitsAtTca
from pcdesk.engine.rate.nc_2d import newton_step
from pcdesk.engine.rate.overlap import CONVERGED, Gaussians, peak_overlap

_POINTS_PER_ORBIT = 96
_MOST_NEW_POINTS = 600  # in one round, for each orbit of the span
_DEPTH = 16.0  # how far below the peak the search goes, in ln p
_P, _DISTANCE, _PACE, _LOG_HEIGHT, _REACH, _OVERLAPPED = range(6)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class PeakSearch:
    t_s: Array  # rising, and close enough to see every peak that matters
    height: Array  # the linearised problem's p as a share of its greatest
    distance: Array  # Mahalanobis
    overlapped: bool  # the peak overlap was found at one time at least


@kernel
def _probe(
    gaussians: Gaussians, means_only: Gaussians, dt_s: float, radius: float, out: Array
) -> None:
    """Fill a row: p, distance, σ per second, ln p at distance 0, the radius in σ, and success."""
    floor_m = SMOOTHING * radius
    status, squared, _, relative, cov = peak_overlap(gaussians, dt_s, floor_m)
    if status != CONVERGED:  # far from any overlap, the means alone show where the objects meet
        _, squared, _, relative, cov = peak_overlap(means_only, dt_s, floor_m)
    field = flux_field(relative, cov, floor_m)
    log_det = field.log_det - 3.0 * math.log(2.0 * math.pi)
    precision = field.precision[0][0] + field.precision[1][1] + field.precision[2][2]
    out[_P], out[_DISTANCE] = ball_probability(relative, cov, radius), math.sqrt(squared)
    out[_PACE], out[_OVERLAPPED] = 1.0 / newton_step(field)[1], status == CONVERGED
    out[_LOG_HEIGHT] = min(0.0, 3.0 * math.log(radius) - 0.5 * log_det - 1.3)
    out[_REACH] = min(radius * math.sqrt(precision), 1.0 / SMOOTHING)


def search_for_peaks(
    objects: OrbitsAtTca, hbr_m: float, span_s: float, progress: Progress
) -> PeakSearch:
    """Search TCA ± `span_s`, cutting in three every interval that could hide a peak."""
    means_only = objects.gaussians._replace(covs=np.zeros((2, 6, 6)))
    orbits = 2.0 * span_s / objects.period_s
    half = max(8, math.ceil(0.5 * _POINTS_PER_ORBIT * orbits))
    times, rows = np.empty(0), np.empty((0, 6))
    new = span_s * (np.arange(-half, half + 1) / half)
    for _ in range(24):
        new_rows = np.empty((len(new), 6))
        for t, row in zip(new.tolist(), new_rows, strict=True):
            progress.check()
            _probe(objects.gaussians, means_only, t, hbr_m, row)
        times, rows = np.concatenate([times, new]), np.concatenate([rows, new_rows])
        order = np.argsort(times)
        times, rows = times[order], rows[order]
        cells = _unresolved(times, rows)[: math.ceil(orbits) * _MOST_NEW_POINTS // 2]
        if not len(cells):
            break
        third = (times[cells + 1] - times[cells]) / 3.0
        new = np.concatenate([times[cells] + third, times[cells + 1] - third])
    p, distance = rows[:, _P], rows[:, _DISTANCE]
    height = p / p.max() if p.max() > 0.0 else np.exp(0.5 * (distance.min() ** 2 - distance**2))
    return PeakSearch(
        t_s=times, height=height, distance=distance, overlapped=bool(rows[:, _OVERLAPPED].any())
    )


def _unresolved(times: Array, rows: Array) -> np.ndarray:
    """The intervals that are over 1σ long and could matter, the most promising first."""
    ends = np.stack([rows[:-1], rows[1:]])
    length = np.diff(times) * ends[..., _PACE]
    nearest = np.maximum(ends[..., _DISTANCE] - length - ends[..., _REACH], 0.0)
    best_possible = (ends[..., _LOG_HEIGHT] - 0.5 * nearest**2).max(axis=0)
    smoothed = (rows[:, _LOG_HEIGHT] - 0.5 * rows[:, _DISTANCE] ** 2).max()
    best = rows[:, _P].max()
    level = max(math.log(best), smoothed - 100.0) if best > 0.0 else smoothed
    # Far out in the tail, a step of 1σ changes nothing that can be seen.
    coarse = length > np.maximum(1.0, 0.01 * (ends[..., _DISTANCE] - 40.0))
    cells = np.flatnonzero(coarse.any(axis=0) & (best_possible > level - _DEPTH))
    return cells[np.argsort(-best_possible[cells], kind="stable")]
