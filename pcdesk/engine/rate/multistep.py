"""Hall's multistep algorithm on plain arrays: 2D Pc, then 2D-Nc, then 3D-Nc if it is needed.

`multistep` runs as Python for a message, so that 3D-Nc is compiled only when a message first
needs it, and as compiled code inside `automatic_pc`.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from pcdesk.engine.arrays import Array
from pcdesk.engine.covariance import add_typical_velocity
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.plane.probability import plane_and_pc
from pcdesk.engine.rate import validity
from pcdesk.engine.rate.nc_2d import shorter_period_s, single_pass
from pcdesk.engine.rate.nc_3d import even_sum, integrate
from pcdesk.engine.rate.overlap import Gaussians, element_gaussians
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

    `states` and `covs` are as `repaired_arrays` gives them, at or near the closest approach.
    """
    plane, pc_2d = plane_and_pc(states[0], states[1], covs[0], covs[1], radius_m)
    if math.isnan(pc_2d) and plane.relative_speed_mps > 0.0:  # neither has a covariance
        return math.nan, validity.PC_2D, True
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
    new_flags, gaussians = prepare_and_test(states, covs, drags, radius_m)
    flags |= new_flags
    nc_2d = nc_3d = nc_2d_error = nc_3d_error = math.nan
    peak_s = depth = 0.0
    if not flags & validity.NO_ORBIT:
        nc_2d, nc_2d_error, peak_s, new_flags, summed = single_pass(gaussians, radius_m)
        flags |= new_flags
        if flags & validity.SCATTERED and not flags & validity.UNCHECKED:
            nc_2d = field_rate(summed, radius_m, 1e-3, 0.0)[0]
    if flags & (validity.NO_ORBIT | validity.UNCHECKED):
        flags = validity.judge_unchecked(flags, pc_2d, nc_2d)
        return MethodValues(pc_2d, validity.PC_2D, flags, nc_2d, nc_3d, nc_2d_error, nc_3d_error)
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


@kernel
def prepare_and_test(
    states: Array, covs: Array, drags: Array, radius_m: float
) -> tuple[int, Gaussians]:
    """The flags of the straight-line tests, and both objects in elements."""
    full = np.empty((2, 6, 6))
    flags, period_s = _complete_covariances(states, covs, full)
    gaussians, bound = element_gaussians(states, full, drags)
    if bound and not flags & validity.NO_ORBIT:
        period_s = shorter_period_s(gaussians)
    else:
        flags |= validity.NO_ORBIT
    return flags | validity.straight_line_flags(states, full, radius_m, period_s), gaussians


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
            add_typical_velocity(states[j], full[j])
    if not r > _GROUND_M:
        flags |= validity.NO_ORBIT
    return flags, 2.0 * math.pi * math.sqrt(r * r * r / MU_M3_S2)
