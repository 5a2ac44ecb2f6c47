"""The impact plane whose disc integral gives a conjunction's valid Pc, if there is one."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.engine.orbit.elements import prograde_rotation
from pcdesk.engine.plane.disc import disc_probability
from pcdesk.engine.plane.probability import plane_and_pc, plane_pc
from pcdesk.engine.rate import validity
from pcdesk.engine.rate.effective_plane import effective_plane
from pcdesk.engine.rate.inputs import repaired_arrays
from pcdesk.engine.rate.multistep import MethodValues, multistep
from pcdesk.engine.rate.overlap import element_gaussians

_AGREEMENT = 0.03


class ValidPass(NamedTuple):
    pc: float | None  # by the cheapest valid method
    plane: ImpactPlane | None  # None if no plane gives that Pc
    effective: bool = False  # the plane is the effective one, and not the straight-line one
    repaired: bool = False  # a position covariance was not positive semi-definite


def valid_plane(conjunction: Conjunction, hbr_m: float) -> ImpactPlane | None:
    """The straight-line plane where the 2D Pc is valid or cannot be checked, else the effective
    plane. None if that does not give the valid Pc either, as in a slow encounter.
    """
    return valid_pass(conjunction, hbr_m).plane


# An event's history and its evidence ask for the same passes. A task's events take each step in
# turn, so the cache must hold the passes of all of them.
@lru_cache(maxsize=2048)
def valid_pass(conjunction: Conjunction, hbr_m: float) -> ValidPass:
    """The valid Pc and its plane, without the caveats that `collision_probability` adds."""
    no_covariance = conjunction.primary.cov is None and conjunction.secondary.cov is None
    if no_covariance or not 0.0 < hbr_m < math.inf:
        return _untested(conjunction, hbr_m)
    try:
        states, covs, drags, repaired = repaired_arrays(conjunction)
    except UnusableValue:
        return _untested(conjunction, hbr_m)
    radius_m = float(hbr_m)
    repaired = repaired and plane_pc(conjunction, radius_m).repaired
    straight, pc_2d = plane_and_pc(states[0], states[1], covs[0], covs[1], radius_m)
    values = multistep(states, covs, drags, radius_m, pc_2d, 0, False)
    pc = None if math.isnan(values.pc) else min(values.pc, 1.0)
    passed = values.method == validity.PC_2D and not values.flags & validity.DOUBTFUL
    if passed or values.flags & (validity.UNCHECKED | validity.NO_ORBIT):
        return ValidPass(pc, straight, repaired=repaired)
    plane = checked_effective_plane(states, covs, radius_m, values)
    return ValidPass(pc, plane, effective=plane is not None, repaired=repaired)


def checked_effective_plane(
    states: Array, covs: Array, radius_m: float, values: MethodValues
) -> ImpactPlane | None:
    """The effective plane in inertial axes, if its disc integral is the Pc of `values`."""
    # That two negligible values agree shows nothing about a pass that 2D-Nc cannot describe.
    if values.method != validity.NC_2D and not values.pc > validity.NEGLIGIBLE:
        return None
    gaussians, _ = element_gaussians(states, covs, np.zeros((2, 6)))
    peak_s, _, plane = effective_plane(gaussians, radius_m)
    error = abs(disc_pc(plane, radius_m) - values.pc)
    if math.isnan(peak_s) or not error <= _AGREEMENT * values.pc + validity.NEGLIGIBLE:
        return None
    axes = plane.axes @ prograde_rotation(states[0], states[1])
    return plane._replace(axes=axes, tca_shift_s=peak_s + plane.tca_shift_s)


def disc_pc(plane: ImpactPlane, radius_m: float) -> float:
    (x, y), ((xx, xy), (_, yy)) = plane.miss_m.tolist(), plane.cov.tolist()
    return disc_probability(x, y, xx, xy, yy, float(radius_m))


def _untested(conjunction: Conjunction, hbr_m: float) -> ValidPass:
    result = plane_pc(conjunction, hbr_m)
    return ValidPass(result.pc, result.plane, repaired=result.repaired)
