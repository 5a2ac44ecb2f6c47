"""The default estimator: every sample is made to collide, and weighed by how likely that was.

If T is the time that a pair of paths spends in contact, Pc = ∫ E[in contact at t / T] dt, however
often they meet. So draw a time t, a point x in the sphere, and nine standard normal coordinates
of z. Solve for the three others, a, that put the secondary at x. With J = ∂x/∂a, the weight is

    φ₃(a) / (|det J| · q(t) · q(x) · T).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcdesk.engine.arrays import Array
from pcdesk.engine.sampling import gaussian_in_sphere
from pcdesk.engine.sampling.dynamics import Dynamics
from pcdesk.engine.sampling.estimators.totals import MOST_POINTS, Totals
from pcdesk.engine.sampling.kepler import OrbitPairs, solve
from pcdesk.engine.sampling.rough_rate import RoughRate

# Samples whose weight will be under exp(this) of the mean are not worth propagating.
_LOG_WEIGHTLESS = -30.0
_Rows = NDArray[np.intp]


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class _Slices:
    """For each sample, the z that differ only along three directions: base + directions · a."""

    times_s: Array
    base: Array  # (n, 12), at right angles to the directions
    directions: Array  # (n, 12, 3), orthonormal

    def z(self, a: Array, rows: _Rows | slice = slice(None)) -> Array:
        return self.base[rows] + np.einsum("nki,ni->nk", self.directions[rows], a[rows])


def draw(dynamics: Dynamics, rate: RoughRate, count: int, random: np.random.Generator) -> Totals:
    radius_m = dynamics.uncertainty.radius_m
    times_s, intervals, densities, expected = _draw_times(rate, count, random)
    orbits = rate.orbits[intervals]
    slices, a = _draw_slices(orbits, times_s, radius_m, random)
    targets, a, log_volumes, log_masses = _draw_targets(orbits, slices, a, radius_m, random)
    log_scales = -np.log(densities) - rate.log_risk
    failed = np.isnan(log_masses)
    a[~(log_masses + log_scales > _LOG_WEIGHTLESS)] = np.nan
    failed |= np.isfinite(a[:, 0])  # a sample that is tried counts as failed until it collides

    a, _ = _newton(lambda z, i: orbits[i].relative(z, times_s[i]), slices, a, targets, 1e-3)
    a, log_dets = _newton(lambda z, i: dynamics.relative(z, times_s[i]), slices, a, targets, 0.05)
    rows = np.flatnonzero(np.isfinite(log_dets))
    pins = np.column_stack([times_s, targets])[rows]
    contacts = dynamics.contacts(slices.z(a, rows), rate.window, pins)
    met = (contacts.shift_m < 0.1 * radius_m + 0.05) & (contacts.dwell_s > 0.0)
    failed[rows[met]] = False

    log_weights = log_volumes + log_scales - 0.5 * np.sum(a * a, axis=1) - log_dets
    weights = np.exp(log_weights[rows[met]]) / contacts.dwell_s[met]
    return Totals(
        samples=count,
        weights=weights[weights > 0.0],
        points_m=contacts.closest_m[met][weights > 0.0][:MOST_POINTS],
        failures=int(np.sum(failed & (expected > 1e-6))),
        lost=float(expected[failed].sum()),
    )


def _draw_times(
    rate: RoughRate, count: int, random: np.random.Generator
) -> tuple[Array, _Rows, Array, Array]:
    """Times, their intervals, q(t), and the weight that the rough rate expects of each.

    Some go to the rate's tails and some anywhere in the window, in case the rate is wrong.
    """
    lengths_s = np.diff(rate.times_s)
    tails = (rate.shares / lengths_s) ** 0.2 * lengths_s
    chances = 0.95 * rate.shares + 0.04 * tails / tails.sum() + 0.01 * lengths_s / lengths_s.sum()
    rows = random.choice(len(chances), size=count, p=chances / chances.sum())
    times_s = rate.times_s[rows] + lengths_s[rows] * random.random(count)
    return times_s, rows, (chances / lengths_s)[rows], (rate.shares / chances)[rows]


def _draw_slices(
    orbits: OrbitPairs, times_s: Array, radius_m: float, random: np.random.Generator
) -> tuple[_Slices, Array]:
    """The directions are those that move the relative position. Also gives the likeliest a."""
    anchors, gradient, _, _ = orbits.overlap(times_s, radius_m)
    directions = np.linalg.qr(gradient.swapaxes(1, 2))[0]
    base = random.standard_normal((len(times_s), 12))
    base -= np.einsum("nki,ni->nk", directions, np.einsum("nki,nk->ni", directions, base))
    slices = _Slices(times_s=times_s, base=base, directions=directions)
    return slices, np.einsum("nki,nk->ni", directions, anchors)


def _draw_targets(
    orbits: OrbitPairs, slices: _Slices, a: Array, radius_m: float, random: np.random.Generator
) -> tuple[Array, Array, Array, Array]:
    """Points x drawn from each slice's own linearised density in the sphere.

    Also gives the a that should reach them, ln((2π)^(−3/2) / q(x)), and ln of the slice's mass.
    """
    for _ in range(2):
        position, gradient = orbits.relative(slices.z(a), slices.times_s)
        jacobian = gradient @ slices.directions
        centres = position - np.einsum("nij,nj->ni", jacobian, a)
        jacobian[np.isnan(centres[:, 0])] = np.eye(3)
        axes, sigmas, turns = np.linalg.svd(jacobian)
        means = np.einsum("nij,ni->nj", axes, centres)
        states = orbits.states(slices.z(a), slices.times_s)
        headings = np.einsum("nij,ni->nj", axes, states[:, 1, 3:] - states[:, 0, 3:])
        points, log_masses = gaussian_in_sphere.draw(means, sigmas, headings, radius_m, random)
        a = np.einsum("nij,ni->nj", turns, (points - means) / sigmas)
    log_masses[np.isnan(a[:, 0])] = np.nan
    log_volumes = log_masses + 0.5 * np.sum(a * a, axis=1) + np.log(sigmas).sum(axis=1)
    return np.einsum("nij,nj->ni", axes, points), a, log_volumes, log_masses


def _newton(
    relative: Callable[[Array, _Rows], tuple[Array, Array]],
    slices: _Slices,
    a: Array,
    targets: Array,
    tolerance: float,
) -> tuple[Array, Array]:
    """The a at which `relative` meets the targets, and ln |det J|. NaN where it fails.

    The last step is taken unchecked once it is under `tolerance`: its error is of second order.
    """
    a, log_dets = a.copy(), np.full(len(a), np.nan)
    rows = np.flatnonzero(np.isfinite(a[:, 0]))
    for _ in range(12):
        if not len(rows):
            break
        position, gradient = relative(slices.z(a, rows), rows)
        jacobian, error = gradient @ slices.directions[rows], position - targets[rows]
        step = solve(jacobian, error)
        a[rows] -= step
        size = np.linalg.norm(step, axis=1)
        settled = (size < tolerance) & (np.linalg.norm(error, axis=1) < 50.0)
        log_dets[rows[settled]] = np.linalg.slogdet(jacobian[settled])[1]
        rows = rows[~settled & np.isfinite(size)]
    a[np.isnan(log_dets)] = np.nan
    return a, log_dets
