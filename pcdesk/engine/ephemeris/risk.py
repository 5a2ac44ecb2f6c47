"""Eph-Pc: the risk between two ephemerides over all the time they share.

D. T. Hall, Ephemeris-Based Satellite Collision Rates and Probabilities (2025).
"""

import math
from dataclasses import replace

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.ephemeris import coverage
from pcdesk.engine.ephemeris.encounters import approach, list_encounters
from pcdesk.engine.ephemeris.flow import Flow, pair_flow
from pcdesk.engine.ephemeris.integrate import NEGLIGIBLE_PC, sample_rate
from pcdesk.engine.ephemeris.pair import pair_up, scan_distance
from pcdesk.engine.ephemeris.peaks import Peak, find_peaks, interpolation_bounds
from pcdesk.engine.ephemeris.result import EphPc
from pcdesk.engine.ephemeris.search import UNUSABLE_STATES
from pcdesk.engine.ephemeris.shape import Shape
from pcdesk.engine.ephemeris.table import AttitudeTable, Ephemeris
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.progress import Progress

WARNING_ACCURACY, ERROR_ACCURACY = 0.05, 0.20  # Sec. IV.H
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
    if not 0.0 < hbr_m < math.inf:
        raise UnusableValue(
            f"the hard-body radius must be a positive number of metres, not {hbr_m}"
        )
    progress = progress or Progress()
    progress.report("Finding close approaches")
    caveats = list(coverage.file_caveats(primary, secondary))
    pair = pair_up(primary, secondary, caveats)
    if not len(pair.spans):
        return _without_pc(coverage.no_overlap(primary, secondary, pair), caveats)
    caveats += coverage.gap_caveats(pair)
    scan, flow = scan_distance(pair), pair_flow(pair, hbr_m, shape, caveats, progress)
    samples = sample_rate(flow, scan)
    peaks = find_peaks(flow, samples)
    bounds = interpolation_bounds(flow, samples, peaks)
    encounters = list_encounters(pair, scan, samples, peaks, bounds.max(axis=1), hbr_m, progress)
    nc = sum(peak.nc for peak in peaks)
    caveats += coverage.cut_off_caveats(encounters, nc)
    if not pair.has_cov.any():
        result = _without_pc(coverage.no_covariance(primary, secondary, pair), caveats)
    elif nc < NEGLIGIBLE_PC and any(caveat.code == UNUSABLE_STATES.code for caveat in caveats):
        result = _without_pc(UNUSABLE_STATES, caveats)
    else:
        result = _with_pc(flow, peaks, bounds)
    return replace(
        result,
        start=float(pair.origin + pair.spans[0, 0]),
        stop=float(pair.origin + pair.spans[-1, 1]),
        encounters=encounters,
        closest=approach(pair, scan, int(np.argmin(scan.distances_m[scan.minima]))),
    )


def pc_bounds(parts: Array) -> tuple[Array, Array]:
    """Eq. 10, after each of the parts in turn."""
    parts = np.minimum(parts, 1.0)
    with np.errstate(divide="ignore"):
        upper = 0.0 - np.expm1(np.cumsum(np.log1p(-parts)))
    lower = np.maximum.accumulate(parts)
    return lower, np.maximum(lower, upper)


def _without_pc(reason: Caveat, caveats: list[Caveat]) -> EphPc:
    return EphPc(reason=reason.text, caveats=_each_once([reason, *caveats]))


def _each_once(caveats: list[Caveat]) -> tuple[Caveat, ...]:
    """Two segments may raise one caveat, and it is a doubt if either says so."""
    doubts = {replace(caveat, doubt=False): caveat for caveat in caveats if caveat.doubt}
    return distinct(doubts.get(caveat, caveat) for caveat in caveats)


def _with_pc(flow: Flow, peaks: list[Peak], bounds: Array) -> EphPc:
    caveats, parts = flow.caveats, np.array([peak.nc for peak in peaks])
    nc, inside = float(parts.sum()), flow.inside_at_start()
    if inside > max(_NOTABLE_SHARE * nc, NEGLIGIBLE_PC):
        text = (
            f"The objects may already overlap when the span begins (probability {inside:.1e}). "
            "Nc counts only entries, so that is added to Pc."
        )
        caveats.append(Caveat("overlap-at-start", text))
    if flow.shape is not None and isinstance(flow.shape.attitude, AttitudeTable):
        caveats += (replace(caveat, doubt=False) for caveat in flow.shape.attitude.caveats)
    accuracy = float((parts @ bounds).max() / nc) if nc else None  # Eq. 34
    level = _accuracy_level(accuracy, nc, caveats)
    lower, upper = pc_bounds(np.append(parts, inside))
    if min(nc, 1.0) > (1.0 + 2.0 * _NOTABLE_SHARE) * upper[-1]:
        text = (
            "Pc_max takes the encounters as independent. Where one excludes another, Pc can be "
            f"as high as {min(nc + inside, 1.0):.2g}."
        )
        caveats.append(Caveat("encounters-dependent", text))
    # With a shape, `inside` is that of the sphere around it: a bound from above only.
    pc_min = lower[-1] if flow.shape is None else min(parts.max(initial=0.0), 1.0)
    return EphPc(
        nc=nc,
        pc_min=float(pc_min),
        pc_max=float(upper[-1]),
        accuracy=accuracy,
        accuracy_level=level,
        caveats=_each_once(caveats),
    )


def _accuracy_level(accuracy: float | None, nc: float, caveats: list[Caveat]) -> str:
    if accuracy is None or accuracy <= WARNING_ACCURACY:
        return "ok"
    # Far in the tail a few centimetres change Nc by a large factor, to no consequence.
    if nc * (1.0 + accuracy) > NEGLIGIBLE_PC:
        text = (
            f"Interpolation leaves Pc uncertain by up to {accuracy:.0%}. Ask for ephemerides with "
            "shorter steps between their states and covariances."
        )
        caveats.append(Caveat("interpolation-error", text, doubt=accuracy > ERROR_ACCURACY))
    return "error" if accuracy > ERROR_ACCURACY else "warning"
