"""The valid Pc of a conjunction with other sizes of covariance, or another radius.

One factor on both σ leaves the effective plane where it is, but two different factors move it, and
any factor can end a plane's validity. So what a plane predicts is checked by the valid method.
"""

import math
from functools import lru_cache

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.curves import Sensitivity
from pcdesk.engine.plane.scaled import greatest_scaled_pc
from pcdesk.engine.plane.sensitivity import sensitivity
from pcdesk.engine.rate import validity
from pcdesk.engine.rate.valid_plane import ValidPass, disc_pc, valid_pass

FactorRange = tuple[float, float]
_MOST_PLANES = 4
_SETTLED = 0.03
_FACTORS = 10.0 ** np.linspace(-1.0, 1.0, 9)
_CURVE_TOLERANCE = 0.25  # this hardly shows on an axis of decades


def rescaled(conjunction: Conjunction, kp: float, ks: float) -> Conjunction:
    """The conjunction with the primary's σ times `kp`, and the secondary's times `ks`."""
    primary, secondary = (
        Body(state=body.state, cov=None if body.cov is None else k * k * body.cov)
        for body, k in ((conjunction.primary, kp), (conjunction.secondary, ks))
    )
    return Conjunction(tca=conjunction.tca, primary=primary, secondary=secondary)


# A message's doubts and its event's scaled Pc ask for the same. A task's events take each step in
# turn, so the cache must hold the answers for all of them.
@lru_cache(maxsize=256)
def greatest_valid_pc(
    conjunction: Conjunction,
    hbr_m: float,
    kp_range: FactorRange,
    ks_range: FactorRange,
) -> tuple[float, float, float]:
    """The greatest valid Pc over a factor on each σ, with kp and ks."""
    plane = valid_pass(conjunction, hbr_m).plane
    tried: list[tuple[float, float, float]] = []
    kp = ks = 1.0
    while plane is not None and len(tried) < _MOST_PLANES:
        parts = plane.cov_primary / kp**2, plane.cov_secondary / ks**2
        predicted, kp, ks = greatest_scaled_pc(plane.miss_m, *parts, hbr_m, kp_range, ks_range)
        there = valid_pass(rescaled(conjunction, kp, ks), hbr_m)
        pc, plane = there.pc or 0.0, there.plane
        tried.append((pc, kp, ks))
        if plane is not None and abs(predicted - pc) <= _SETTLED * pc + validity.NEGLIGIBLE:
            return max(tried)
    # Without a plane each value costs a 3D-Nc, so only five common factors and two corners count.
    common = zip(np.geomspace(*kp_range, 5), np.geomspace(*ks_range, 5), strict=True)
    for kp, ks in {*common, (kp_range[0], ks_range[1]), (kp_range[1], ks_range[0])}:
        pc = valid_pass(rescaled(conjunction, kp, ks), hbr_m).pc or 0.0
        tried.append((pc, float(kp), float(ks)))
    return max(tried)


def valid_sensitivity(conjunction: Conjunction, now: ValidPass, hbr_m: float) -> Sensitivity:
    """The curves of the valid plane if it holds throughout, or else a few valid Pcs."""
    radii_m = hbr_m * _FACTORS
    few = Sensitivity(
        radii_m=radii_m,
        pc_by_radius=_pcs([valid_pass(conjunction, radius_m) for radius_m in radii_m]),
        scales=_FACTORS,
        pc_by_scale=_pcs([valid_pass(rescaled(conjunction, k, k), hbr_m) for k in _FACTORS]),
        on_plane=False,
    )
    if (plane := now.plane) is None:
        return few
    on_plane = [disc_pc(plane, radius_m) for radius_m in radii_m]
    on_plane += [disc_pc(plane._replace(cov=k * k * plane.cov), hbr_m) for k in _FACTORS]
    valid = np.r_[few.pc_by_radius, few.pc_by_scale]
    holds = np.allclose(on_plane, valid, rtol=_CURVE_TOLERANCE, atol=validity.NOTABLE)
    # A worst case is sought anew for each radius and size, which is no fault of its plane.
    worst_case = not (plane.cov_primary.any() and plane.cov_secondary.any())
    return sensitivity(plane, hbr_m) if holds or worst_case else few


def _pcs(passes: list[ValidPass]) -> Array:
    return np.array([math.nan if each.pc is None else each.pc for each in passes])
