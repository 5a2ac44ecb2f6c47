"""An object's state and covariance between the lines of its ephemeris: Hall (2025), Sec. III."""

import numpy as np

from pcdesk.engine.arrays import Array, Indices
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body
from pcdesk.engine.ephemeris.columns import join
from pcdesk.engine.ephemeris.interpolation.covariances import NO_NODES, interpolate_covariances
from pcdesk.engine.ephemeris.interpolation.segments import arcs_with_nodes, usable_segments
from pcdesk.engine.ephemeris.interpolation.states import BLEND, interpolate_states
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.time import format_time


class Interpolator:
    """An ephemeris cut into smooth arcs, in flat tables that the kernels can read.

    Its times count from `origin`, because a float from J2000 is too coarse for the shortest pass.
    Each method takes the arc that holds each of its times, since two arcs meet at a burn.
    """

    def __init__(self, ephemeris: Ephemeris, origin: float) -> None:
        self.name = ephemeris.name
        self.caveats: list[Caveat] = []
        times, states = [np.empty(0)], [np.empty((0, 6))]
        bounds, lines, nodes, line_count = [], [], [], 0
        for segment, start, stop in usable_segments(ephemeris, self.caveats):
            for arc, arc_nodes in arcs_with_nodes(self.name, segment, origin, self.caveats):
                begins, ends = max(arc.start, start - origin), min(arc.stop, stop - origin)
                if ends > begins:
                    bounds.append((begins, ends))
                    lines.append((line_count + arc.first, line_count + arc.last))
                    nodes.append(arc_nodes)
            times.append(segment.times - origin)
            states.append(segment.states)
            line_count += len(segment.times)
        self.times, self.states = np.concatenate(times), np.concatenate(states)
        self.bounds = np.array(bounds, float).reshape(-1, 2)  # each arc's usable start and stop
        self.lines = np.array(lines, np.int64).reshape(-1, 2)  # each arc's first and last line
        self.nodes = nodes[0] if len(nodes) == 1 else join(NO_NODES, *nodes)
        # The covariance nodes of arc k run from node_edges[k] up to node_edges[k + 1].
        self.node_edges = np.cumsum([0, *(len(arc_nodes.times) for arc_nodes in nodes)])
        self.has_cov = np.diff(self.node_edges) > 0

    def states_at(self, arcs: Indices, times: Array, interpolant: int = BLEND) -> Array:
        return interpolate_states(self.times, self.states, self.lines[arcs], times, interpolant)

    def gaussians_at(self, arcs: Indices, times: Array, interpolant: int) -> tuple[Array, Array]:
        """States (n, 6) and covariances (n, 6, 6). A covariance that is absent holds a NaN."""
        covs = interpolate_covariances(self.nodes, self.node_edges, arcs, times, interpolant)
        return self.states_at(arcs, times, interpolant), covs

    def body_at(self, arc: int, t: float) -> Body:
        (state,), (cov,) = self.gaussians_at(np.array([arc]), np.array([t]), BLEND)
        return Body(state=state, cov=cov if np.isfinite(cov).all() else None)


def body_at(ephemeris: Ephemeris, t: float) -> Body:
    """The object at `t`. On the boundary between two segments, the later one is used."""
    interpolator = Interpolator(ephemeris, float(t))
    arc = int(np.searchsorted(interpolator.bounds[:, 0], 0.0, side="right")) - 1
    if arc < 0 or not interpolator.bounds[arc, 1] >= 0.0:
        raise UnusableValue(f"{ephemeris.name} has no usable state at {format_time(t)} UTC")
    return interpolator.body_at(arc, 0.0)
