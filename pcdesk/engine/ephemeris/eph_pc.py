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
from pcdesk.engine.ephemeris.peaks import Peak, find_peaks, interpolation_errors
from pcdesk.engine.ephemeris.result import EphPc
from pcdesk.engine.ephemeris.search import UNUSABLE_STATES
from pcdesk.engine.ephemeris.shared_span import SharedSpan, scan_distance
from pcdesk.engine.ephemeris.table import AttitudeTable, Ephemeris
from pcdesk.engine.errors import require
from pcdesk.engine.independent_risks import pc_of_either
from pcdesk.engine.progress import Progress

_WARNING_ACCURACY, _ERROR_ACCURACY = 0.05, 0.20  # Sec. IV.H
_NOTABLE_SHARE = 0.01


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
        return _without_pc(coverage.no_shared_time(span), caveats)
    scan, rate = scan_distance(span), CollisionRate(span, hbr_m, shape, progress)
    samples = sample_rate(rate, scan)
    peaks = find_peaks(rate, samples)
    errors = interpolation_errors(rate, samples, peaks)
    encounters = list_encounters(span, scan, samples, peaks, errors.max(axis=1), hbr_m, progress)
    nc = sum(peak.nc for peak in peaks)
    caveats += *coverage.gap_caveats(span), *rate.caveats, *coverage.cut_off_caveats(encounters, nc)
    if not span.has_cov.any():
        result = _without_pc(coverage.no_covariance(span), caveats)
    elif nc < NEGLIGIBLE_PC and any(caveat.code == UNUSABLE_STATES.code for caveat in caveats):
        result = _without_pc(UNUSABLE_STATES, caveats)
    else:
        result = _with_pc(rate, peaks, errors, caveats)
    return replace(
        result,
        start=float(span.origin + span.bounds[0, 0]),
        stop=float(span.origin + span.bounds[-1, 1]),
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


def _with_pc(rate: CollisionRate, peaks: list[Peak], errors: Array, caveats: list[Caveat]) -> EphPc:
    parts = np.array([peak.nc for peak in peaks])
    nc, inside = float(parts.sum()), rate.inside_at_start()
    if inside > max(_NOTABLE_SHARE * nc, NEGLIGIBLE_PC):
        text = (
            f"The objects may already overlap when the span begins (probability {inside:.1e}). "
            "Nc counts only entries, so that is added to Pc."
        )
        caveats.append(Caveat("overlap-at-start", text))
    if rate.shape is not None and isinstance(rate.shape.attitude, AttitudeTable):
        caveats += (replace(caveat, doubt=False) for caveat in rate.shape.attitude.caveats)
    accuracy = float((parts @ errors).max() / nc) if nc else None  # Eq. 34
    level = _accuracy_level(accuracy, nc, caveats)
    lower, upper = pc_bounds(np.append(parts, inside))
    if min(nc, 1.0) > (1.0 + 2.0 * _NOTABLE_SHARE) * upper[-1]:
        text = (
            "Pc_max takes the encounters as independent. Where one excludes another, Pc can be "
            f"as high as {min(nc + inside, 1.0):.2g}."
        )
        caveats.append(Caveat("encounters-dependent", text))
    # With a shape, `inside` is for the sphere around it, so it cannot raise the lower bound.
    pc_min = lower[-1] if rate.shape is None else min(parts.max(initial=0.0), 1.0)
    return EphPc(
        nc=nc,
        pc_min=float(pc_min),
        pc_max=float(upper[-1]),
        accuracy=accuracy,
        accuracy_level=level,
        caveats=_each_once(caveats),
    )


def _accuracy_level(accuracy: float | None, nc: float, caveats: list[Caveat]) -> str:
    if accuracy is None or accuracy <= _WARNING_ACCURACY:
        return "ok"
    # Far in the tail a few centimetres change Nc by a large factor, to no consequence.
    if nc * (1.0 + accuracy) > NEGLIGIBLE_PC:
        text = (
            f"Interpolation leaves Pc uncertain by up to {accuracy:.0%}. Ask for ephemerides with "
            "shorter steps between their states and covariances."
        )
        caveats.append(Caveat("interpolation-error", text, doubt=accuracy > _ERROR_ACCURACY))
    return "error" if accuracy > _ERROR_ACCURACY else "warning"
