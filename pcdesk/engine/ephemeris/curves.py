"""The curves of Eph-Pc, at times chosen so that a plot of days still shows each brief pass."""

from dataclasses import fields

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.ephemeris.body_shape import Shape
from pcdesk.engine.ephemeris.collision_rate import CollisionRate
from pcdesk.engine.ephemeris.columns import join, take
from pcdesk.engine.ephemeris.eph_pc import pc_bounds
from pcdesk.engine.ephemeris.integrate import Samples, sample_rate
from pcdesk.engine.ephemeris.peaks import Peak, find_peaks
from pcdesk.engine.ephemeris.result import Encounter, EphCurves, EphPc, riskiest_first
from pcdesk.engine.ephemeris.shared_span import DistanceScan, Moments, SharedSpan, scan_distance
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.kernel import kernel
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.flux import flux_field

MOST_POINTS = 24_000
# These go to the rate's own samples, an even backdrop, the closest approaches and the gaps.
_RATE_POINTS, _GRID_POINTS, _MINIMA, _GAPS = 9000, 5000, 2000, 300
_EVEN_POINTS = 600
# The highest peaks and the riskiest passes get extra points.
_FINE_PEAKS, _FINE_POINTS, _FINE_PASSES = 20, 150, 60
_OFFSETS = 1.6 ** np.arange(-4.0, 20.0)  # from TCA, in units of the miss distance over the speed


def ephemeris_curves(
    primary: Ephemeris,
    secondary: Ephemeris,
    result: EphPc,
    hbr_m: float,
    *,
    shape: Shape | None = None,
    progress: Progress | None = None,
) -> EphCurves:
    """The curves behind `result`, with at most MOST_POINTS. A NaN marks each gap in a file."""
    if result.start is None or result.stop is None:
        return EphCurves(**{each.name: np.empty(0) for each in fields(EphCurves)})
    span = SharedSpan(primary, secondary)
    scan, rate = scan_distance(span), CollisionRate(span, hbr_m, shape, progress or Progress())
    samples = sample_rate(rate, scan)
    peaks = find_peaks(rate, samples)
    rate.progress.report("Drawing the curves")
    starts, stops = span.stretches()
    gaps = _thinned(0.5 * (stops.times[:-1] + starts.times[1:]), _GAPS)
    wanted = [gaps, _backdrop_times(scan, join(starts, stops)), _rate_times(samples, peaks)]
    wanted.append(_pass_times(span, result.encounters))
    # The times are rounded as they will be shown, so that each value belongs to its time.
    times = np.unique(span.origin + np.concatenate(wanted))
    times = times[(result.start <= times) & (times <= result.stop)]
    local = np.clip(times - span.origin, span.bounds[0, 0], span.bounds[-1, 1])
    curves = EphCurves(**{each.name: np.full(len(times), np.nan) for each in fields(EphCurves)})
    curves.times[:] = times
    _fill_values(curves, rate, local, samples.reach, hbr_m)
    if result.nc is not None:
        _fill_cumulative(curves, rate, local, samples, peaks)
    return curves


def _thinned(values: Array, most: int) -> Array:
    if len(values) <= most:
        return values
    return values[np.linspace(0, len(values) - 1, most).round().astype(int)]


def _backdrop_times(scan: DistanceScan, ends: Moments) -> Array:
    times = scan.grid.times
    closest = scan.minima[np.argsort(scan.distances_m[scan.minima])[:_MINIMA]]
    even = np.linspace(times[0], times[-1], _EVEN_POINTS if len(times) < _EVEN_POINTS else 2)
    edges = _thinned(ends.times, 2 * _GAPS)
    return np.concatenate([_thinned(times, _GRID_POINTS), times[closest], even, edges])


def _pass_times(span: SharedSpan, encounters: tuple[Encounter, ...]) -> Array:
    """Ever wider steps away from each TCA, which draw the V of a fast pass at any zoom."""
    parts = [np.empty(0)]
    for each in riskiest_first(encounters)[:_FINE_PASSES]:
        offsets_s = _OFFSETS * max(each.miss_distance_m, 1.0) / max(each.relative_speed_mps, 1e-9)
        offsets_s = offsets_s[offsets_s < 200.0]
        parts.append(each.tca - span.origin + np.concatenate([-offsets_s, [0.0], offsets_s]))
    return np.concatenate(parts)


def _rate_times(samples: Samples, peaks: list[Peak]) -> Array:
    times = samples.at.times
    ranked = sorted(peaks, key=lambda peak: -peak.nc)[: _RATE_POINTS // 8]
    parts = [np.empty(0)]
    for rank, peak in enumerate(ranked):
        own = times[peak.first : peak.last + 1]
        if rank < _FINE_PEAKS:
            steps = np.linspace(0.0, len(own) - 1.0, _FINE_POINTS)
            parts.append(np.interp(steps, np.arange(len(own)), own))
        parts += [_thinned(own, _RATE_POINTS // len(ranked) - 3), times[[peak.top]]]
        # A point just outside the peak makes the line fall there, not across the quiet hours.
        parts.append(own[[0, -1]] + np.array([-0.05, 0.05]) * (own[-1] - own[0]))
    return np.concatenate(parts)


def _fill_values(
    curves: EphCurves, rate: CollisionRate, times: Array, reach: float, hbr_m: float
) -> None:
    at = rate.span.moments(times)
    distances_m = np.linalg.norm(rate.span.separation(at)[:, :3], axis=1)
    curves.distance_m[np.searchsorted(times, at.times)] = distances_m
    for batch in rate.batches(take(at, rate.span.has_cov[at.windows])):
        relative, points = rate.relative(batch), np.searchsorted(times, batch.times)
        sigmas = _mahalanobis(relative.means, relative.covs, rate.floor_m)
        curves.rate_per_s[points] = rate.rates_from(batch, relative, reach)
        curves.mahalanobis[points] = np.where(relative.settled, sigmas, np.nan)
        curves.instantaneous_pc[points] = rate.instantaneous_pc(relative, hbr_m)


def _fill_cumulative(
    curves: EphCurves, rate: CollisionRate, times: Array, samples: Samples, peaks: list[Peak]
) -> None:
    """The bounds at each time combine the peaks that are over with a part of the current one."""
    knots, cumulative = samples.at.times, np.cumsum(samples.masses) - samples.masses
    curves.cumulative[:] = np.interp(times, knots, cumulative) if len(knots) else 0.0
    firsts = [peak.first for peak in peaks]
    begun = np.searchsorted(knots[firsts], times, side="right")
    part = np.clip(curves.cumulative - np.append(0.0, cumulative[firsts])[begun], 0.0, 1.0)
    parts = np.array([rate.inside_at_start(), 0.0, *(peak.nc for peak in peaks)])
    upper = pc_bounds(parts)[1][begun]
    curves.cumulative_pc_max[:] = upper + (1 - upper) * part
    if rate.shape is not None:
        parts[0] = 0.0  # the overlap at the start is for the sphere around the shape
    curves.cumulative_pc_min[:] = np.maximum(pc_bounds(parts)[0][begun], part)


@kernel
def _mahalanobis(means: Array, covs: Array, floor_m: float) -> Array:
    sigmas = np.empty(len(means))
    for k in range(len(means)):
        sigmas[k] = np.sqrt(flux_field(means[k], covs[k], floor_m).squared)
    return sigmas
