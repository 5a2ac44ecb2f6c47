"""Interpolation of covariances, between nodes that are added wherever a file has few matrices.

Over many minutes, one two-body transition turns a long covariance away from the true path. So a
sparse matrix is first carried, in short steps along the table's own states, to nodes that are
close enough for Hall's Eq. 19.
"""

from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Indices, Mask
from pcdesk.engine.covariance import cholesky
from pcdesk.engine.ephemeris.interpolation import j2_motion
from pcdesk.engine.ephemeris.interpolation.arcs import Arc
from pcdesk.engine.ephemeris.interpolation.states import (
    BLEND,
    EARLIER,
    LATER,
    blend_weight,
    interpolate_states,
    line_before,
)
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import sandwich
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.twobody import advance

SAME_TIME_S = 1e-5
_NODE_STEP_RAD = 0.06
_WIDEST_GAP_RAD = 0.11
_PRINTING = 1e-5  # a correlation may pass 1 by this much from the rounding of a file's digits


class Nodes(NamedTuple):
    times: Array  # (m,)
    states: Array  # (m, 6)
    ahead: Array  # (m, 6, 6) carried on from the last matrix given
    behind: Array  # (m, 6, 6) carried back from the next one
    sources: Array  # (m, 2) the times of those two matrices


_NO_COVS = np.empty((0, 6, 6))
NO_NODES = Nodes(np.empty(0), np.empty((0, 6)), _NO_COVS, _NO_COVS, np.empty((0, 2)))


def own_matrices(arc: Arc, cov_times: Array) -> slice:
    ends = [arc.times[0] - SAME_TIME_S, arc.times[-1] + SAME_TIME_S]
    return slice(*np.searchsorted(cov_times, ends).tolist())


def segment_nodes(arcs: list[Arc], cov_times: Array, covs: Array, j2: float) -> list[Nodes]:
    """The nodes of each arc. Only an arc with no matrix of its own takes one across a burn."""
    nodes = [NO_NODES] * len(arcs)
    for k, arc in enumerate(arcs):
        if len(cov_times[own := own_matrices(arc, cov_times)]):
            nodes[k] = _arc_nodes(arc, cov_times[own], covs[own], j2)
    for k in range(1, len(arcs)):
        if nodes[k] is NO_NODES and (before := nodes[k - 1]) is not NO_NODES:
            # The next arc's matrix holds what the burn has added to the uncertainty.
            after = nodes[k + 1] if k + 1 < len(arcs) else NO_NODES
            ends = np.concatenate([before.ahead[-1:], after.behind[:1]])
            nodes[k] = _arc_nodes(arcs[k], arcs[k].times[[0, -1]][: len(ends)], ends, j2)
    for k in reversed(range(len(arcs) - 1)):
        if nodes[k] is NO_NODES and (after := nodes[k + 1]) is not NO_NODES:
            nodes[k] = _arc_nodes(arcs[k], after.times[:1], after.behind[:1], j2)
    return nodes


def _arc_nodes(arc: Arc, cov_times: Array, covs: Array, j2: float) -> Nodes:
    extra = _extra_times(arc, cov_times)
    at = np.sort(np.concatenate([cov_times, extra]))
    arc_lines = np.full((len(at), 2), (0, len(arc.times) - 1))
    at_states = interpolate_states(arc.times, arc.states, arc.slips_mps, arc_lines, at, BLEND)
    given = np.searchsorted(at, cov_times)
    covs = _with_velocity(covs, at_states[given])
    if not len(extra):
        return Nodes(at, at_states, covs, covs, np.column_stack([at, at]))
    ahead = np.full((len(at), 6, 6), np.nan)
    ahead[given] = covs
    behind = ahead.copy()
    _carry(at, at_states, ahead, 1, j2)
    _carry(at, at_states, behind, -1, j2)
    ahead[: given[0]], behind[given[-1] :] = behind[: given[0]], ahead[given[-1] :]
    before = np.maximum(np.searchsorted(cov_times, at, side="right") - 1, 0)
    after = np.minimum(np.searchsorted(cov_times, at), len(cov_times) - 1)
    sources = np.column_stack([np.minimum(cov_times[before], at), np.maximum(cov_times[after], at)])
    return Nodes(at, at_states, ahead, behind, sources)


def _extra_times(arc: Arc, cov_times: Array) -> Array:
    """The arc's ends, and times inside wide gaps, where they have no matrix."""
    start, stop, paces = arc.times[0], arc.times[-1], j2_motion.paces_rad_s(arc.states)
    grid = j2_motion.paced_times(arc.times, paces, _NODE_STEP_RAD)[1:-1]
    edges = np.concatenate([[start - 1.0], cov_times, [stop + 1.0]])
    after = np.searchsorted(edges, grid)
    wide = (edges[after] - edges[after - 1]) * np.interp(grid, arc.times, paces) > _WIDEST_GAP_RAD
    inside = grid[wide & (edges[after] > grid)]
    starts = [start] if cov_times[0] > start + SAME_TIME_S else []
    stops = [stop] if cov_times[-1] < stop - SAME_TIME_S else []
    return np.concatenate([starts, inside, stops])


@kernel
def needs_repair(covs: Array) -> Mask:
    """Which matrices have a negative variance of position, or correlations well beyond 1."""
    broken, eased = np.empty(len(covs), np.bool_), np.empty((6, 6))
    of_position, of_state = np.empty((3, 3)), np.empty((6, 6))
    for k in range(len(covs)):
        for i in range(6):
            for j in range(6):
                eased[i, j] = covs[k, i, j] * (1.0 + _PRINTING * (i == j))
        broken[k] = not (cholesky(covs[k], of_position) and cholesky(eased, of_state))
    return broken


def lacks_velocity(covs: Array) -> Mask:
    return covs[:, 3, 3] + covs[:, 4, 4] + covs[:, 5, 5] == 0.0


def _with_velocity(covs: Array, states: Array) -> Array:
    """Give a position-only matrix the velocity errors that keep its shape as it goes round.

    An error along the path is a delay, and one across it is a swing that leaves the energy alone.
    """
    bare = lacks_velocity(covs)
    if not bare.any():
        return covs
    position, velocity, given = states[bare, :3], states[bare, 3:], covs[bare, :3, :3]
    radii_m, speeds_mps = (np.linalg.norm(x, axis=1, keepdims=True) for x in (position, velocity))
    along, gravity = velocity / speeds_mps, -MU_M3_S2 * position / radii_m**3
    normal = np.cross(position, velocity)
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    across = np.cross(along, normal)
    sideways = across * np.sum(gravity * across, axis=1, keepdims=True)
    lift = np.empty((len(given), 6, 3))
    lift[:, :3] = np.eye(3)
    lift[:, 3:] = (_outer(gravity, along) + _outer(along, sideways)) / speeds_mps[:, :, None]
    whole = lift @ given @ lift.swapaxes(1, 2)
    for axis in (across, normal):
        swings = np.einsum("ni,nij,nj->n", axis, given, axis) * MU_M3_S2 / radii_m[:, 0] ** 3
        whole[:, 3:, 3:] += swings[:, None, None] * _outer(axis, axis)
    covs = covs.copy()
    covs[bare] = whole
    return covs


def _outer(first: Array, second: Array) -> Array:
    return first[:, :, None] * second[:, None, :]


@kernel
def _carry(times: Array, states: Array, covs: Array, direction: int, j2: float) -> None:
    """Replace each NaN matrix by its neighbour's, carried in `direction` (1 or -1)."""
    transition = np.empty((6, 6))
    for count in range(1, len(times)):
        to = count if direction > 0 else len(times) - 1 - count
        source = to - direction
        if np.isnan(covs[to, 0, 0]) and j2_motion.coast_transition(
            states[source], states[to], times[to] - times[source], j2, transition
        ):
            sandwich(transition, covs[source], covs[to])


@kernel
def interpolate_covariances(
    nodes: Nodes, node_edges: Indices, arcs: Indices, at: Array, interpolant: int
) -> Array:
    """Eq. 21: the blend of the matrices that Eq. 19 carries from the nodes on either side."""
    result = np.zeros((len(at), 6, 6))
    state, transition, carried = np.empty(6), np.empty((6, 6)), np.empty((6, 6))
    for k, t in enumerate(at):
        first, last = node_edges[arcs[k]], node_edges[arcs[k] + 1] - 1
        if last < first:
            result[k, 0, 0] = np.nan
            continue
        before = line_before(nodes.times, first, last, t)
        after = min(before + 1, last)
        weight = blend_weight(interpolant, t, nodes.sources[before, 0], nodes.sources[after, 1])
        sides = (EARLIER, before, nodes.ahead, 1.0 - weight), (LATER, after, nodes.behind, weight)
        for side, node, covs, share in sides:
            if interpolant in (BLEND, side):
                if not advance(nodes.states[node], t - nodes.times[node], state, transition):
                    result[k, 0, 0] = np.nan
                    continue
                sandwich(transition, covs[node], carried)
                for i in range(6):
                    for j in range(6):
                        result[k, i, j] += share * carried[i, j]
    return result
