"""Eph-Pc: the risk between two ephemerides over all the time they share.

D. T. Hall, Ephemeris-Based Satellite Collision Rates and Probabilities (2025).
"""

import math
from dataclasses import replace
from itertools import accumulate

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.ephemeris import coverage
from pcdesk.engine.ephemeris.body_shape import Shape
from pcdesk.engine.ephemeris.collision_rate import CollisionRate
from pcdesk.engine.ephemeris.encounters import approach, list_encounters
from pcdesk.engine.ephemeris.integrate import NEGLIGIBLE_PC, sample_rate
from pcdesk.engine.ephemeris.pc_range import PcRange, pc_range
from pcdesk.engine.ephemeris.peaks import Peak, find_peaks, interpolation_errors
from pcdesk.engine.ephemeris.result import EphPc
from pcdesk.engine.ephemeris.search import UNUSABLE_STATES
from pcdesk.engine.ephemeris.shared_span import SharedSpan, scan_distance
from pcdesk.engine.ephemeris.table import AttitudeTable, Ephemeris
from pcdesk.engine.errors import require
from pcdesk.engine.independent_risks import pc_of_either
from pcdesk.engine.orbit.time import format_time
from pcdesk.engine.progress import Progress

_WARNING_ACCURACY, _ERROR_ACCURACY = 0.05, 0.20  # Sec. IV.H
_NOTABLE_SHARE, _NOTABLE_M = 0.01, 0.1
_METHOD_ERROR = 0.02
_LEAST_PC = 1e-290


def ephemeris_pc(
    primary: Ephemeris,
    secondary: Ephemeris,
    hbr_m: float,
    *,
    shape: Shape | None = None,
    progress: Progress | None = None,
) -> EphPc:
    """The risk for the combined radius `hbr_m`, or for `shape`.

    With a shape, `hbr_m` serves only each encounter's single-conjunction Pc.
    """
    rule = f"the hard-body radius must be a positive number of metres, not {hbr_m}"
    require(0.0 < hbr_m < math.inf, rule)
    progress = progress or Progress()
    progress.report("Finding close approaches")
    span = SharedSpan(primary, secondary)
    caveats = list(coverage.file_caveats(primary, secondary))
    caveats += span.objects[0].caveats + span.objects[1].caveats
    if not len(span.bounds):
        result = _without_pc(coverage.no_shared_time(span), caveats)
        return replace(result, uncovered_until=coverage.last_time(span))
    scan, rate = scan_distance(span), CollisionRate(span, hbr_m, shape, progress)
    samples = sample_rate(rate, scan)
    peaks = find_peaks(rate, samples)
    errors = interpolation_errors(rate, samples, peaks)
    encounters = list_encounters(span, scan, samples, peaks, errors.max(axis=1), hbr_m, progress)
    nc, has_cov = sum(peak.nc for peak in peaks), bool(span.has_cov.any())

    def highest_pc(offset_m: float) -> float:
        highs = pc_range(rate, scan, samples, peaks, errors, offset_m).highs
        return min(_rounded(max(float(highs.sum()), nc) + rate.inside_at_start(), 1), 1.0)

    caveats += coverage.frame_caveats(span, primary, secondary, highest_pc)
    dates = [each.created for each in (primary, secondary) if each.created is not None]
    ends = list(coverage.uncovered_ends(span, max(dates, default=None)))
    caveats += *coverage.gap_caveats(span), *(caveat for caveat, _ in ends), *rate.caveats
    caveats += coverage.cut_off_caveats(encounters, nc)
    if not has_cov:
        result = _without_pc(coverage.no_covariance(span), caveats)
    elif nc < NEGLIGIBLE_PC and any(caveat.code == UNUSABLE_STATES.code for caveat in caveats):
        result = _without_pc(UNUSABLE_STATES, caveats)
    else:
        caveats += _attitude_caveats(primary, secondary, shape, progress)
        result = _with_pc(
            rate, peaks, errors, pc_range(rate, scan, samples, peaks, errors), caveats
        )
    uncovered = [until for caveat, until in ends if caveat.doubt] + coverage.unsafe_gap_ends(span)
    return replace(
        result,
        start=float(span.origin + span.bounds[0, 0]),
        stop=float(span.origin + span.bounds[-1, 1]),
        uncovered_until=float(max(uncovered)) if uncovered else None,
        encounters=encounters,
        closest=approach(span, scan, int(np.argmin(scan.distances_m[scan.minima]))),
    )


def pc_bounds(parts: Array) -> tuple[Array, Array]:
    """Pc_min and Pc_max (Eq. 10) of the first part of Nc, of the first two, and so on."""
    parts = np.minimum(parts, 1.0)
    upper = np.array(list(accumulate(parts, pc_of_either)))
    lower = np.maximum.accumulate(parts)
    return lower, np.maximum(lower, upper)


def _without_pc(reason: Caveat, caveats: list[Caveat]) -> EphPc:
    return EphPc(reason=reason.text, caveats=_each_once([reason, *caveats]))


def _each_once(caveats: list[Caveat]) -> tuple[Caveat, ...]:
    """Two segments may raise one caveat, and it is a doubt if either says so."""
    doubts = {replace(caveat, doubt=False): caveat for caveat in caveats if caveat.doubt}
    return distinct(doubts.get(caveat, caveat) for caveat in caveats)


def _attitude_caveats(
    primary: Ephemeris, secondary: Ephemeris, shape: Shape | None, progress: Progress
) -> list[Caveat]:
    """Whatever is wrong with an attitude, the sphere around the shape bounds the Pc."""
    if shape is None or not isinstance(shape.attitude, AttitudeTable) or not shape.attitude.caveats:
        return []
    bound = ephemeris_pc(primary, secondary, shape.radius_m, progress=progress).pc_max or 0.0
    words = f"In the worst attitude, Pc is at most {bound:.1e}."
    return [
        each if each.doubt else replace(each, text=f"{each.text} {words}", pc_bound=bound)
        for each in shape.attitude.caveats
    ]


def _with_pc(
    rate: CollisionRate, peaks: list[Peak], errors: Array, reach: PcRange, caveats: list[Caveat]
) -> EphPc:
    parts = np.array([peak.nc for peak in peaks])
    nc, inside = float(parts.sum()), rate.inside_at_start()
    if inside > max(_NOTABLE_SHARE * nc, NEGLIGIBLE_PC):
        text = (
            f"The objects may already overlap when the span begins (probability {inside:.1e}). "
            "Nc counts only entries, so that is added to Pc."
        )
        caveats.append(Caveat("overlap-at-start", text))
    lower, upper = pc_bounds(np.append(parts, inside))
    pc_max = float(upper[-1])
    if min(nc, 1.0) > (1.0 + 2.0 * _NOTABLE_SHARE) * pc_max:
        bound = min(nc + inside, 1.0)
        text = (
            "Pc_max takes the encounters as independent. Where one excludes another, Pc can be "
            f"as high as {bound:.2g}."
        )
        caveats.append(Caveat("encounters-dependent", text, pc_bound=bound))
    accuracy = float((parts @ errors).max() / nc) if nc else None  # Eq. 34
    error, limits = accuracy or 0.0, None
    low, high = (float(pc_bounds(np.append(each, inside))[1][-1]) for each in reach[:2])
    wider = max(pc_max - low, high - pc_max) / max(pc_max, _LEAST_PC)
    # Far in the tail a few centimetres change Nc by a large factor, to no consequence.
    in_burn = reach.worst is not None and any(each.in_burn_step[0] for each in reach.worst[:2])
    if max(wider, error) > _WARNING_ACCURACY and (high > NEGLIGIBLE_PC or in_burn):
        limits = _rounded(min(low, pc_max), -1), min(_rounded(max(high, pc_max), 1), 1.0)
        caveats.append(_range_caveat(rate.span, reach, *limits))
        error = max(error, wider)
    # With a shape, `inside` is for the sphere around it, so it cannot raise the lower bound.
    pc_min = lower[-1] if rate.shape is None else min(parts.max(initial=0.0), 1.0)
    levels = ("ok", "warning", "error")
    return EphPc(
        nc=nc,
        pc_min=float(pc_min),
        pc_max=pc_max,
        accuracy=None if accuracy is None else error,
        accuracy_level=levels[(error > _WARNING_ACCURACY) + (error > _ERROR_ACCURACY)],
        pc_range=limits,
        caveats=_each_once(caveats),
    )


def _rounded(pc: float, side: int) -> float:
    """Outwards to two digits, after a margin for the error of the method itself."""
    pc *= 1.0 + side * _METHOD_ERROR
    if pc < _LEAST_PC:
        return 0.0 if side < 0 else _LEAST_PC
    power = math.floor(math.log10(pc)) - 1
    return float(f"{side * math.ceil(side * pc / 10.0**power)}e{power}")


def _range_caveat(span: SharedSpan, reach: PcRange, low: float, high: float) -> Caveat:
    causes = []
    if reach.worst is not None:
        when = f"At {format_time(span.origin + reach.worst[2], 0)} UTC"
        for each, errors in zip(span.objects, reach.worst[:2], strict=True):
            if errors.position_m[0] > _NOTABLE_M:
                why = (
                    "in a step with a burn or a jump"
                    if errors.in_burn_step[0]
                    else "between its lines"
                )
                size = f"{errors.position_m[0]:.{int(errors.position_m[0] < 10)}f} m"
                causes.append(f"{each.name} may be {size} off, {why}")
            if errors.sigma_factors[0] > 1.0 + _NOTABLE_SHARE:
                factor = f"{errors.sigma_factors[0]:.3g}"
                causes.append(f"the σ of {each.name} may be off by a factor of {factor}")
    least = f"{low:.1e}" if low else "0"
    text = f"Interpolation leaves Pc between {least} and {high:.1e}."
    if causes:
        text += f" {when}, {', and '.join(causes)}."
    text += (
        " Ask for ephemerides with shorter steps, more digits and a full covariance on each line."
    )
    return Caveat("interpolation-error", text, pc_bound=high)
