"""Finds every stretch of time in which the collision rate matters: Hall (2025), Sec. IV.D.

The paper bisects towards the minima of the mean Mahalanobis distance. Here it is the effective
distance of the sphere's surface, and a cell is halved for as long as the speed at which that
distance changes would let it dip inside the cell. So a minimum needs no grid point near it.
"""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.ephemeris.flow import FARTHEST_SIGMAS, Flow
from pcdesk.engine.ephemeris.pair import Mask, Moments, Pair, Scan
from pcdesk.engine.ephemeris.track import Indices
from pcdesk.engine.kernel import kernel
from pcdesk.engine.rate.flux import DRIFT, FIELD_SHAPE, SCATTER, SHEAR, fill_field
from pcdesk.engine.rate.hull import row_dot
from pcdesk.engine.rate.overlap import SIGMA_FLOOR, whiten
from pcdesk.engine.rate.sphere import nearest_point

UNUSABLE_STATES = Caveat(
    "states-unusable",
    "Some states are not on a bound orbit around the Earth, or their covariance is unusable. "
    "The risk at those times could not be computed.",
    doubt=True,
)
# The rate is followed out to this many σ, and this far in σ² beyond the nearest pass.
_REACH_SIGMAS, _REACH_BEYOND = 8.0, 36.0
_SCREEN_SIGMAS = 10.0
_FAR_CELLS = 32  # the likeliest cells beyond the screen, which give a remote pair its tiny value
_SPEED_MARGIN = 2.0
_LEAF_WIDTHS = 1.0
_BLUR = 1.0 / 30.0  # of the radius: the sphere smooths a density that is thinner than this
_LEAST_CELL_S = 1e-8
_MOST_CELLS_PER_STEP, _MOST_CELLS = 50, 200_000
# The columns of a probe. All but the first are per second.
_SIGMAS, _SPEED, _SWELL, _PACE = range(4)


class Cells(NamedTuple):
    windows: Indices
    starts: Array
    stops: Array

    def take(self, which: Indices | Mask) -> "Cells":
        return Cells(self.windows[which], self.starts[which], self.stops[which])

    def at(self, share: float) -> Moments:
        return Moments(self.windows, (1.0 - share) * self.starts + share * self.stops)

    def halves(self) -> "Cells":
        """All the first halves, then all the second halves."""
        middles = self.at(0.5).times
        return join_cells([self._replace(stops=middles), self._replace(starts=middles)])


def join_cells(parts: list[Cells]) -> Cells:
    return Cells(*map(np.concatenate, zip(*parts, strict=True)))


def cell_ends(cells: Cells) -> tuple[Moments, Indices, Indices]:
    """The distinct ends of cells that are in order, and where each start and stop is in them."""
    open_ended = np.ones(len(cells.starts), bool)
    open_ended[:-1] = (cells.stops[:-1] != cells.starts[1:]) | (np.diff(cells.windows) != 0)
    starts = np.arange(len(open_ended))
    stops = np.where(open_ended, len(starts) + np.cumsum(open_ended) - 1, starts + 1)
    return cells.at(0.0).joined(cells.take(open_ended).at(1.0)), starts, stops


def find_cells(flow: Flow, scan: Scan) -> tuple[Cells, float]:
    """Cells in order, each short against the rate's changes, and the σ beyond which it is nil."""
    cells = _screen(flow, scan)
    ends, first, last = cell_ends(cells)
    probes = _probe(flow, ends)
    left, right = probes[first], probes[last]
    nearest = probes[:, _SIGMAS].min(initial=np.inf)
    budget = _MOST_CELLS + _MOST_CELLS_PER_STEP * len(cells.starts)
    leaves, leaf_sigmas = [], []
    while True:
        reach = min(max(_REACH_SIGMAS, math.hypot(nearest, _REACH_BEYOND**0.5)), FARTHEST_SIGMAS)
        lowest, resolved = _judge(cells, left, right)
        budget -= len(lowest)
        if budget < 0:
            resolved[:] = True
            text = "The rate changes too fast to follow; Pc may be far off."
            flow.caveats.append(Caveat("rate-unresolved", text, doubt=True))
        leaves.append(cells.take(resolved))
        leaf_sigmas.append(lowest[resolved])
        split = (lowest < reach) & ~resolved
        if not split.any():
            break
        middle = _probe(flow, cells.take(split).at(0.5))
        nearest = min(nearest, middle[:, _SIGMAS].min())
        cells = cells.take(split).halves()
        left, right = np.concatenate([left[split], middle]), np.concatenate([middle, right[split]])
    found = join_cells(leaves).take(np.concatenate(leaf_sigmas) < reach)
    return found.take(found.at(0.0).order()), reach


def _screen(flow: Flow, scan: Scan) -> Cells:
    """The cheap rejection: the distance in units of the longest that the covariance can be."""
    grid = scan.grid
    distances, sigmas = scan.distances_m, _total_sigmas_m(flow.pair, grid)
    clearance = 0.9 * np.minimum(distances[:-1], distances[1:]) - flow.radius_m
    ratio = clearance / np.maximum(sigmas[:-1], sigmas[1:])
    ratio[np.isnan(ratio) | (np.diff(grid.windows) != 0) | (np.diff(grid.times) == 0.0)] = np.inf
    limit = max(_SCREEN_SIGMAS, min(np.sort(ratio)[:_FAR_CELLS][-1], FARTHEST_SIGMAS))
    return Cells(grid.windows[:-1], grid.times[:-1], grid.times[1:]).take(ratio <= limit)


def _total_sigmas_m(pair: Pair, grid: Moments) -> Array:
    """The root of the trace of the combined position covariance; NaN where one is absent."""
    variances = np.zeros(len(grid.times))
    edges = np.searchsorted(grid.windows, np.arange(len(pair.spans) + 1))
    covered = pair.has_cov
    for track, arcs in zip(pair.tracks, pair.arcs.T, strict=True):
        nodes = track.nodes
        traces = np.maximum(
            *(np.einsum("nii->n", p[:, :3, :3]) for p in (nodes.ahead, nodes.behind))
        )
        for window in np.flatnonzero(covered):
            own, part = track.lines[arcs[window]], slice(edges[window], edges[window + 1])
            rows = slice(own[2], own[3] + 1)
            variances[part] += np.interp(grid.times[part], nodes.times[rows], traces[rows])
    # A matrix that could not be carried rejects nothing.
    return np.where(covered[grid.windows], np.sqrt(np.nan_to_num(variances, nan=1e30)), np.nan)


def _judge(cells: Cells, left: Array, right: Array) -> tuple[Array, Mask]:
    """The fewest σ that each cell could hold, and whether it is short enough to integrate."""
    length_s = cells.stops - cells.starts
    change = length_s[:, None] * np.maximum(left, right)
    lowest = 0.5 * (left[:, _SIGMAS] + right[:, _SIGMAS] - _SPEED_MARGIN * change[:, _SPEED])
    lowest = np.minimum(lowest, np.minimum(left[:, _SIGMAS], right[:, _SIGMAS]))
    # Where the cloud is pinched flat, as at a node, the ends say nothing about the inside.
    lowest[change[:, _SWELL] > _LEAF_WIDTHS] = 0.0
    return lowest, (change[:, _PACE] <= _LEAF_WIDTHS) | (length_s < _LEAST_CELL_S)


def _probe(flow: Flow, at: Moments) -> Array:
    parts = []
    for batch in flow.batches(at):
        relative = flow.relative(batch)
        parts.append(_probes(relative.means, relative.covs, flow.radius_m, flow.shape is not None))
    probes = np.concatenate(parts)
    broken = ~np.isfinite(probes).all(axis=1)
    if broken.any():
        probes[broken] = np.inf, 0.0, 0.0, 0.0
        flow.caveats.append(UNUSABLE_STATES)
    return probes


@kernel
def _probes(means: Array, covs: Array, radius_m: float, solid: bool) -> Array:
    """`solid`: the surface may be anywhere inside the sphere."""
    probes, field, frame = np.empty((len(means), 4)), np.empty(FIELD_SHAPE), np.empty((5, 3))
    root, blurred, floor_m = np.empty((3, 3)), np.empty((3, 3)), SIGMA_FLOOR * radius_m
    for k in range(len(means)):
        mean, cov = means[k], covs[k]
        fill_field(mean, cov, floor_m, field)
        inside = solid and mean[0] ** 2 + mean[1] ** 2 + mean[2] ** 2 < radius_m * radius_m
        squared = 0.0 if inside else nearest_point(field, radius_m, frame)
        probes[k, _SIGMAS] = 0.0 if squared < 0.0 else math.sqrt(squared)
        whiten(cov, floor_m, root)
        drift, shear, _, _ = _whitened_motion(field, cov, root)
        probes[k, _SPEED] = drift + radius_m * shear
        blur = min((_BLUR * radius_m) ** 2, cov[0, 0] + cov[1, 1] + cov[2, 2])
        for i in range(3):
            for j in range(3):
                blurred[i, j] = cov[i, j] + (blur if i == j else 0.0)
        whiten(blurred, floor_m, root)
        drift, _, scatter, swell = _whitened_motion(field, cov, root)
        probes[k, _SWELL] = math.hypot(swell, scatter)
        probes[k, _PACE] = math.hypot(drift, probes[k, _SWELL])
    return probes


@kernel
def _whitened_motion(field: Array, cov: Array, root: Array) -> tuple[float, float, float, float]:
    """In σ per second: v*, its change per metre, its scatter, and the growth of the volume."""
    drift = shear = scatter = swell = 0.0
    for i in range(3):
        x, y, z = root[i, 0], root[i, 1], root[i, 2]
        drift += row_dot(field, DRIFT, x, y, z) ** 2
        for j in range(3):
            shear += (
                row_dot(root, i, field[SHEAR, j], field[SHEAR + 1, j], field[SHEAR + 2, j]) ** 2
            )
            scatter += root[i, j] * row_dot(field, SCATTER + j, x, y, z)
            swell += root[i, j] * row_dot(cov, 3 + j, x, y, z)
    return math.sqrt(drift), math.sqrt(shear), math.sqrt(max(scatter, 0.0)), swell
