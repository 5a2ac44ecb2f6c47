"""Curves over the whole span that still show the shape of each pass."""

from dataclasses import fields

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.ephemeris.flow import Flow, pair_flow
from pcdesk.engine.ephemeris.integrate import Samples, sample_rate
from pcdesk.engine.ephemeris.pair import Moments, Pair, Scan, pair_up, scan_distance
from pcdesk.engine.ephemeris.peaks import Peak, find_peaks
from pcdesk.engine.ephemeris.result import Encounter, EphCurves, EphPc, riskiest_first
from pcdesk.engine.ephemeris.risk import pc_bounds
from pcdesk.engine.ephemeris.shape import Shape
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.engine.kernel import kernel
from pcdesk.engine.progress import Progress
from pcdesk.engine.rate.flux import FIELD_SHAPE, LEVEL, fill_field
from pcdesk.engine.rate.overlap import SIGMA_FLOOR

MOST_POINTS = 24_000
# How they are shared out: the rate's own samples, an even backdrop, and the closest approaches.
_RATE_POINTS, _GRID_POINTS, _MINIMA, _GAPS = 9000, 5000, 2000, 300
_EVEN_POINTS = 600
# The highest peaks and the closest passes are drawn finely: so many, with so many points each.
_FINE_PEAKS, _FINE_POINTS, _FINE_PASSES = 20, 150, 60
_LADDER = 1.6 ** np.arange(-4.0, 20.0)  # in units of a pass's miss distance over its speed


def ephemeris_curves(
    primary: Ephemeris,
    secondary: Ephemeris,
    result: EphPc,
    hbr_m: float,
    *,
    shape: Shape | None = None,
    progress: Progress | None = None,
) -> EphCurves:
    """The curves behind `result`, of at most MOST_POINTS. A gap in a file holds a NaN."""
    if result.start is None or result.stop is None:
        return EphCurves(**{each.name: np.empty(0) for each in fields(EphCurves)})
    pair = pair_up(primary, secondary, [])
    scan, flow = scan_distance(pair), pair_flow(pair, hbr_m, shape, [], progress or Progress())
    samples = sample_rate(flow, scan)
    peaks = find_peaks(flow, samples)
    flow.progress.report("Drawing the curves")
    starts, stops = pair.stretches()
    gaps = _thinned(0.5 * (stops.times[:-1] + starts.times[1:]), _GAPS)
    wanted = [
        _backdrop_times(scan, starts.joined(stops)),
        _pass_times(pair, result.encounters),
        _rate_times(samples, peaks),
        gaps,
    ]
    # Rounded as they will be shown, so that each value belongs to its time.
    times = np.unique(pair.origin + np.concatenate(wanted))
    times = times[(result.start <= times) & (times <= result.stop)]
    local = np.clip(times - pair.origin, pair.spans[0, 0], pair.spans[-1, 1])
    rate, distance, mahalanobis, inside = _values(flow, local, samples.reach, hbr_m)
    unknown = np.full((3, len(times)), np.nan)
    nc, lower, upper = unknown if result.nc is None else _so_far(flow, samples, peaks, local)
    return EphCurves(
        times=times,
        rate_per_s=rate,
        cumulative=nc,
        cumulative_pc_min=lower,
        cumulative_pc_max=upper,
        distance_m=distance,
        mahalanobis=mahalanobis,
        instantaneous_pc=inside,
    )


def _thinned(values: Array, most: int) -> Array:
    if len(values) <= most:
        return values
    return values[np.linspace(0, len(values) - 1, most).round().astype(int)]


def _backdrop_times(scan: Scan, ends: Moments) -> Array:
    times = scan.grid.times
    closest = scan.minima[np.argsort(scan.distances_m[scan.minima])[:_MINIMA]]
    even = np.linspace(times[0], times[-1], _EVEN_POINTS if len(times) < _EVEN_POINTS else 2)
    return np.concatenate(
        [_thinned(times, _GRID_POINTS), times[closest], even, _thinned(ends.times, 2 * _GAPS)]
    )


def _pass_times(pair: Pair, encounters: tuple[Encounter, ...]) -> Array:
    """Ever wider steps away from each TCA, which draw the V of a fast pass at any zoom."""
    ranked = riskiest_first(encounters)
    parts = [np.empty(0)]
    for each in ranked[:_FINE_PASSES]:
        offsets_s = _LADDER * max(each.miss_distance_m, 1.0) / max(each.relative_speed_mps, 1e-9)
        offsets_s = offsets_s[offsets_s < 200.0]
        parts.append(each.tca - pair.origin + np.concatenate([-offsets_s, [0.0], offsets_s]))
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
        # A point just outside, so that the line falls there and not across the quiet hours.
        parts.append(own[[0, -1]] + np.array([-0.05, 0.05]) * (own[-1] - own[0]))
    return np.concatenate(parts)


def _values(flow: Flow, times: Array, reach: float, hbr_m: float) -> Array:
    """Rows of rate, distance, Mahalanobis distance and instantaneous Pc."""
    values, pair = np.full((4, len(times)), np.nan), flow.pair
    at = pair.moments(times)
    values[1, np.searchsorted(times, at.times)] = np.linalg.norm(pair.separation(at)[:, :3], axis=1)
    for batch in flow.batches(at.take(pair.has_cov[at.windows])):
        relative, columns = flow.relative(batch), np.searchsorted(times, batch.times)
        sigmas = _mahalanobis(relative.means, relative.covs, SIGMA_FLOOR * flow.radius_m)
        values[0, columns] = flow.rates_from(batch, relative, reach)
        values[2, columns] = np.where(relative.settled, sigmas, np.nan)
        values[3, columns] = flow.inside(relative, hbr_m)
    return values


def _so_far(flow: Flow, samples: Samples, peaks: list[Peak], times: Array) -> Array:
    """Rows of Nc, Pc_min and Pc_max up to each time."""
    knots, cumulative = samples.at.times, samples.cumulative
    nc = np.interp(times, knots, cumulative) if len(knots) else np.zeros(len(times))
    firsts = [peak.first for peak in peaks]
    begun = np.searchsorted(knots[firsts], times, side="right")
    part = np.clip(nc - np.append(0.0, cumulative[firsts])[begun], 0.0, 1.0)
    inside = flow.inside_at_start()
    parts = np.array([inside, 0.0, *(peak.nc for peak in peaks)])
    upper = pc_bounds(parts)[1][begun]
    parts[0] = inside if flow.shape is None else 0.0
    return np.array([nc, np.maximum(pc_bounds(parts)[0][begun], part), upper + (1 - upper) * part])


@kernel
def _mahalanobis(means: Array, covs: Array, floor_m: float) -> Array:
    sigmas, field = np.empty(len(means)), np.empty(FIELD_SHAPE)
    for k in range(len(means)):
        fill_field(means[k], covs[k], floor_m, field)
        sigmas[k] = np.sqrt(field[LEVEL, 0])
    return sigmas
