"""When contact is likely: a rough rate over the whole window, which steers the samples.

It comes from the local two-body models. An error in it costs samples, not accuracy.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Mask
from pcdesk.engine.progress import Progress
from pcdesk.engine.sampling import gaussian_in_sphere
from pcdesk.engine.sampling.dynamics import Dynamics, FullModel, LocalModel, Window
from pcdesk.engine.sampling.kepler import OrbitPairs, solve
from pcdesk.engine.sampling.uncertainty import Uncertainty

_NEGLIGIBLE = 1e-7  # a pass with less than this share of the risk is not listed
_LOG_UNDERFLOW = -690.0
_MOST_PROBES = 40_000
_MOST_ANCHORS = 8


class Pass(NamedTuple):
    peak_s: float
    start_s: float
    stop_s: float
    share: float
    anchor: Array  # (12,) the likeliest z that collides at the peak


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class RoughRate:
    times_s: Array  # (n + 1,) from one end of the window to the other
    orbits: OrbitPairs  # n rows: the local model for each interval
    shares: Array  # (n,) of the risk, adding up to 1
    log_risk: float  # ln of a rough count of contacts
    passes: tuple[Pass, ...]  # the riskiest first
    depth: float  # the Mahalanobis distance to the likeliest states that collide

    @property
    def window(self) -> Window:
        return float(self.times_s[0]), float(self.times_s[-1])


class _Probes(NamedTuple):
    times_s: Array
    log_rates: Array  # −inf where the uncertainties do not overlap
    depths: Array
    near: Mask  # the density at the sphere is large enough for a float to hold
    to_peak_s: Array
    widths_s: Array
    anchors: Array


def rough_rate(
    dynamics: Dynamics, window: Window, trim: bool, progress: Progress
) -> RoughRate | None:
    """None if no pass has a probability that a float can hold. `trim` cuts the window to them."""
    uncertainty = dynamics.uncertainty
    local_model = dynamics.local_model(np.zeros(12), window)
    rate = _scan(local_model, uncertainty, window, progress)
    if rate is None or not (trim or isinstance(dynamics, FullModel)):
        return rate
    if trim:
        margin_s = 2.0 * uncertainty.step_s
        start_s = max(window[0], min(p.start_s for p in rate.passes) - margin_s)
        window = start_s, min(window[1], max(p.stop_s for p in rate.passes) + margin_s)
    anchored = _anchored(dynamics, local_model, rate.passes[:_MOST_ANCHORS], progress)
    return _scan(anchored, uncertainty, window, progress)


def _anchored(
    dynamics: Dynamics, nominal: LocalModel, passes: tuple[Pass, ...], progress: Progress
) -> LocalModel:
    """Linearise again about each pass's own collision: Sztamfater-García, Algorithm 1, step 7."""
    local, step_s = [], dynamics.uncertainty.step_s
    for passage in passes:
        progress.check()
        span = passage.start_s - step_s, passage.stop_s + step_s
        local.append((span, dynamics.local_model(passage.anchor, span)))

    def at(times_s: Array) -> OrbitPairs:
        orbits = nominal(times_s)
        for (start_s, stop_s), local_model in local:
            rows = (start_s <= times_s) & (times_s <= stop_s)
            better = local_model(times_s[rows])
            orbits.means[rows], orbits.roots[rows] = better.means, better.roots
        return orbits

    return at


def _scan(
    local_model: LocalModel, uncertainty: Uncertainty, window: Window, progress: Progress
) -> RoughRate | None:
    span_s, step_s = window[1] - window[0], uncertainty.step_s

    def measure(times_s: Array) -> _Probes:
        parts = []
        for chunk in np.array_split(np.clip(times_s, *window), 1 + len(times_s) // 1000):
            progress.check()
            parts.append(_measure(local_model, chunk, uncertainty.radius_m, span_s))
        return _joined(parts)

    grid = np.linspace(*window, max(math.ceil(2.0 * span_s / step_s), 16))
    parts = [measure(np.concatenate([grid, _seed_times(local_model, grid)]))]
    # A fast pass lasts milliseconds, and may be minutes from the closest approach: every probe
    # walks toward the peak that it predicts, until it is there or sees nothing worth finding.
    for turn in range(12):
        last = parts[-1]
        going = (np.abs(last.to_peak_s) > 0.1 * last.widths_s) & ((turn < 4) | last.near)
        steps_s = np.clip(last.to_peak_s[going], -step_s, step_s)
        parts.append(measure(last.times_s[going] + steps_s))
    probes = _joined(parts)
    for _ in range(60):
        split = _too_coarse(probes)
        if not split.any() or len(probes.times_s) > _MOST_PROBES:
            break
        probes = _joined([probes, measure(0.5 * (probes.times_s[:-1] + probes.times_s[1:])[split])])
    return _summarise(probes, local_model, step_s)


def _seed_times(local_model: LocalModel, grid: Array) -> Array:
    """Roughly where the distance is least between the times of `grid`, for probes to start at."""

    def closing(times_s: Array) -> tuple[Array, Array]:
        states = local_model(times_s).states(np.zeros((len(times_s), 12)), times_s)
        r, v = np.hsplit(states[:, 1] - states[:, 0], 2)
        return np.sum(r * v, axis=1), np.sum(v * v, axis=1)

    rates = closing(grid)[0]
    turning = (rates[:-1] < 0.0) & (rates[1:] >= 0.0)
    low, high = grid[:-1][turning], grid[1:][turning]
    times_s = 0.5 * (low + high)
    for _ in range(4):
        rates, speeds_squared = closing(times_s)
        times_s = np.clip(times_s - np.nan_to_num(rates / speeds_squared), low, high)
    return times_s


def _measure(local_model: LocalModel, times_s: Array, radius_m: float, span_s: float) -> _Probes:
    anchors, gradient, relative, cov = local_model(times_s).overlap(times_s, radius_m)
    axes, sigmas, _ = np.linalg.svd(gradient, full_matrices=False)
    means = np.einsum("nij,ni->nj", axes, relative[:, :3])
    spread, coupling = cov[:, :3, :3] + 0.2 * radius_m**2 * np.eye(3), cov[:, 3:, :3]
    pull = solve(spread, relative[:, :3])
    velocity = relative[:, 3:] - np.einsum("nij,nj->ni", coupling, pull)
    curvature = np.sum(velocity * solve(spread, velocity), axis=1)
    explained = sum(np.sum(row * solve(spread, row), axis=1) for row in coupling.swapaxes(0, 1))
    scatter = np.maximum(np.trace(cov[:, 3:, 3:], axis1=1, axis2=2) - explained, 0.0)
    per_dwell = np.sqrt(np.sum(velocity**2, axis=1) + scatter) / radius_m + 1.0 / span_s
    log_rates = gaussian_in_sphere.log_mass(means, sigmas, radius_m) + np.log(per_dwell)
    return _Probes(
        times_s=times_s,
        log_rates=np.where(np.isfinite(log_rates), log_rates, -np.inf),
        depths=np.nan_to_num(gaussian_in_sphere.depth(means, sigmas, radius_m), nan=np.inf),
        near=np.sum(relative[:, :3] * pull, axis=1) < -2.0 * _LOG_UNDERFLOW,
        to_peak_s=-np.sum(velocity * pull, axis=1) / curvature,
        widths_s=curvature**-0.5,
        anchors=anchors,
    )


def _joined(parts: list[_Probes]) -> _Probes:
    """The probes in order of time, without those so close that they would hide a slope."""
    probes = _Probes(*(np.concatenate(column) for column in zip(*parts, strict=True)))
    _, rows = np.unique(np.round(probes.times_s, 8), return_index=True)
    return _Probes._make(column[rows] for column in probes)


def _log_masses(probes: _Probes) -> Array:
    """Each interval counts at the rate of its higher end."""
    return np.maximum(probes.log_rates[:-1], probes.log_rates[1:]) + np.log(np.diff(probes.times_s))


def _too_coarse(probes: _Probes) -> Mask:
    rates, masses = probes.log_rates, _log_masses(probes)
    log_shares, slopes = masses - np.logaddexp.reduce(masses), np.abs(np.diff(rates))
    split = (log_shares > math.log(1e-3)) & (slopes > 0.25) | (log_shares > math.log(0.02))
    split |= (log_shares > math.log(0.01 * _NEGLIGIBLE)) & (slopes > 2.0)
    # A crest between steep slopes can hide a far higher peak.
    padded = np.concatenate([[-np.inf], rates, [-np.inf]])
    steep = np.concatenate([[False], slopes > 2.0, [False]])
    crests = (rates >= padded[:-2]) & (rates >= padded[2:]) & (steep[:-1] | steep[1:])
    crests &= probes.near
    least_s = np.maximum(1e-5 * np.fmin(probes.widths_s[:-1], probes.widths_s[1:]), 1e-7)
    return (split | crests[:-1] | crests[1:]) & (np.diff(probes.times_s) > least_s)


def _summarise(probes: _Probes, local_model: LocalModel, step_s: float) -> RoughRate | None:
    masses, times_s = _log_masses(probes), probes.times_s
    log_risk = float(np.logaddexp.reduce(masses))
    if not log_risk > _LOG_UNDERFLOW:
        return None
    shares = np.exp(masses - log_risk)
    live = np.flatnonzero(shares > 0.01 * _NEGLIGIBLE)
    gaps = np.flatnonzero(times_s[live[1:]] - times_s[live[:-1] + 1] > step_s)
    passes = []
    for rows in np.split(live, gaps + 1):
        first, last = rows[0], rows[-1] + 1
        peak = first + np.argmax(probes.log_rates[first : last + 1])
        peak_s, start_s, stop_s = times_s[[peak, first, last]].tolist()
        share = float(shares[rows].sum())
        passes.append(Pass(peak_s, start_s, stop_s, share, probes.anchors[peak]))
    return RoughRate(
        times_s=times_s,
        orbits=local_model(0.5 * (times_s[:-1] + times_s[1:])),
        shares=shares,
        log_risk=log_risk,
        passes=tuple(sorted((p for p in passes if p.share > _NEGLIGIBLE), key=lambda p: -p.share)),
        depth=float(probes.depths.min()),
    )
