"""Many pairs of two-body orbits at once, as functions of z: 12 independent standard normals."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.elements import linearise, to_state, to_state_and_jacobian
from pcdesk.engine.rate.overlap import CONVERGED, UNBOUND, Gaussians, peak_overlap

# The overlap takes no σ as under this share of the radius, since any point in the sphere will do.
_OVERLAP_FLOOR = 0.05


@dataclass(frozen=True, slots=True, eq=False)
class OrbitPairs:
    """Rows of models in which each object's equinoctial elements are mean + root z.

    One row serves any number of samples. Results are NaN where an orbit is not bound.
    """

    epochs_s: Array  # (n, 2)
    means: Array  # (n, 2, 6)
    roots: Array  # (n, 2, 6, 6)

    def __getitem__(self, rows: Any) -> "OrbitPairs":
        return OrbitPairs(self.epochs_s[rows], self.means[rows], self.roots[rows])

    def elements(self, z: Array) -> Array:
        """(n, 2, 6) from z (n, 12), in C order, since any other would compile the kernels again."""
        errors = np.einsum("njik,njk->nji", self.roots, z.reshape(-1, 2, 6))
        return np.add(self.means, errors, order="C")

    def states(self, z: Array, times_s: Array) -> Array:
        return states_of(self.elements(z), times_s[:, None] - self.epochs_s)

    def relative(self, z: Array, times_s: Array) -> tuple[Array, Array]:
        """The secondary's position from the primary (n, 3), and its gradient in z (n, 3, 12)."""
        return self._relative_at(self.elements(z), times_s)

    def _relative_at(self, elements: Array, times_s: Array) -> tuple[Array, Array]:
        states, jacobians = states_and_jacobians(elements, times_s[:, None] - self.epochs_s)
        return relative_position(states, jacobians @ self.roots)

    def overlap(self, times_s: Array, radius_m: float) -> tuple[Array, Array, Array, Array]:
        """Where the two uncertainties overlap most at each time. Both epochs must be equal.

        Gives z (n, 12), the position's gradient there (n, 3, 12), and the effective relative
        state (n, 6) and covariance (n, 6, 6). The state is NaN where there is no such place.
        """
        means, covs = np.array(self.means), self.roots @ self.roots.swapaxes(2, 3)
        dts_s, floor_m = times_s - self.epochs_s[:, 0], _OVERLAP_FLOOR * radius_m
        elements, relative, cov, status = _overlaps(means, covs, dts_s, floor_m)
        residual, gradient = self._relative_at(elements, times_s)
        usable = (status != UNBOUND) & np.isfinite(residual[:, 0] + cov.sum(axis=(1, 2)))
        gradient[~usable], cov[~usable] = np.eye(3, 12), np.eye(6)
        spread = cov[:, :3, :3] + floor_m**2 * np.eye(3)
        # An iteration that did not settle still serves if it brought the objects together.
        usable &= (status == CONVERGED) | (np.sum(residual * solve(spread, residual), axis=1) < 9.0)
        relative[~usable] = np.nan
        z = -np.einsum("nik,ni->nk", gradient, solve(spread, relative[:, :3]))
        return z, gradient, relative, cov


def relative_position(states: Array, gradients: Array) -> tuple[Array, Array]:
    """Relative position and its gradient, from both states (n, 2, 6) and theirs (n, 2, 6, 6)."""
    both = np.concatenate([-gradients[:, 0, :3], gradients[:, 1, :3]], axis=2)
    return states[:, 1, :3] - states[:, 0, :3], both


def solve(matrices: Array, vectors: Array) -> Array:
    """Solve systems (n, k, k) and (n, k). A singular one gives NaN, and spares the others."""
    out = np.full(vectors.shape, np.nan)
    good = np.abs(np.linalg.det(matrices)) > 0.0
    out[good] = np.linalg.solve(matrices[good], vectors[good, :, None])[..., 0]
    return out


@kernel
def states_of(elements: Array, dts_s: Array) -> Array:
    """States (n, 2, 6) from elements (n, 2, 6) and the times (n, 2) since their epochs."""
    states = np.empty(elements.shape)
    for (i, j), dt_s in np.ndenumerate(dts_s):
        if not to_state(elements[i, j], dt_s, states[i, j]):
            states[i, j].fill(np.nan)
    return states


@kernel
def states_and_jacobians(elements: Array, dts_s: Array) -> tuple[Array, Array]:
    """As `states_of`, with ∂state/∂elements (n, 2, 6, 6)."""
    states, jacobians = np.empty(elements.shape), np.zeros((len(elements), 2, 6, 6))
    for (i, j), dt_s in np.ndenumerate(dts_s):
        if not to_state_and_jacobian(elements[i, j], dt_s, states[i, j], jacobians[i, j]):
            states[i, j].fill(np.nan)
    return states, jacobians


@kernel
def elements_and_jacobians(states: Array) -> tuple[Array, Array]:
    """Elements (n, 2, 6) and ∂elements/∂state (n, 2, 6, 6)."""
    elements, jacobians = np.empty(states.shape), np.zeros((len(states), 2, 6, 6))
    for i, j in np.ndindex((len(states), 2)):
        if not linearise(states[i, j], elements[i, j], jacobians[i, j]):
            elements[i, j].fill(np.nan)
    return elements, jacobians


@kernel
def _overlaps(
    means: Array, covs: Array, dts_s: Array, floor_m: float
) -> tuple[Array, Array, Array, Array]:
    count, drags = len(dts_s), np.zeros((2, 6))
    elements, status = np.empty((count, 2, 6)), np.empty(count)
    relative, cov = np.zeros((count, 6)), np.zeros((count, 6, 6))
    for i in range(count):
        overlap = peak_overlap(Gaussians(means[i], covs[i], drags), dts_s[i], floor_m)
        status[i] = overlap.status
        for k in range(6):
            elements[i, 0, k], elements[i, 1, k] = overlap.elements[0, k], overlap.elements[1, k]
            relative[i, k] = overlap.relative[k]
            for m in range(6):
                cov[i, k, m] = overlap.cov[k, m]
    return elements, relative, cov, status
