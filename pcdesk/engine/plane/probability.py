"""The 2D Pc of a conjunction, with its bounds, its maximum and what was assumed to get it."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.covariance import cholesky, repair
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.engine.kernel import kernel
from pcdesk.engine.pc_result import Method, PcResult
from pcdesk.engine.plane.bounds import disc_bounds
from pcdesk.engine.plane.disc import disc_probability
from pcdesk.engine.plane.maximum import maximum_over_scale, worst_case_cov
from pcdesk.engine.plane.projection import kernel_inputs, project_states

_SOUND, _MISSING, _INDEFINITE = range(3)
_FLAT = 1e-15  # a smaller ratio of the ellipse's variances is 0 but for rounding


@kernel
def _condition(cov: Array) -> int:
    if not cholesky(cov, np.empty((3, 3))):
        return _INDEFINITE
    return _MISSING if _is_missing(cov) else _SOUND


@kernel
def _is_missing(cov: Array) -> bool:
    return cov[0, 0] == cov[1, 1] == cov[2, 2] == 0.0


@kernel
def plane_and_pc(
    primary: Array, secondary: Array, cov_primary: Array, cov_secondary: Array, radius: float
) -> tuple[ImpactPlane, float]:
    """The plane and its 2D Pc, or NaN. A covariance of zeros is replaced by its worst case."""
    plane = project_states(primary, secondary, cov_primary, cov_secondary)
    missing = int(_is_missing(cov_primary)) + int(_is_missing(cov_secondary))
    x, y, cov = plane.miss_m[0], plane.miss_m[1], plane.cov
    finite = math.isfinite(x + y + cov[0, 0] + cov[0, 1] + cov[1, 1])
    if missing == 2 or not (plane.relative_speed_mps > 0.0 and finite):
        return plane, math.nan
    if missing:
        known = (cov[0, 0], cov[0, 1], cov[1, 1])
        cov[0, 0], cov[0, 1], cov[1, 1] = worst_case_cov(x, y, known, radius)
        cov[1, 0] = cov[0, 1]
    return plane, disc_probability(x, y, cov[0, 0], cov[0, 1], cov[1, 1], radius)


@kernel
def _solve(
    primary: Array, secondary: Array, cov_primary: Array, cov_secondary: Array, radius: float
) -> tuple[ImpactPlane, tuple[int, int], bool, float, float, float, float, float]:
    """The plane, the covariances' conditions, whether it is flat, Pc, bounds, maximum and scale."""
    plane, pc = plane_and_pc(primary, secondary, cov_primary, cov_secondary, radius)
    conditions = _condition(cov_primary), _condition(cov_secondary)
    if math.isnan(pc):
        return plane, conditions, False, pc, 0.0, 0.0, 0.0, 0.0
    x, y, ours, theirs = plane.miss_m[0], plane.miss_m[1], plane.cov_primary, plane.cov_secondary
    xx, xy, yy = ours[0, 0] + theirs[0, 0], ours[0, 1] + theirs[0, 1], ours[1, 1] + theirs[1, 1]
    flat = xx * yy - xy * xy <= _FLAT * (xx + yy) ** 2
    cov = (plane.cov[0, 0], plane.cov[0, 1], plane.cov[1, 1])
    lower, upper = disc_bounds(x, y, cov[0], cov[1], cov[2], radius)
    pc_max, scale = maximum_over_scale(x, y, cov, radius)
    if not pc_max > pc:
        pc_max, scale = pc, 1.0
    return plane, conditions, flat, pc, lower, upper, pc_max, scale


def plane_pc(conjunction: Conjunction, hbr_m: float) -> PcResult:
    """2D Pc for the combined hard-body radius `hbr_m`. It takes the pass as short and straight."""
    if not 0.0 <= hbr_m < math.inf:
        raise UnusableValue(f"the hard-body radius must be finite and not negative, but is {hbr_m}")
    inputs = kernel_inputs(conjunction)
    plane, conditions, flat, pc, lower, upper, pc_max, scale = _solve(*inputs, float(hbr_m))
    if math.isnan(pc):
        return PcResult(
            pc=None,
            doubtful=True,
            miss_distance_m=plane.miss_distance_m,
            relative_speed_mps=plane.relative_speed_mps,
            plane=plane,
            caveats=(_why_no_pc(plane, conditions),),
        )
    if _INDEFINITE in conditions:
        first, second = (repair(cov[:3, :3].copy())[0] for cov in inputs[2:])
        solution = _solve(inputs[0], inputs[1], first, second, float(hbr_m))
        plane, _, flat, pc, lower, upper, pc_max, scale = solution
    return PcResult(
        pc=pc,
        method=Method.PC_2D,
        doubtful=_INDEFINITE in conditions,
        miss_distance_m=plane.miss_distance_m,
        relative_speed_mps=plane.relative_speed_mps,
        plane=plane,
        pc_2d=pc,
        pc_2d_lower=lower,
        pc_2d_upper=upper,
        pc_max=pc_max,
        max_scale=scale,
        valid_pc_max=pc_max,
        diluted=scale < 1.0,
        worst_case=_MISSING in conditions,
        repaired=_INDEFINITE in conditions,
        caveats=(
            *_caveats(conditions, pc_max),
            *([_singular(plane, hbr_m, pc_max)] if flat else ()),
        ),
    )


def _why_no_pc(plane: ImpactPlane, conditions: tuple[int, int]) -> Caveat:
    if conditions == (_MISSING, _MISSING):
        text = "Neither object has a usable covariance, so there is no Pc."
        return Caveat("covariance-missing", text, doubt=True)
    if plane.relative_speed_mps == 0.0:
        text = "The objects have the same velocity, so there is no impact plane and no 2D Pc."
        return Caveat("no-relative-speed", text, doubt=True)
    text = "A state or a covariance holds a value that is not a number, so there is no Pc."
    return Caveat("not-a-number", text, doubt=True)


def _caveats(conditions: tuple[int, int], pc_max: float) -> tuple[Caveat, ...]:
    caveats = []
    for name, condition in zip(("primary", "secondary"), conditions, strict=True):
        if condition == _MISSING:
            text = (
                f"The {name} has no usable covariance, so the Pc is the worst case: "
                "the greatest that any covariance along the miss direction could give."
            )
            caveats.append(Caveat("covariance-missing", text, doubt=True))
        elif condition == _INDEFINITE:
            text = (
                f"The {name}'s position covariance is not positive definite and was repaired, so "
                f"the Pc is doubtful: at another size of covariance it reaches {pc_max:.1e}."
            )
            caveats.append(Caveat("covariance-repaired", text, doubt=True))
    return tuple(caveats)


def _singular(plane: ImpactPlane, hbr_m: float, pc_max: float) -> Caveat:
    """No factor on σ widens a flat ellipse, so the bound also tries the worst case."""
    (x, y), ((xx, xy), (_, yy)) = plane.miss_m.tolist(), plane.cov.tolist()
    xx, xy, yy = worst_case_cov(x, y, (xx, xy, yy), float(hbr_m))
    bound = max(pc_max, disc_probability(x, y, xx, xy, yy, float(hbr_m)))
    text = (
        "The covariance claims no uncertainty at all in one direction of the impact plane. "
        f"With some, the Pc could reach {bound:.1e}."
    )
    return Caveat("covariance-singular", text, pc_bound=bound)
