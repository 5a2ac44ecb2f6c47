"""Finds every stretch of time in which the collision rate matters: Hall (2025), Sec. IV.D.

The paper bisects towards the minima of the mean Mahalanobis distance. Here it is the effective
distance of the sphere's surface, and a cell is halved for as long as the speed at which that
distance changes would let it dip inside the cell. So a minimum needs no grid point near it.
"""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Indices, Mask
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.collision_rate import FARTHEST_SIGMAS, CollisionRate
from pcdesk.engine.ephemeris.columns import join, take
from pcdesk.engine.ephemeris.shared_span import DistanceScan, Moments, SharedSpan
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import dot, triple
from pcdesk.engine.rate.flux import FluxField, flux_field
from pcdesk.engine.rate.overlap import SIGMA_FLOOR, whiten
from pcdesk.engine.rate.sphere import nearest_point

UNUSABLE_STATES = Caveat(
    "states-unusable",
    "Some states are not on a bound orbit around the Earth, or their covariance is unusable. "
    "The risk at those times could not be computed.",
    doubt=True,
)
# The rate is followed out to 8 σ, or to 36 in σ² beyond the nearest pass if that is further.
_REACH_SIGMAS, _REACH_BEYOND = 8.0, 36.0
_NEAR_SIGMAS = 10.0
_FAR_CELLS = 32  # the nearest cells are kept up to this count, so a remote pair has a tiny Nc
_SPEED_MARGIN = 2.0
_LEAF_WIDTHS = 1.0  # a cell is short enough once the Gaussian moves no more σ than this in it
_BLUR = 1.0 / 30.0  # the sphere smooths a density that is thinner than this share of its radius
_LEAST_CELL_S = 1e-8
_MOST_CELLS_PER_STEP, _MOST_CELLS = 50, 200_000


class _Probes(NamedTuple):
    sigmas: Array  # the least effective Mahalanobis distance of the sphere's surface
    speed: Array  # how fast that distance can change, per second
    swell: Array  # how fast the Gaussian changes its shape, per second
    pace: Array  # its movement and its change of shape together


class Cells(NamedTuple):
    """Intervals of time, each inside one window of the shared span."""

    windows: Indices
    starts: Array
    stops: Array

    def at(self, share: float) -> Moments:
        return Moments(self.windows, (1.0 - share) * self.starts + share * self.stops)

    def halves(self) -> "Cells":
        """All the first halves, then all the second halves."""
        middles = self.at(0.5).times
        return join(self._replace(stops=middles), self._replace(starts=middles))


def cell_ends(cells: Cells) -> tuple[Moments, Indices, Indices]:
    """The distinct ends of cells that are in order, and where each start and stop is in them."""
    open_ended = np.ones(len(cells.starts), bool)
    open_ended[:-1] = (cells.stops[:-1] != cells.starts[1:]) | (np.diff(cells.windows) != 0)
    starts = np.arange(len(open_ended))
    stops = np.where(open_ended, len(starts) + np.cumsum(open_ended) - 1, starts + 1)
    return join(cells.at(0.0), take(cells, open_ended).at(1.0)), starts, stops


def find_cells(rate: CollisionRate, scan: DistanceScan) -> tuple[Cells, float]:
    """Cells in order, each short enough to integrate, and the σ beyond which the rate is nil."""
    cells = _near_cells(rate, scan)
    ends, first, last = cell_ends(cells)
    probes = _probe(rate, ends)
    left, right, nearest = (
        take(probes, first),
        take(probes, last),
        probes.sigmas.min(initial=np.inf),
    )
    budget = _MOST_CELLS + _MOST_CELLS_PER_STEP * len(cells.starts)
    leaves, leaf_sigmas = [], []
    while True:
        reach = min(max(_REACH_SIGMAS, math.hypot(nearest, _REACH_BEYOND**0.5)), FARTHEST_SIGMAS)
        lowest, resolved = _bound_cells(cells, left, right)
        budget -= len(lowest)
        if budget < 0:
            resolved[:] = True
            text = "The rate changes too fast to follow; Pc may be far off."
            rate.caveats.append(Caveat("rate-unresolved", text, doubt=True))
        leaves.append(take(cells, resolved))
        leaf_sigmas.append(lowest[resolved])
        split = (lowest < reach) & ~resolved
        if not split.any():
            break
        cells = take(cells, split)
        middle = _probe(rate, cells.at(0.5))
        cells, nearest = cells.halves(), min(nearest, middle.sigmas.min())
        left, right = join(take(left, split), middle), join(middle, take(right, split))
    cells = take(join(*leaves), np.concatenate(leaf_sigmas) < reach)
    return take(cells, cells.at(0.0).order()), reach


def _near_cells(rate: CollisionRate, scan: DistanceScan) -> Cells:
    """Drops the steps of the scan in which even the longest σ is far short of the distance."""
    grid = scan.grid
    distances, sigmas = scan.distances_m, _total_sigmas_m(rate.span, grid)
    clearance = 0.9 * np.minimum(distances[:-1], distances[1:]) - rate.radius_m
    ratio = clearance / np.maximum(sigmas[:-1], sigmas[1:])
    ratio[np.isnan(ratio) | (np.diff(grid.windows) != 0) | (np.diff(grid.times) == 0.0)] = np.inf
    limit = max(_NEAR_SIGMAS, min(np.sort(ratio)[:_FAR_CELLS][-1], FARTHEST_SIGMAS))
    return take(Cells(grid.windows[:-1], grid.times[:-1], grid.times[1:]), ratio <= limit)


def _total_sigmas_m(span: SharedSpan, grid: Moments) -> Array:
    """The root of the trace of the combined position covariance; NaN where one is absent."""
    variances = np.zeros(len(grid.times))
    edges = np.searchsorted(grid.windows, np.arange(len(span.bounds) + 1))
    for interpolator, arcs in zip(span.objects, span.arcs.T, strict=True):
        nodes = interpolator.nodes
        ahead, behind = (np.einsum("nii->n", p[:, :3, :3]) for p in (nodes.ahead, nodes.behind))
        traces = np.maximum(ahead, behind)
        for window in np.flatnonzero(span.has_cov):
            part = slice(edges[window], edges[window + 1])
            rows = slice(*interpolator.node_edges[arcs[window] : arcs[window] + 2])
            variances[part] += np.interp(grid.times[part], nodes.times[rows], traces[rows])
    # A matrix that could not be carried rejects nothing.
    return np.where(span.has_cov[grid.windows], np.sqrt(np.nan_to_num(variances, nan=1e30)), np.nan)


def _bound_cells(cells: Cells, left: _Probes, right: _Probes) -> tuple[Array, Mask]:
    """The fewest σ that each cell could hold, and whether it is short enough to integrate."""
    length_s = cells.stops - cells.starts
    change = _Probes(*(length_s * np.maximum(left, right)))
    lowest = 0.5 * (left.sigmas + right.sigmas - _SPEED_MARGIN * change.speed)
    lowest = np.minimum(lowest, np.minimum(left.sigmas, right.sigmas))
    # Where the cloud is pinched flat, as at a node, the ends say nothing about the inside.
    lowest[change.swell > _LEAF_WIDTHS] = 0.0
    return lowest, (change.pace <= _LEAF_WIDTHS) | (length_s < _LEAST_CELL_S)


def _probe(rate: CollisionRate, at: Moments) -> _Probes:
    relatives, solid = map(rate.relative, rate.batches(at)), rate.shape is not None
    columns = np.hstack(
        [_probes(each.means, each.covs, rate.radius_m, solid) for each in relatives]
    )
    if (broken := ~np.isfinite(columns).all(axis=0)).any():
        columns.T[broken] = np.inf, 0.0, 0.0, 0.0  # infinitely far, and at rest
        rate.caveats.append(UNUSABLE_STATES)
    return _Probes(*columns)


@kernel
def _probes(means: Array, covs: Array, radius_m: float, solid: bool) -> Array:
    """The fields of _Probes, as rows. With `solid`, the surface may be anywhere in the sphere."""
    probes = np.empty((4, len(means)))
    root, blurred, floor_m = np.empty((3, 3)), np.empty((3, 3)), SIGMA_FLOOR * radius_m
    for k in range(len(means)):
        mean, cov = means[k], covs[k]
        field = flux_field(mean, cov, floor_m)
        inside = solid and mean[0] ** 2 + mean[1] ** 2 + mean[2] ** 2 < radius_m * radius_m
        squared = 0.0 if inside else nearest_point(field, radius_m).squared
        sigmas = 0.0 if squared < 0.0 else math.sqrt(squared)
        whiten(cov, floor_m, root)
        drift, shear, _, _ = _whitened_motion(field, cov, root)
        speed = drift + radius_m * shear
        blur = min((_BLUR * radius_m) ** 2, cov[0, 0] + cov[1, 1] + cov[2, 2])
        for i in range(3):
            for j in range(3):
                blurred[i, j] = cov[i, j] + (blur if i == j else 0.0)
        whiten(blurred, floor_m, root)
        drift, _, scatter, swell = _whitened_motion(field, cov, root)
        swell = math.hypot(swell, scatter)
        for i, value in enumerate((sigmas, speed, swell, math.hypot(drift, swell))):
            probes[i, k] = value
    return probes


@kernel
def _whitened_motion(
    field: FluxField, cov: Array, root: Array
) -> tuple[float, float, float, float]:
    """In σ per second: v*, its change per metre, its scatter, and the growth of the volume."""
    drift = shear = scatter = swell = 0.0
    for i in range(3):
        row = triple(root, i, 0)
        drift += dot(field.drift, row) ** 2
        for j in range(3):
            shear += dot(row, (field.shear[0][j], field.shear[1][j], field.shear[2][j])) ** 2
            scatter += row[j] * dot(field.scatter[j], row)
            swell += row[j] * dot(triple(cov, 3 + j, 0), row)
    return math.sqrt(drift), math.sqrt(shear), math.sqrt(max(scatter, 0.0)), swell
