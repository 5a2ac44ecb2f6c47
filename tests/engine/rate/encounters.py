"""Random conjunctions of every kind, and a two-body Monte Carlo to judge them by."""

import numpy as np

from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.elements import prograde_rotation, to_state_and_jacobian
from pcdesk.engine.orbit.frames import both_blocks, rotate_covariance, rtn_axes
from pcdesk.engine.orbit.twobody import propagate
from tests.engine.rate.oracle import element_gaussians, to_element_gaussian

# Radius of the meeting point, and the primary's speed there over that of a circular orbit.
ORBITS = {
    "low": (7.0e6, 1.0),
    "geo": (42.164e6, 1.0),
    "perigee": (7.0e6, 1.31),
    "apogee": (4e7, 0.55),
}


def codes(result):
    return [caveat.code for caveat in result.caveats]


def doubts(result):
    return [caveat.code for caveat in result.caveats if caveat.doubt]


def natural_covariance(state, sigma_m, age_s):
    """An orbit determination good to `sigma_m`, carried forward by `age_s` to `state`."""
    earlier, _ = propagate(state, -age_s)
    rate = np.linalg.norm(earlier[3:]) / np.linalg.norm(earlier[:3])
    sigmas = sigma_m * np.array([1.0, 3.0, 1.5, rate, rate, 1.5 * rate])
    _, transition = propagate(earlier, age_s)
    cov = transition @ rotate_covariance(rtn_axes(earlier).T, np.diag(sigmas**2)) @ transition.T
    return 0.5 * (cov + cov.T)


def near_collision(rng, *, orbit, speed_mps, sigma_m, age_s, coplanar=False, offset=1.0):
    """Two orbits that collide, each then moved by a draw of `offset` times its uncertainty.

    The result is stated at the closest approach of the moved orbits.
    """
    radius_m, factor = ORBITS[orbit]
    up, forward, normal = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    speed = factor * np.sqrt(MU_M3_S2 / radius_m)
    angle = 2.0 * np.arcsin(min(speed_mps / (2.0 * speed), 1.0))
    climb = min(1.0, 0.1 / angle) * (1.0 if coplanar else rng.uniform(-0.7, 0.7))
    aside = climb * up + np.sqrt(1.0 - climb**2) * normal
    faster = 1.0 + rng.uniform(-1.0, 1.0) * min(0.5 * angle, 0.04)
    headings = (forward, faster * (np.cos(angle) * forward + np.sin(angle) * aside))
    states = [np.concatenate([radius_m * up, speed * heading]) for heading in headings]
    turn = both_blocks(prograde_rotation(*states))
    means, covs = np.empty((2, 6)), np.empty((2, 6, 6))
    for state, share, mean, cov in zip(states, (rng.uniform(0.05, 1), 1), means, covs, strict=True):
        inertial = natural_covariance(state, share * sigma_m, age_s * rng.uniform(0.3, 1.0))
        assert to_element_gaussian(turn @ state, turn @ inertial @ turn.T, mean, cov)
        mean += offset * _root(cov) @ rng.normal(size=6)
    t_s, states, jacobians = 0.0, np.empty((2, 6)), np.empty((2, 6, 6))
    for _ in range(30):
        for j in range(2):
            assert to_state_and_jacobian(means[j], t_s, states[j], jacobians[j])
        d, v = np.split(states[1] - states[0], 2)
        t_s -= float(np.clip(d @ v / (v @ v), -100.0, 100.0))
    primary, secondary = (
        Body(state=turn.T @ state, cov=turn.T @ jacobian @ cov @ jacobian.T @ turn)
        for state, jacobian, cov in zip(states, jacobians, covs, strict=True)
    )
    return Conjunction(tca=0.0, primary=primary, secondary=secondary)


def random_encounter(rng):
    """A conjunction and a radius: any orbit, from cm/s to head-on, σ from under R to 100s of km."""
    conjunction = near_collision(
        rng,
        orbit=rng.choice(["low", "low", "low", "geo", "perigee", "apogee"]),
        speed_mps=10 ** rng.uniform(-1.5, 4.2),
        sigma_m=10 ** rng.uniform(-0.5, 2.0),
        age_s=10 ** rng.uniform(3.0, 5.7),
        coplanar=rng.random() < 0.15,
        offset=rng.uniform(0.3, 2.0),
    )
    return conjunction, float(rng.uniform(2.0, 25.0))


def monte_carlo_nc(conjunction, radius_m, times_s, count, rng):
    """Mean entries into the sphere, with each sample's path straight between `times_s`."""
    samples = [
        mean + rng.normal(size=(count, 6)) @ _root(cov).T
        for mean, cov in zip(*element_gaussians(conjunction), strict=True)
    ]
    entries, before = 0, None
    for t_s in times_s:
        now = _positions(samples[1], t_s) - _positions(samples[0], t_s)
        if before is not None:
            step = now - before
            share = np.clip(-np.sum(before * step, axis=0) / np.sum(step * step, axis=0), 0.0, 1.0)
            nearest = np.linalg.norm(before + share * step, axis=0)
            entries += np.sum((nearest < radius_m) & (np.linalg.norm(before, axis=0) >= radius_m))
        before = now
    return entries / count


def _root(cov):
    """The symmetric root, so that a seed's case does not hang on the signs of eigenvectors."""
    scale = np.sqrt(np.diag(cov))
    values, vectors = np.linalg.eigh(cov / np.outer(scale, scale))
    return scale[:, None] * vectors * np.sqrt(np.maximum(values, 0.0)) @ vectors.T


def _positions(elements, t_s):
    """(3, count), through the classical elements."""
    n, k, h, p, q, longitude = elements.T
    e, periapsis, node = np.hypot(k, h), np.arctan2(h, k), np.arctan2(p, q)
    inclination = 2.0 * np.arctan(np.hypot(p, q))
    anomaly = mean = longitude + n * t_s - periapsis
    for _ in range(8 if e.max() > 0.02 else 2):
        anomaly = anomaly - (anomaly - e * np.sin(anomaly) - mean) / (1.0 - e * np.cos(anomaly))
    in_plane = np.cos(anomaly) - e + 1j * np.sqrt(1.0 - e * e) * np.sin(anomaly)
    from_node = np.cbrt(MU_M3_S2 / n**2) * in_plane * np.exp(1j * (periapsis - node))
    flat = (from_node.real + 1j * from_node.imag * np.cos(inclination)) * np.exp(1j * node)
    return np.array([flat.real, flat.imag, from_node.imag * np.sin(inclination)])
