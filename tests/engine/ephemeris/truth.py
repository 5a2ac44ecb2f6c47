"""Answers for two-body pairs that use no table, no interpolation and no adaptive search."""

import math

import numpy as np
from numba import njit
from scipy.optimize import minimize_scalar
from scipy.stats import multivariate_normal

from pcdesk.engine.orbit.elements import to_state
from pcdesk.engine.plane.projection import project
from pcdesk.engine.rate.flux import flux_field
from pcdesk.engine.rate.inputs import orbits_at_tca
from pcdesk.engine.rate.overlap import CONVERGED, SIGMA_FLOOR, peak_overlap
from pcdesk.engine.rate.sphere import field_rate

_LADDER_S = np.geomspace(1e-5, 40.0, 500)


def brute_force(conjunction, hbr_m, before_s, after_s):
    """Times and the cumulative Nc, from every second and a ladder of times about each minimum."""
    gaussians = orbits_at_tca(conjunction).gaussians
    floor_m = SIGMA_FLOOR * hbr_m

    def squared(t):
        overlap = peak_overlap(gaussians, t, floor_m)
        return overlap.squared if overlap.status == CONVERGED else 1e300

    def rate(t):
        status, _, _, mean, cov = peak_overlap(gaussians, t, floor_m)
        near = status == CONVERGED and _clearance(mean, cov, hbr_m) < 9
        return field_rate(flux_field(mean, cov, floor_m), hbr_m, 1e-3, 0.0)[0] if near else 0.0

    grid = np.linspace(-before_s, after_s, int(before_s + after_s) + 1)
    values = np.array([squared(t) for t in grid])
    times = [grid[values < 2e3]]
    for t in grid[1:-1][(values[1:-1] < values[:-2]) & (values[1:-1] <= values[2:])]:
        least = minimize_scalar(
            lambda dt, t=t: squared(t + dt), bounds=(-1, 1), options={"xatol": 1e-7}
        )
        if least.fun < 1e4:
            times.append(t + least.x + np.concatenate([-_LADDER_S, _LADDER_S]))
    times = np.unique(np.clip(np.concatenate([*times, grid[[0, -1]]]), -before_s, after_s))
    rates = np.array([rate(t) for t in times])
    masses = np.diff(times) * (rates[1:] + rates[:-1]) / 2
    return conjunction.tca + times, np.append(0.0, np.cumsum(masses))


def _clearance(mean, cov, hbr_m):
    """No more than the σ from the mean to the sphere."""
    pull = np.linalg.solve(cov[:3, :3], mean[:3])
    squared = abs(pull @ mean[:3]) + 1e-300
    return (squared - hbr_m * math.hypot(*pull)) / math.sqrt(squared)


def uncounted(result, times, cumulative):
    """The part of the brute-force Nc that lies in no listed encounter."""
    spans = np.array([(each.start, each.stop) for each in result.encounters])
    return cumulative[-1] - np.diff(np.interp(spans, times, cumulative)).sum()


def projected_box_pc(conjunction, edges_m, radius_m):
    """Projected area × density, for a box with these three edge vectors, widened by `radius_m`."""
    plane = project(conjunction)
    along = conjunction.secondary.state[3:] - conjunction.primary.state[3:]
    along /= np.linalg.norm(along)
    area = np.abs(np.cross(edges_m, np.roll(edges_m, 1, axis=0)) @ along).sum()
    perimeter = 2 * np.linalg.norm(np.cross(edges_m, along), axis=1).sum()
    area += perimeter * radius_m + math.pi * radius_m**2
    return area * multivariate_normal(plane.miss_m, plane.cov).pdf([0.0, 0.0])


def monte_carlo(conjunction, hbr_m, before_s, after_s, trials, seed=1):
    """For a slow pair: the entries into the sphere of each trial, and whether it began inside."""
    gaussians, rng = orbits_at_tca(conjunction).gaussians, np.random.default_rng(seed)
    draws = np.empty((trials, 2, 6))
    for j in range(2):
        scale = np.sqrt(np.diag(gaussians.covs[j]))
        values, vectors = np.linalg.eigh(gaussians.covs[j] / np.outer(scale, scale))
        root = scale[:, None] * vectors * np.sqrt(np.maximum(values, 0))
        draws[:, j] = gaussians.means[j] + rng.normal(size=(trials, 6)) @ root.T
    return _fly(draws, float(hbr_m), -float(before_s), float(after_s))


@njit(cache=True)
def _fly(draws, radius, start, stop):
    entries, began_inside = np.zeros(len(draws)), np.zeros(len(draws), np.bool_)
    a, b = np.empty(6), np.empty(6)
    for k in range(len(draws)):
        t, inside, n = start, True, draws[k, 0, 0]
        while True:
            to_state(draws[k, 0], t, a)
            to_state(draws[k, 1], t, b)
            distance = math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2)
            speed = math.sqrt((a[3] - b[3]) ** 2 + (a[4] - b[4]) ** 2 + (a[5] - b[5]) ** 2)
            entries[k] += distance < radius and not inside
            inside = distance < radius
            began_inside[k] |= inside and t == start
            if t == stop:
                break
            # Too short a step to reach the sphere, or else to cut more than a sliver from it.
            clearance = max(abs(distance - radius), 0.03 * radius)
            t = min(t + clearance / (speed + 2.0 * n * distance), stop)
    return entries, began_inside
