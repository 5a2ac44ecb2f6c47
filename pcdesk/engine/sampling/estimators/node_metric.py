"""The node metric of Sztamfater-García and others (2023), for two-body orbits."""

import numpy as np
from numpy.linalg import norm

from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.sampling.kepler import states_of


def node_metric(elements: Array) -> tuple[Array, Array]:
    """ξ = (Γ, Δ) (n, 2) of pairs of orbits (n, 2, 6), at the node nearer to the primary.

    Also gives both states (n, 2, 6) when the primary is at that node.
    """
    dts_s = np.zeros((len(elements), 2))
    states = states_of(elements, dts_s)
    momenta = np.cross(states[..., :3], states[..., 3:])
    node = np.cross(momenta[:, 0], momenta[:, 1])  # Eq. 2
    node *= (np.sign(_dot(node, states[:, 0, :3])) / norm(node, axis=-1))[:, None]
    for _ in range(4):
        position = states[:, 0, :3]
        rate = norm(momenta[:, 0], axis=-1) / _dot(position, position)
        dts_s -= (_angle(node, position, momenta[:, 0]) / rate)[:, None]
        states = states_of(elements, dts_s)
    outward = states[..., :3] / norm(states[..., :3], axis=-1)[..., None]
    eccentricities = np.cross(states[..., 3:], momenta) / MU_M3_S2 - outward
    radii = _dot(momenta, momenta) / (1.0 + _dot(eccentricities, node[:, None]))
    gamma = 1.0 - radii[:, 1] / radii[:, 0]  # Eq. 3
    delta = _angle(node, states[:, 1, :3], momenta[:, 1])  # Eq. 4
    return np.column_stack([gamma, delta]), states


def _angle(start: Array, end: Array, axis: Array) -> Array:
    return np.arctan2(_dot(np.cross(start, end), axis) / norm(axis, axis=-1), _dot(start, end))


def _dot(a: Array, b: Array) -> Array:
    return np.sum(a * b, axis=-1)
