"""Hall's multistep algorithm on plain arrays: 2D Pc, then 2D-Nc, then 3D-Nc if it is needed.

The steps marked `register_jitable` run as Python for a message, so that 3D-Nc is compiled only
when a message first needs it, and as compiled code inside `automatic_pc`.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.plane.disc import disc_probability
from pcdesk.engine.plane.maximum import worst_case_cov
from pcdesk.engine.plane.projection import COV, GEOMETRY, PLANE_BLOCKS, project_into
from pcdesk.engine.rate import validity
from pcdesk.engine.rate.flux import FIELD_SHAPE
from pcdesk.engine.rate.nc_2d import shorter_period_s, single_pass
from pcdesk.engine.rate.nc_3d import even_sum, integrate
from pcdesk.engine.rate.overlap import fill_gaussians
from pcdesk.engine.rate.sphere import field_rate

_GROUND_M = 6.3e6


class MethodValues(NamedTuple):
    """What each method gave, NaN where it was not computed, and the choice among them."""

    pc: float
    method: int
    flags: int
    nc_2d: float  # this is only a guess if the flags hold UNCHECKED
    nc_3d: float
    nc_2d_error: float  # relative
    nc_3d_error: float  # absolute


@kernel
def automatic_pc(states: Array, covs: Array, radius_m: float) -> tuple[float, int, bool]:
    """The automatic choice as a kernel: (Pc or NaN, index of its method, doubtful).

    `states` (2, 6) and `covs` (2, 6, 6) are as `stacked` gives them: inertial, repaired, and
    zero where missing. The states must be at or near the closest approach.
    """
    blocks = np.empty((PLANE_BLOCKS, 2, 2))
    project_into(states[0], states[1], covs[0], covs[1], blocks, np.empty((2, 3)))
    x, y = blocks[GEOMETRY, 0, 0], blocks[GEOMETRY, 0, 1]
    cov = (blocks[COV, 0, 0], blocks[COV, 0, 1], blocks[COV, 1, 1])
    has_primary = covs[0, 0, 0] + covs[0, 1, 1] + covs[0, 2, 2] > 0.0
    has_secondary = covs[1, 0, 0] + covs[1, 1, 1] + covs[1, 2, 2] > 0.0
    if not (has_primary or has_secondary):
        return math.nan, validity.PC_2D, True
    if has_primary != has_secondary:
        cov = worst_case_cov(x, y, cov, radius_m)
    pc_2d = math.nan
    if blocks[GEOMETRY, 1, 0] > 0.0:
        pc_2d = disc_probability(x, y, cov[0], cov[1], cov[2], radius_m)
    result = multistep(states, covs, np.zeros((2, 6)), radius_m, pc_2d, 0, False)
    return result.pc, result.method, bool(result.flags & validity.DOUBTFUL)


@register_jitable
def multistep(
    states: Array,
    covs: Array,
    drags: Array,
    radius_m: float,
    pc_2d: float,
    flags: int,
    always_3d: bool,
) -> MethodValues:
    """Run the tests, and the methods that they call for. `always_3d` never changes the choice."""
    gaussians, field = np.empty((2, 8, 6)), np.empty(FIELD_SHAPE)
    flags |= prepare_and_test(states, covs, drags, radius_m, gaussians)
    nc_2d = nc_3d = nc_2d_error = nc_3d_error = math.nan
    peak_s = depth = 0.0
    if not flags & validity.NO_ORBIT:
        nc_2d, nc_2d_error, peak_s, new_flags = single_pass(gaussians, radius_m, field)
        flags |= new_flags
    if flags & (validity.NO_ORBIT | validity.UNCHECKED):
        flags = validity.judge_unchecked(flags, pc_2d, nc_2d)
        return MethodValues(pc_2d, validity.PC_2D, flags, nc_2d, nc_3d, nc_2d_error, nc_3d_error)
    if flags & validity.SCATTERED:
        nc_2d = field_rate(field, radius_m, 1e-3, 0.0)[0]
    if always_3d and not flags & validity.NEEDS_3D and nc_2d > validity.NEGLIGIBLE:
        nc_3d, nc_3d_error = even_sum(gaussians, radius_m, peak_s)
    if flags & validity.NEEDS_3D or (always_3d and math.isnan(nc_3d)):
        half_s = 0.5 * shorter_period_s(gaussians)
        whole = bool(flags & validity.NEEDS_WHOLE_ORBIT)
        nc_3d, nc_3d_error, new_flags, nodes, _ = integrate(
            gaussians, radius_m, (-half_s, peak_s, half_s), whole
        )
        flags, depth = flags | new_flags, float(nodes[0, 1])
    pc, method, flags = validity.choose_method(flags, pc_2d, nc_2d, nc_3d, depth)
    return MethodValues(pc, method, flags, nc_2d, nc_3d, nc_2d_error, nc_3d_error)


@register_jitable
def prepare_and_test(
    states: Array, covs: Array, drags: Array, radius_m: float, gaussians: Array
) -> int:
    """Fill `gaussians` and make the straight-line tests. Returns the flags."""
    full = np.empty((2, 6, 6))
    flags, period_s = _complete_covariances(states, covs, full)
    if not flags & validity.NO_ORBIT and fill_gaussians(states, full, drags, gaussians):
        period_s = shorter_period_s(gaussians)
    else:
        flags |= validity.NO_ORBIT
    return flags | validity.straight_line_flags(states, full, radius_m, period_s)


@kernel
def _complete_covariances(states: Array, covs: Array, full: Array) -> tuple[int, float]:
    """Copy `covs` to `full`, with velocity terms where there are none.

    Returns the flags, and the period of a circular orbit through the lower object.
    """
    flags, r = 0, math.inf
    for j in range(2):
        r = min(r, math.sqrt(states[j, 0] ** 2 + states[j, 1] ** 2 + states[j, 2] ** 2))
        for i in range(6):
            for k in range(6):
                full[j, i, k] = covs[j, i, k]
        position = covs[j, 0, 0] + covs[j, 1, 1] + covs[j, 2, 2]
        if not (position > 0.0 and covs[j, 3, 3] + covs[j, 4, 4] + covs[j, 5, 5] > 0.0):
            flags |= validity.UNCHECKED | (0 if position > 0.0 else validity.WORST_CASE)
            _add_typical_velocity(states[j], full[j])
    if not r > _GROUND_M:
        flags |= validity.NO_ORBIT
    return flags, 2.0 * math.pi * math.sqrt(r * r * r / MU_M3_S2)


@kernel
def _add_typical_velocity(state: Array, cov: Array) -> None:
    """Give a position covariance the velocity terms it has if its along-track error is a delay."""
    r_squared = state[0] ** 2 + state[1] ** 2 + state[2] ** 2
    speed_squared = state[3] ** 2 + state[4] ** 2 + state[5] ** 2
    gain = -MU_M3_S2 / (r_squared * math.sqrt(r_squared) * speed_squared)
    for k in range(6):
        along = state[3] * cov[0, k] + state[4] * cov[1, k] + state[5] * cov[2, k]
        for i in range(3):
            cov[i + 3, k] = gain * state[i] * along
            if k < 3:
                cov[k, i + 3] = cov[i + 3, k]
