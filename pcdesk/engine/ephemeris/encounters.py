"""The list of encounters: the peaks of the rate, matched with the close approaches."""

from dataclasses import asdict, replace

import numpy as np

from pcdesk.engine.arrays import Array, Mask
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.ephemeris.integrate import NEGLIGIBLE_PC, Samples
from pcdesk.engine.ephemeris.peaks import Peak
from pcdesk.engine.ephemeris.result import Approach, Encounter
from pcdesk.engine.ephemeris.shared_span import DistanceScan, SharedSpan
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.probability import collision_probability

# An approach is listed for its distance alone when it is this close, with a Pc and without.
_CLOSE_M, _CLOSE_WITHOUT_PC_M = 1e3, 25e3
_LISTED_SHARE = 1e-2  # a peak with this share of Nc is listed, however small Nc is


def approach(span: SharedSpan, scan: DistanceScan, minimum: int) -> Approach:
    point = scan.minima[minimum]
    return Approach(
        tca=float(span.origin + scan.grid.times[point]),
        miss_distance_m=float(np.linalg.norm(scan.separation[point, :3])),
        relative_speed_mps=float(np.linalg.norm(scan.separation[point, 3:])),
        cut_off=bool(scan.cut_off[minimum]),
    )


def list_encounters(
    span: SharedSpan,
    scan: DistanceScan,
    samples: Samples,
    peaks: list[Peak],
    accuracies: Array,
    hbr_m: float,
    progress: Progress,
) -> tuple[Encounter, ...]:
    tcas, times = scan.grid.times[scan.minima], samples.at.times
    nearest = np.searchsorted(0.5 * (tcas[1:] + tcas[:-1]), times[[peak.top for peak in peaks]])
    close = _close_approaches(span, scan)
    least = min(NEGLIGIBLE_PC, _LISTED_SHARE * sum(peak.nc for peak in peaks))
    listed = [k for k, peak in enumerate(peaks) if peak.nc >= least or close[nearest[k]]]
    # An approach within a listed peak has no part of its own.
    for k in listed:
        close[slice(*np.searchsorted(tcas, times[[peaks[k].first, peaks[k].last]]))] = False
    close[nearest[listed]] = False
    alone = np.flatnonzero(close).tolist()
    wanted = sorted({*alone, *nearest[listed].tolist()})
    bare = {}
    for count, minimum in enumerate(wanted):
        progress.report("Assessing each encounter alone", count, len(wanted))
        bare[minimum] = _without_peak(span, scan, minimum, hbr_m)
    encounters = [bare[minimum] for minimum in alone]
    encounters += [
        _with_peak(bare[nearest[k]], peaks[k], samples, span.origin, float(accuracies[k]))
        for k in listed
    ]
    return tuple(sorted(encounters, key=lambda each: each.start))


def _close_approaches(span: SharedSpan, scan: DistanceScan) -> Mask:
    """Which minima are listed for their distance alone. The closest always is."""
    distances_m = scan.distances_m[scan.minima]
    has_pc = span.has_cov[scan.grid.windows[scan.minima]]
    close = distances_m < np.where(has_pc, _CLOSE_M, _CLOSE_WITHOUT_PC_M)
    close[np.argmin(distances_m)] = True
    return close


def _without_peak(span: SharedSpan, scan: DistanceScan, minimum: int, hbr_m: float) -> Encounter:
    near, point = approach(span, scan, minimum), scan.minima[minimum]
    arcs, t = span.arcs[scan.grid.windows[point]], scan.grid.times[point]
    primary, secondary = (span.objects[which].body_at(arcs[which], t) for which in (0, 1))
    conjunction = Conjunction(tca=near.tca, primary=primary, secondary=secondary)
    single = collision_probability(conjunction, hbr_m)
    return Encounter(
        **asdict(near),
        pc=None if primary.cov is None or secondary.cov is None else 0.0,
        pc_single=single.pc,
        single_method=single.method,
        single_caveats=single.caveats,
        start=near.tca,
        stop=near.tca,
        conjunction=conjunction,
    )


def _with_peak(
    bare: Encounter, peak: Peak, samples: Samples, origin: float, accuracy: float
) -> Encounter:
    start, top, stop = (origin + samples.at.times[[peak.first, peak.top, peak.last]]).tolist()
    return replace(
        bare,
        pc=min(peak.nc, 1.0),
        peak_time=top,
        peak_rate_per_s=float(samples.rates[peak.top]),
        start=start,
        stop=stop,
        accuracy=accuracy,
        cut_off=peak.cut_off,
        blended=peak.blended,
    )
