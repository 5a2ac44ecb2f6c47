"""The collision rate in plain NumPy, with the 5,810-point Lebedev rule at every time.

It shares only the conversion between states and elements with the code under test.
"""

import functools

import numpy as np
from scipy.integrate import lebedev_rule
from scipy.special import ndtr

from pcdesk.engine.orbit.elements import linearise, prograde_rotation, to_state_and_jacobian
from pcdesk.engine.orbit.frames import both_blocks

_rule = functools.cache(lambda: lebedev_rule(131))


def to_element_gaussian(state, cov, elements, element_cov):
    inverse = np.empty((6, 6))
    bound = linearise(state, elements, inverse)
    element_cov[:] = inverse @ cov @ inverse.T
    return bound


def sphere_rate(relative, cov, radius_m, rule=None):
    normals, weights = rule or _rule()
    a, b, c = cov[:3, :3], cov[3:, :3], cov[3:, 3:]
    inverse = np.linalg.inv(a)
    offsets = radius_m * normals - relative[:3, None]
    exponents = np.sum(offsets * (inverse @ offsets), axis=0)
    density = np.exp(-0.5 * exponents) / np.sqrt(np.linalg.det(2 * np.pi * a))
    shear = np.linalg.solve(a, b.T).T
    mean = -np.sum(normals * (relative[3:, None] + shear @ offsets), axis=0)
    sigma = np.sqrt(np.maximum(np.sum(normals * ((c - shear @ b.T) @ normals), axis=0), 1e-60))
    ratio = mean / sigma
    speed = sigma * np.exp(-0.5 * ratio**2) / np.sqrt(2 * np.pi) + mean * ndtr(ratio)
    return radius_m**2 * weights @ (density * speed)


def element_gaussians(conjunction):
    bodies = (conjunction.primary, conjunction.secondary)
    turn = both_blocks(prograde_rotation(bodies[0].state, bodies[1].state))
    means, covs = np.empty((2, 6)), np.empty((2, 6, 6))
    for body, mean, cov in zip(bodies, means, covs, strict=True):
        assert to_element_gaussian(turn @ body.state, turn @ body.cov @ turn.T, mean, cov)
    return means, covs


def overlap(means, covs, t_s):
    """The effective relative state and covariance; None if the search leaves the bound orbits."""
    elements, states, jacobians = means, np.empty((2, 6)), np.empty((2, 6, 6))
    previous = np.inf
    for _ in range(30):
        if not all(
            to_state_and_jacobian(elements[j], t_s, states[j], jacobians[j]) for j in (0, 1)
        ):
            return None
        effective = states + np.einsum("jik,jk->ji", jacobians, means - elements)
        relative = effective[1] - effective[0]
        cov = np.sum(jacobians @ covs @ jacobians.transpose(0, 2, 1), axis=0)
        multiplier = np.linalg.solve(cov[:3, :3], relative[:3])
        squared = relative[:3] @ multiplier
        if abs(squared - previous) < 1e-6:
            break
        previous = squared
        shifts = np.einsum("jkm,jim,i->jk", covs, jacobians[:, :3], multiplier)
        elements = means + shifts * [[1.0], [-1.0]]
    return relative, cov


def rates(conjunction, radius_m, times_s):
    means, covs = element_gaussians(conjunction)
    overlaps = (overlap(means, covs, float(t)) for t in times_s)
    return np.array([0.0 if pair is None else sphere_rate(*pair, radius_m) for pair in overlaps])


def peak(conjunction):
    """Time, width and effective speed of a fast pass."""
    means, covs = element_gaussians(conjunction)
    t_s = 0.0
    for _ in range(20):
        relative, cov = overlap(means, covs, t_s)
        pull = np.linalg.solve(cov[:3, :3], relative[:3])
        drift = relative[3:] - cov[3:, :3] @ pull
        width_s = (drift @ np.linalg.solve(cov[:3, :3], drift)) ** -0.5
        step_s = -(drift @ pull) * width_s**2
        t_s += step_s
        if abs(step_s) < 0.1 * width_s:
            break
    return t_s, width_s, np.linalg.norm(drift)


def fast_pass_nc(conjunction, radius_m, count=33):
    """3D-Nc of a single peak, by the trapezoid rule on even times."""
    t_s, width_s, speed = peak(conjunction)
    times_s = t_s + np.linspace(-1.0, 1.0, count) * (6.0 * width_s + radius_m / speed)
    return np.trapezoid(rates(conjunction, radius_m, times_s), times_s)
