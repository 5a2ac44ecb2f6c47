"""The Pc of a conjunction by the cheapest method that is valid for it, and the reasons why."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.engine.pc_result import CONJUNCTION_METHODS, Method, PcResult, check_method
from pcdesk.engine.plane.disc import disc_probability
from pcdesk.engine.plane.maximum import maximum_over_scale
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.rate import inputs, validity
from pcdesk.engine.rate.multistep import MethodValues, multistep
from pcdesk.engine.rate.nc_2d import shorter_period_s
from pcdesk.engine.rate.nc_3d import integrate
from pcdesk.engine.rate.overlap import element_gaussians
from pcdesk.engine.rate.valid_plane import checked_effective_plane

_WITH_3D = (Method.NC_3D, "all")


def collision_probability(
    conjunction: Conjunction, hbr_m: float, method: str = "auto", *, shared_drag: bool = False
) -> PcResult:
    """Pc for the combined hard-body radius `hbr_m`.

    "auto" takes the cheapest valid method. "all" makes the same choice but computes all three.
    "2d" skips the tests. "2d-nc" and "3d" force a method, with a caveat where it is invalid.
    """
    check_method(method)
    plane = plane_pc(conjunction, hbr_m)
    no_covariance = conjunction.primary.cov is None and conjunction.secondary.cov is None
    if method == Method.PC_2D or hbr_m == 0.0 or no_covariance:
        result = plane
    else:
        result = _with_tests(conjunction, float(hbr_m), method, plane)
    return _with_shared_drag(result, conjunction, float(hbr_m)) if shared_drag else result


def _with_tests(conjunction: Conjunction, hbr_m: float, asked: str, plane: PcResult) -> PcResult:
    try:
        states, covs, drags, repaired = inputs.repaired_arrays(conjunction)
    except UnusableValue:
        caveat = inputs.therefore(inputs.NOT_A_NUMBER, "2D Pc could not be checked", doubt=True)
        return replace(plane, doubtful=True, caveats=(*plane.caveats, caveat))
    pc_2d = math.nan if plane.pc is None else plane.pc
    known_flags = validity.REPAIRED if plane.repaired else 0
    values = multistep(states, covs, drags, hbr_m, pc_2d, known_flags, asked in _WITH_3D)
    if values.flags & (validity.UNCHECKED | validity.NO_ORBIT):
        return _with_partial_tests(conjunction, values, asked, plane)
    flags, pc, method = values.flags, values.pc, CONJUNCTION_METHODS[values.method]
    # 3D-Nc's faults do not count against a result that did not need 3D-Nc.
    failed = flags if flags & validity.NEEDS_3D else flags & ~validity.AGAINST_3D
    pc_2d_valid = not failed & (validity.AGAINST_2D | validity.AGAINST_3D)
    nc_2d_valid = not failed & (validity.AGAINST_NC | validity.AGAINST_3D)
    doubtful, caveats = bool(flags & validity.DOUBTFUL), []
    if asked == Method.NC_2D:
        pc, method = values.nc_2d, Method.NC_2D
        if not nc_2d_valid:
            doubtful = True
            text = "2D-Nc was asked for, but is not valid here. Let the program choose."
            caveats.append(Caveat("method-invalid", text, doubt=True))
    elif asked == Method.NC_3D and method is not Method.NC_3D:
        pc, method, failed = values.nc_3d, Method.NC_3D, flags
        doubtful = doubtful or bool(flags & validity.AGAINST_3D)
    # Velocity terms that needed repair are too coarse to be the only ground for a low value.
    second_opinion = _by_position_alone(states, covs, hbr_m, pc_2d) if repaired else 0.0
    if second_opinion > max(3.0 * pc, validity.NOTABLE):
        doubtful = True
        text = f"The Pc rests on a repaired covariance, and may be as high as {second_opinion:.0e}."
        caveats.append(Caveat("pc-rests-on-repair", text, doubt=True))
    if method is not Method.PC_2D:
        caveats += _method_caveats(values, method, repaired and not plane.repaired)
    if flags & validity.SLOW and not doubtful:
        caveats += _later_meetings(states, covs, hbr_m, pc, always=method is Method.NC_3D)
    if values.method != validity.PC_2D:
        plane = _with_valid_dilution(
            plane, checked_effective_plane(states, covs, hbr_m, values), hbr_m
        )
    reasons = () if pc_2d_valid and not doubtful else validity.as_caveats(failed)
    if math.isnan(pc):
        reasons = _marked(reasons, doubt=True)
    # With no relative speed there is no 2D Pc, but 3D-Nc can still give a Pc that is trusted.
    inherited = plane.caveats if doubtful or math.isnan(pc) else _marked(plane.caveats, doubt=False)
    return replace(
        plane,
        pc=_none_if_nan(min(pc, 1.0)),
        method=None if math.isnan(pc) else method,
        pc_2d_valid=pc_2d_valid,
        nc_2d=_none_if_nan(values.nc_2d),
        nc_3d=_none_if_nan(values.nc_3d),
        nc_2d_valid=nc_2d_valid,
        nc_3d_valid=None if math.isnan(values.nc_3d) else not flags & validity.AGAINST_3D,
        reasons=tuple(map(str, reasons)),
        doubtful=doubtful,
        relative_error=None if doubtful else _relative_error(values, pc, method),
        caveats=(*inherited, *reasons, *caveats),
    )


def _by_position_alone(states: Array, covs: Array, hbr_m: float, pc_2d: float) -> float:
    """The higher of 2D Pc and of 2D-Nc with typical velocity terms in place of the given ones."""
    bare = np.zeros((2, 6, 6))
    bare[:, :3, :3] = covs[:, :3, :3]
    guess = multistep(states, bare, np.zeros((2, 6)), hbr_m, pc_2d, 0, False).nc_2d
    return min(float(np.fmax(pc_2d, guess)), 1.0)


def _method_caveats(values: MethodValues, method: Method, repaired: bool) -> list[Caveat]:
    caveats = []
    if repaired:
        text = "A covariance's velocity terms are not positive definite and were repaired."
        caveats.append(Caveat("velocity-covariance-repaired", text))
    if method is Method.NC_3D and values.nc_3d > 1.01:
        text = f"The objects may touch more than once ({values.nc_3d:.2f} times on average)."
        caveats.append(Caveat("repeated-contact", text))
    return caveats


def _later_meetings(
    states: Array, covs: Array, hbr_m: float, pc: float, *, always: bool
) -> list[Caveat]:
    """Bounds a slow pair's Pc by one more orbit on each side, as far as the model holds."""
    gaussians, _ = element_gaussians(states, covs, np.zeros((2, 6)))
    half_s, bound = 0.5 * shorter_period_s(gaussians), pc
    for start_s in (-3.0 * half_s, half_s):
        bound += integrate(gaussians, hbr_m, (start_s, start_s, start_s + 2.0 * half_s), True)[0]
    text = (
        "The Pc covers half an orbit on each side of TCA. "
        "The objects part slowly, and may meet again outside that time"
    )
    if math.isnan(bound):
        return [Caveat("may-meet-again", f"{text}, where no Pc could be computed.", doubt=True)]
    if not (always or bound > max(1.1 * pc, validity.NOTABLE)):
        return []
    bound = min(bound, 1.0)
    text += f": with one more orbit on each side, it could reach {bound:.1e}."
    return [Caveat("may-meet-again", text, pc_bound=bound)]


def _with_valid_dilution(result: PcResult, plane: ImpactPlane | None, hbr_m: float) -> PcResult:
    """One factor on both σ leaves the effective plane in place, so its peak is the valid one."""
    if plane is None:
        return replace(result, valid_pc_max=None, diluted=False)
    (x, y), ((xx, xy), (_, yy)) = plane.miss_m.tolist(), plane.cov.tolist()
    greatest, scale = maximum_over_scale(x, y, (xx, xy, yy), hbr_m)
    return replace(result, valid_pc_max=greatest, diluted=scale < 1.0)


def _relative_error(values: MethodValues, pc: float, method: Method) -> float | None:
    if not pc > validity.NEGLIGIBLE:
        return None
    if method is Method.NC_3D:
        return values.nc_3d_error / values.nc_3d
    if values.flags & validity.NEEDS_3D:
        return (abs(pc - values.nc_3d) + values.nc_3d_error) / pc
    return abs(pc - values.nc_2d) / pc + values.nc_2d_error


def _with_partial_tests(
    conjunction: Conjunction, values: MethodValues, asked: str, plane: PcResult
) -> PcResult:
    """2D Pc and the doubts about it, where a state or a covariance rules out the other methods."""
    flags, reasons = values.flags, list(validity.as_caveats(values.flags))
    no_orbit = bool(flags & validity.NO_ORBIT)
    missing = inputs.missing_terms(conjunction) or inputs.NOT_A_NUMBER
    cause = inputs.NOT_IN_ORBIT if no_orbit else missing
    consequence = "the bending of the uncertainty along the orbit could not be checked"
    caveats = [inputs.therefore(cause, consequence, doubt=no_orbit)]
    if cause.code == "velocity-covariance-missing" and not flags & validity.DOUBTFUL:
        caveats = [_bounded_by_typical(caveats[0], values)]
    if flags & validity.BENT_IF_TYPICAL:
        text = (
            "The uncertainty is long enough to bend along the orbit, which 2D Pc ignores. "
            f"With typical velocity terms the Pc would be {min(values.nc_2d, 1.0):.1e}."
        )
        reasons.append(Caveat("uncertainty-curved", text))
    elif flags & validity.DOUBTFUL and not (reasons or no_orbit):
        text = "The pass is too slow, or the uncertainty too long, to trust 2D Pc alone."
        reasons.append(Caveat("encounter-slow", text))
    if asked in (Method.NC_2D, Method.NC_3D):
        text = f"{Method(asked).label} could not be computed either, so this is 2D Pc."
        caveats.append(Caveat("method-unavailable", text))
    return replace(
        plane,
        pc_2d_valid=False if flags & validity.AGAINST_2D else None,
        reasons=tuple(map(str, reasons)),
        doubtful=plane.pc is None or bool(flags & validity.DOUBTFUL),
        # No better method can take over here, so every reason against 2D Pc is a doubt.
        caveats=(*plane.caveats, *_marked(reasons, doubt=True), *caveats),
    )


def _bounded_by_typical(caveat: Caveat, values: MethodValues) -> Caveat:
    """Where typical velocity terms change the Pc at all, the true ones can add a factor of ten."""
    bound = max(values.pc, values.nc_2d)
    if abs(values.nc_2d - values.pc) > 0.1 * values.pc:
        bound *= 10.0
    if not bound > max(1.1 * values.pc, validity.NOTABLE):
        return caveat
    text = f"{caveat.text} Judged by typical terms, the Pc could reach {min(bound, 1.0):.1e}."
    return replace(caveat, text=text, pc_bound=min(bound, 1.0))


def _with_shared_drag(result: PcResult, conjunction: Conjunction, hbr_m: float) -> PcResult:
    """Add the value with the shared error taken out of the covariance (Casali and others, 2018)."""
    first, second = conjunction.primary.drag_error, conjunction.secondary.drag_error
    plane = result.plane
    if first is None or second is None or result.pc is None or plane is None or result.worst_case:
        return result
    shared = np.outer(plane.axes @ first[:3], plane.axes @ second[:3])
    (xx, xy), (_, yy) = (plane.cov - shared - shared.T).tolist()
    if not (xx > 0.0 and xx * yy > xy * xy):
        pc = math.nan
    elif result.method is Method.PC_2D:
        x, y = plane.miss_m.tolist()
        pc = disc_probability(x, y, xx, xy, yy, hbr_m)
    else:
        states, covs, drags, _ = inputs.repaired_arrays(conjunction, shared_drag=True)
        values = multistep(states, covs, drags, hbr_m, math.nan, 0, result.method is Method.NC_3D)
        pc = values.nc_3d if result.method is Method.NC_3D else values.nc_2d
    if math.isnan(pc):
        text = "The drag terms do not fit the covariances, so there is no corrected Pc."
        return replace(result, caveats=(*result.caveats, Caveat("drag-terms-inconsistent", text)))
    pc, caveats = min(pc, 1.0), result.caveats
    if pc > max(1.03 * result.pc, validity.NOTABLE):
        text = f"Corrected for the drag error that both objects share, the Pc rises to {pc:.1e}."
        caveats += (Caveat("shared-drag-raises-pc", text, pc_bound=pc),)
    return replace(result, pc_shared_drag=pc, caveats=caveats)


def _marked(caveats: Iterable[Caveat], *, doubt: bool) -> tuple[Caveat, ...]:
    return tuple(replace(caveat, doubt=doubt) for caveat in caveats)


def _none_if_nan(value: float) -> float | None:
    return None if math.isnan(value) else value
