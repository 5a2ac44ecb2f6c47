"""Instantaneous Pc by counting. Every sample of one object is paired with each of the other's."""

from unittest import mock

import numpy as np
from scipy.spatial import cKDTree

from pcdesk.engine.instant import curve
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.elements import to_state
from pcdesk.engine.rate.inputs import orbits_at_tca

_BATCHES = 10


def draw(rng, mean, cov, count):
    sigmas = np.sqrt(np.diag(cov))
    unit = rng.multivariate_normal(np.zeros(6), cov / np.outer(sigmas, sigmas), count, tol=1e-6)
    return mean + unit * sigmas


def states_at_epoch(conjunction, count, seed=0):
    """Samples (2, count, 6) that are Gaussian in position and velocity, as in the paper."""
    rng = np.random.default_rng(seed)
    bodies = (conjunction.primary, conjunction.secondary)
    return np.array([draw(rng, body.state, body.cov, count) for body in bodies])


def states_from_elements(conjunction, count, seed=0):
    """Samples (2, count, 6) that are Gaussian in equinoctial elements."""
    rng = np.random.default_rng(seed)
    states = np.empty((2, count, 6))
    means, covs, _ = orbits_at_tca(conjunction).gaussians
    for mean, cov, out in zip(means, covs, states, strict=True):
        for elements, state in zip(draw(rng, mean, cov, count), out, strict=True):
            to_state(elements, 0.0, state)
    return states


def positions(states, dt_s):
    """Two-body motion by Lagrange's f and g, which shares nothing with the engine's elements."""
    r, v = states[..., :3], states[..., 3:]
    distance = np.linalg.norm(r, axis=-1)
    a = 1.0 / (2.0 / distance - (v * v).sum(axis=-1) / MU_M3_S2)
    n = np.sqrt(MU_M3_S2 / a**3)
    cosine, sine = 1.0 - distance / a, (r * v).sum(axis=-1) / np.sqrt(MU_M3_S2 * a)
    angle = n * dt_s
    for _ in range(60):
        s, c = np.sin(angle), np.cos(angle)
        step = (angle - cosine * s + sine * (1.0 - c) - n * dt_s) / (1.0 - cosine * c + sine * s)
        angle = angle - np.clip(step, -0.5, 0.5)
        if np.abs(step).max() < 1e-11:
            break
    f = 1.0 - a / distance * (1.0 - np.cos(angle))
    g = dt_s - (angle - np.sin(angle)) / n
    return f[..., None] * r + g[..., None] * v


def overlap_share(states, dt_s, hbr_m, batches=_BATCHES):
    """The share of pairs that overlap, and its standard error from independent batches."""
    first, second = (np.array_split(cloud, batches) for cloud in positions(states, dt_s))
    shares = [
        cKDTree(a).count_neighbors(cKDTree(b), hbr_m) / (len(a) * len(b))
        for a, b in zip(first, second, strict=True)
    ]
    return np.mean(shares), np.std(shares, ddof=1) / np.sqrt(batches)


def curve_with_width(conjunction, hbr_m, width):
    """The curve with a forced width for the components. A width of 1 leaves one Gaussian."""
    with mock.patch.object(curve, "_component_widths", return_value=np.full(2, width)):
        return curve.instant_curve(conjunction, hbr_m)
