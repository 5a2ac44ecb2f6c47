"""An object's state and covariance between the lines of its ephemeris: Hall (2025), Sec. III."""

from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Indices, Mask
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Body
from pcdesk.engine.ephemeris.columns import join
from pcdesk.engine.ephemeris.interpolation.covariance_error import carry_factors
from pcdesk.engine.ephemeris.interpolation.covariances import (
    NO_NODES,
    interpolate_covariances,
    own_matrices,
)
from pcdesk.engine.ephemeris.interpolation.j2_motion import coast, paces_rad_s
from pcdesk.engine.ephemeris.interpolation.misfit import lengths, spread_over_step
from pcdesk.engine.ephemeris.interpolation.segments import (
    ArcWithNodes,
    arcs_with_nodes,
    usable_segments,
)
from pcdesk.engine.ephemeris.interpolation.states import BLEND, interpolate_states
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.time import format_time


class Errors(NamedTuple):
    """How far an object's interpolated Gaussian may be off, at some times."""

    position_m: Array
    velocity_mps: Array
    sigma_factors: Array  # σ may be this many times greater or smaller, in any direction
    rounding_m2: Array  # and the variance may be this far off, from the digits of the file
    in_burn_step: Mask


class Interpolator:
    """An ephemeris cut into smooth arcs, in flat tables that the kernels can read.

    Its times count from `origin`, because a float from J2000 is too coarse for the shortest pass.
    Each method takes the arc that holds each of its times, since two arcs meet at a burn.
    """

    def __init__(self, ephemeris: Ephemeris, origin: float) -> None:
        self.name = ephemeris.name
        self.caveats: list[Caveat] = []
        self._arcs: list[ArcWithNodes] = []
        bounds = []
        for segment, start, stop in usable_segments(ephemeris, self.caveats):
            for each in arcs_with_nodes(self.name, segment, origin, self.caveats):
                first, last = each.arc.times[[0, -1]]
                if (ends := min(last, stop - origin)) > (begins := max(first, start - origin)):
                    bounds.append((begins, ends))
                    self._arcs.append(each)
        arcs, nodes = [each.arc for each in self._arcs], [each.nodes for each in self._arcs]
        self.times = np.concatenate([np.empty(0), *(arc.times for arc in arcs)])
        self.states = np.concatenate([np.empty((0, 6)), *(arc.states for arc in arcs)])
        self._slips = np.concatenate([np.empty((0, 3)), *(arc.slips_mps for arc in arcs)])
        self.bounds = np.array(bounds, float).reshape(-1, 2)  # each arc's usable start and stop
        edges = np.cumsum([0, *(len(arc.times) for arc in arcs)])
        self.lines = np.column_stack([edges[:-1], edges[1:] - 1])  # each arc's first and last line
        self.in_burn_step = np.array([arc.in_burn_step for arc in arcs], bool)
        self.nodes = nodes[0] if len(nodes) == 1 else join(NO_NODES, *nodes)
        # The covariance nodes of arc k run from node_edges[k] up to node_edges[k + 1].
        self.node_edges = np.cumsum([0, *(len(arc_nodes.times) for arc_nodes in nodes)])
        self.has_cov = np.diff(self.node_edges) > 0

    def states_at(self, arcs: Indices, times: Array, interpolant: int = BLEND) -> Array:
        lines = self.lines[arcs]
        return interpolate_states(self.times, self.states, self._slips, lines, times, interpolant)

    def gaussians_at(self, arcs: Indices, times: Array, interpolant: int) -> tuple[Array, Array]:
        """States (n, 6) and covariances (n, 6, 6). A covariance that is absent holds a NaN."""
        covs = interpolate_covariances(self.nodes, self.node_edges, arcs, times, interpolant)
        return self.states_at(arcs, times, interpolant), covs

    def errors_at(self, arcs: Indices, times: Array) -> Errors:
        """The errors at times at which the object has a covariance."""
        states, covs = self.gaussians_at(arcs, times, BLEND)
        columns = np.empty((4, len(times)))
        for arc in np.unique(arcs):
            own = arcs == arc
            columns[:, own] = _errors(self._arcs[arc], times[own], states[own], covs[own, :3, :3])
        position_m, velocity_mps, factors, rounding_m2 = np.nan_to_num(columns)
        return Errors(position_m, velocity_mps, factors, rounding_m2, self.in_burn_step[arcs])

    def body_at(self, arc: int, t: float) -> Body:
        (state,), (cov,) = self.gaussians_at(np.array([arc]), np.array([t]), BLEND)
        return Body(state=state, cov=cov if np.isfinite(cov).all() else None)


def _errors(each: ArcWithNodes, times: Array, states: Array, covs: Array) -> list[Array]:
    """The numbers of `Errors` on one arc.

    The arc knows the error of a coast that is bent to meet the next line. To that is added how far
    the polynomials stray from this coast, as they do at an end of the arc or over a long step.
    """
    arc, given = each.arc, each.given
    lines = np.clip(np.searchsorted(arc.times, times) - 1, 0, len(arc.times) - 2)
    steps_s, into_s = arc.times[lines + 1] - arc.times[lines], times - arc.times[lines]
    starts, stops = arc.states[lines], arc.states[lines + 1]
    starts[:, 3:] += arc.slips_mps[lines]
    stops[:, 3:] += arc.slips_mps[lines + 1]
    bend = spread_over_step(stops - coast(starts, steps_s, each.j2), steps_s, into_s / steps_s)
    strayed = states - coast(starts, into_s, each.j2) - bend
    position_m = np.interp(times, arc.times, arc.errors_m) + lengths(strayed[:, :3])
    paces, own = paces_rad_s(states), own_matrices(arc, given.times)
    velocity_mps = position_m / np.maximum(steps_s, 1.0) + lengths(strayed[:, 3:])
    variances_m2 = np.einsum("nii->n", covs)
    if given.bare.any():
        velocity_mps += paces * np.sqrt(variances_m2)
    rounding_m2 = np.maximum(given.rounding * variances_m2, 3.0 * given.rounding_m2)
    return [position_m, velocity_mps, carry_factors(given, own, times, paces), rounding_m2]


def body_at(ephemeris: Ephemeris, t: float) -> Body:
    """The object at `t`. On the boundary between two segments, the later one is used."""
    interpolator = Interpolator(ephemeris, float(t))
    arc = int(np.searchsorted(interpolator.bounds[:, 0], 0.0, side="right")) - 1
    if arc < 0 or not interpolator.bounds[arc, 1] >= 0.0:
        raise UnusableValue(f"{ephemeris.name} has no usable state at {format_time(t)} UTC")
    return interpolator.body_at(arc, 0.0)
