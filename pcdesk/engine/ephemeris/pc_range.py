"""How low and how high Nc could be, given the errors of the interpolated states and covariances.

Each pass is put on its own impact plane, where the miss is moved by its error and the covariance
is stretched by its own. That also finds a risk in a pass whose rate came out as nil.
"""

from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Mask
from pcdesk.engine.ephemeris.collision_rate import FARTHEST_SIGMAS, CollisionRate
from pcdesk.engine.ephemeris.columns import join, take
from pcdesk.engine.ephemeris.integrate import Samples
from pcdesk.engine.ephemeris.interpolation.interpolator import Errors
from pcdesk.engine.ephemeris.interpolation.misfit import lengths
from pcdesk.engine.ephemeris.peaks import Peak, even_nodes
from pcdesk.engine.ephemeris.shared_span import DistanceScan, Moments, SharedSpan
from pcdesk.engine.plane.disc import pc2d

_SHORT_PEAK_S, _NODES_OF_LONG_PEAK = 5.0, 8
_ROUNDS, _LONGEST_MOVE_S = 3, 100.0
_UNNOTICED = 0.01  # an error that cannot change a pass's Pc by this share is not followed up
_MOST_FACTOR = 30.0
_ANGLES_RAD = np.linspace(0.0, 2.0 * np.pi, 12, endpoint=False)
_TINY = 1e-300


class PcRange(NamedTuple):
    lows: Array  # each peak's part of Nc at the least
    highs: Array  # the parts of Nc at the most: one for each close approach
    # The errors of the two objects, and the time from the span's origin, where they matter most.
    worst: tuple[Errors, Errors, float] | None


class _Planes(NamedTuple):
    """Passes on their impact planes, in the axes of their covariances, the narrow one first."""

    misses_m: Array  # (n, 2)
    variances_m2: Array  # (n, 2)
    speeds_mps: Array
    # How many σ the objects are short of the plane or beyond it, and how many σ a metre makes.
    ahead_sigmas: Array
    sigmas_per_m: Array
    waits_s: Array  # the time until they reach the plane


def pc_range(
    rate: CollisionRate,
    scan: DistanceScan,
    samples: Samples,
    peaks: list[Peak],
    disagreements: Array,
    offset_m: float = 0.0,
) -> PcRange:
    """`disagreements` (peaks, 2) are Hall's errors, and `offset_m` adds to that of the miss."""
    span, times = rate.span, samples.at.times
    counts = [
        1 if times[peak.last] - times[peak.first] < _SHORT_PEAK_S else _NODES_OF_LONG_PEAK
        for peak in peaks
    ]
    owners = np.repeat(np.arange(len(peaks)), counts)
    nodes = [even_nodes(samples, peak, count) for peak, count in zip(peaks, counts, strict=True)]
    at = join(*nodes, _nearest_moments(rate, scan))
    errors = [span.objects[k].errors_at(span.arcs[at.windows, k], at.times) for k in (0, 1)]
    least, nominal, most, nearness = _extremes(rate, at, errors[0], errors[1], offset_m)

    # A peak's part changes as its planes' Pcs do. The plane's own Pc serves where there is no peak.
    parts, of_peaks = np.array([peak.nc for peak in peaks]), slice(0, len(owners))
    shares = (parts / np.maximum(counts, 1))[owners]
    base = np.maximum(nominal[of_peaks], _TINY)
    lows = shares * least[of_peaks] / base * np.maximum(1.0 - disagreements[owners, 0], 0.0)
    highs = shares * np.maximum(most[of_peaks] / base, 1.0) * (1.0 + disagreements[owners, 1])
    gains = np.concatenate([highs - shares, ((most - nominal) * nearness)[len(owners) :]])
    tcas = scan.grid.times[scan.minima]
    approaches = np.searchsorted(0.5 * (tcas[1:] + tcas[:-1]), at.times)
    own, of_planes = np.zeros(len(tcas)), np.zeros(len(tcas))
    np.add.at(own, approaches[of_peaks], shares)
    np.maximum.at(of_planes, approaches[len(owners) :], gains[len(owners) :])
    raised = np.maximum(np.bincount(approaches[of_peaks], highs, len(tcas)), own + of_planes)
    gains[of_peaks] += shares - lows
    worst = None
    if gains.any():
        row = np.argmax(gains, keepdims=True)
        worst = take(errors[0], row), take(errors[1], row), float(at.times[row[0]])
    return PcRange(np.bincount(owners, lows, len(peaks)).astype(float), raised, worst)


def _nearest_moments(rate: CollisionRate, scan: DistanceScan) -> Moments:
    """Where the objects are fewest σ apart, near each close approach and each burn."""
    span = rate.span
    in_burn = np.logical_or(*(span.objects[k].in_burn_step[span.arcs[:, k]] for k in (0, 1)))
    ends = np.flatnonzero(in_burn).repeat(2)
    at = join(take(scan.grid, scan.minima), Moments(ends, span.bounds[in_burn].ravel()))
    at = take(at, span.has_cov[at.windows])
    for _ in range(_ROUNDS):
        waits_s = _planes(rate, at)[0].waits_s
        if not (np.abs(waits_s) > 1e-3).any():
            break
        at = _moved(span, at, np.clip(waits_s, -_LONGEST_MOVE_S, _LONGEST_MOVE_S))
    return at


def _moved(span: SharedSpan, at: Moments, by_s: Array) -> Moments:
    """A moment that would leave the time with covariances stops at the end of its own window."""
    times = at.times + by_s
    windows = np.maximum(np.searchsorted(span.bounds[:, 0], times, side="right") - 1, 0)
    lost = ~span.has_cov[windows] | (times > span.bounds[windows, 1])
    windows[lost] = at.windows[lost]
    return Moments(windows, np.clip(times, *span.bounds[windows].T))


def _planes(rate: CollisionRate, at: Moments) -> tuple[_Planes, Mask]:
    """The relative Gaussians projected along v* = v − B A⁻¹ d, and which of them are usable."""
    relative = rate.relative(at)
    means, covs = relative.means, relative.covs
    usable = np.isfinite(means.sum(axis=1) + covs.sum(axis=(1, 2)))
    means[~usable], covs[~usable] = 0.0, np.eye(6)
    values, vectors = np.linalg.eigh(covs[:, :3, :3])
    values = np.maximum(values, np.maximum(rate.floor_m**2, 1e-15 * values[:, 2:]))
    spread, inverse = ((vectors * values[:, None] ** p) @ vectors.swapaxes(1, 2) for p in (1, -1))
    pull = np.einsum("nij,nj->ni", inverse, means[:, :3])
    drift = means[:, 3:] - np.einsum("nij,nj->ni", covs[:, 3:, :3], pull)
    drift[lengths(drift) == 0.0, 0] = 1e-12
    axes = np.linalg.svd(drift[:, None, :])[2][:, 1:]
    variances, turn = np.linalg.eigh(axes @ spread @ axes.swapaxes(1, 2))
    misses = np.einsum("nji,njk,nk->ni", turn, axes, means[:, :3])
    gradient = np.einsum("nij,nj->ni", inverse, drift)
    sigmas_per_s = np.sqrt(np.abs(np.einsum("ni,ni->n", gradient, drift)))
    ahead = -np.einsum("ni,ni->n", pull, drift) / sigmas_per_s
    planes = _Planes(
        misses_m=misses,
        variances_m2=np.maximum(variances, rate.floor_m**2),
        speeds_mps=lengths(drift),
        ahead_sigmas=np.abs(ahead),
        sigmas_per_m=lengths(gradient) / sigmas_per_s,
        waits_s=ahead / sigmas_per_s,
    )
    return planes, usable


def _extremes(
    rate: CollisionRate, at: Moments, ours: Errors, theirs: Errors, offset_m: float
) -> tuple[Array, Array, Array, Array]:
    """Each plane's least, own and greatest Pc, and from 0 to 1 whether the objects get to it.

    The three Pcs are all the same tiny number where the errors cannot matter.
    """
    planes, usable = _planes(rate, at)
    radius_m, narrow_m2 = rate.radius_m, planes.variances_m2[:, 0]
    shifts_m = ours.position_m + theirs.position_m + offset_m
    lost = (ours.rounding_m2 + theirs.rounding_m2) / narrow_m2
    by_digits = np.maximum(1.0 - lost, _MOST_FACTOR**-2) ** -0.5
    factors = np.maximum(ours.sigma_factors, theirs.sigma_factors).clip(1.0) * by_digits
    # The flow into the sphere goes with the relative speed, which matters in a slow pass.
    flows = np.minimum(
        1.0 + (ours.velocity_mps + theirs.velocity_mps) / planes.speeds_mps, _MOST_FACTOR
    )
    sigmas = np.sqrt((planes.misses_m**2 / planes.variances_m2).sum(axis=1))
    effect = (sigmas + 3.0) * (shifts_m / np.sqrt(narrow_m2) + (sigmas + 1.0) * (factors - 1.0))
    clear = (sigmas - (shifts_m + radius_m) / np.sqrt(narrow_m2)) / factors
    rows = np.flatnonzero(usable & (effect + flows - 1.0 > _UNNOTICED) & (clear < FARTHEST_SIGMAS))
    least, nominal, most = np.full((3, len(shifts_m)), _TINY)
    if len(rows):
        found = _disc_extremes(take(planes, rows), shifts_m[rows], factors[rows], radius_m)
        least[rows], nominal[rows], most[rows] = found * flows[rows] ** np.array([[-1], [0], [1]])
    short = np.maximum(planes.ahead_sigmas - (shifts_m + radius_m) * planes.sigmas_per_m, 0.0)
    return least, nominal, most, np.exp(-0.5 * (short / factors) ** 2)


def _disc_extremes(planes: _Planes, shifts_m: Array, factors: Array, radius_m: float) -> Array:
    """(3, n): the least, the own and the greatest Pc over moved misses and stretched ellipses."""
    misses, variances = planes.misses_m, planes.variances_m2
    circle = np.column_stack([np.cos(_ANGLES_RAD), np.sin(_ANGLES_RAD)])
    moved = [misses + shifts_m[:, None] * direction for direction in circle]
    for blur_m2 in (0.0, radius_m**2 / 4, radius_m**2 * 4):
        nearer = _nearest_miss(misses, variances + blur_m2, shifts_m)
        moved += [nearer, 2.0 * misses - nearer]
    tried = np.stack([misses, *moved], axis=1)
    covs = variances[:, :, None] * np.eye(2)
    pcs = np.asarray(pc2d(tried, covs[:, None], radius_m))
    least, own, most = pcs.min(axis=1), pcs[:, 0], pcs.max(axis=1)
    rows = np.flatnonzero(factors > 1.0 + 1e-6)
    if len(rows):
        # A miss so far out that every Pc is 0 is stretched from the nearest point of its circle.
        nearest = np.where(most[rows] > 0.0, pcs[rows].argmax(axis=1), 1 + len(circle))
        for columns in (pcs[rows].argmin(axis=1), nearest):
            stretched = _stretched_pcs(
                tried[rows, columns], variances[rows], factors[rows], radius_m
            )
            least[rows] = np.minimum(least[rows], stretched.min(axis=1))
            most[rows] = np.maximum(most[rows], stretched.max(axis=1))
    return np.array([least, own, most])


def _nearest_miss(misses: Array, variances: Array, shifts_m: Array) -> Array:
    """The point within `shifts_m` of each miss that is fewest σ from the origin."""
    low, high = np.full((2, len(misses), 1), [[[-40.0]], [[40.0]]])
    for _ in range(30):
        middle = 0.5 * (low + high)
        moves = misses / (1.0 + np.exp(middle) * variances)
        too_far = (lengths(moves) > shifts_m)[:, None]
        low, high = np.where(too_far, middle, low), np.where(too_far, high, middle)
    return misses - moves


def _stretched_pcs(misses: Array, variances: Array, factors: Array, radius_m: float) -> Array:
    """(n, k): Pcs with σ changed by up to `factors`, towards the miss and across it apart."""
    sigmas_m = np.sqrt(variances)
    whitened = misses / sigmas_m + [1e-12, 0.0]
    distances = lengths(whitened)
    towards = whitened / distances[:, None]
    along, across = towards * sigmas_m, towards[:, ::-1] * [-1.0, 1.0] * sigmas_m
    best = np.clip(distances, 1.0 / factors, factors)
    stretches = np.column_stack([factors[:, None] ** np.linspace(-1.0, 1.0, 9), best])
    long, wide = (np.einsum("ni,nj->nij", axis, axis)[:, None] for axis in (along, across))
    covs = [
        stretches[:, :, None, None] ** 2 * long + factors[:, None, None, None] ** power * wide
        for power in (-2, 2)
    ]
    return np.asarray(pc2d(misses[:, None], np.concatenate(covs, axis=1), radius_m))
