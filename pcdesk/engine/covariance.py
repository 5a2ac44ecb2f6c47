"""Covariances that are not positive semi-definite: how they are found and repaired."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import MU_M3_S2

# Rounding in a change of frame can make a variance negative by this share of its block's trace.
_ROUNDING = 1e-13


class UnusableCovariance(UnusableValue):
    """It holds a value that is not a number, or is so large that the arithmetic overflows."""


@kernel
def is_semidefinite(cov: Array, size: int) -> bool:
    """Whether the first `size` rows and columns, 3 or 6, are a covariance but for rounding."""
    return cholesky(cov, np.empty((size, size)))


@kernel
def cholesky(cov: Array, factor: Array) -> bool:
    """Fill the lower triangle of `factor` so that its square is the top left of `cov`, or fail.

    Each variance is raised by the rounding of its own block of three, so a singular covariance
    passes, whatever the units of position and velocity and whatever the frame.
    """
    for i in range(len(factor)):
        first = i - i % 3
        trace = cov[first, first] + cov[first + 1, first + 1] + cov[first + 2, first + 2]
        for j in range(i + 1):
            rest = cov[i, j]
            for k in range(j):
                rest -= factor[i, k] * factor[j, k]
            if j < i:
                factor[i, j] = rest / factor[j, j] if rest != 0.0 else 0.0
            else:
                factor[i, i] = math.sqrt(rest + _ROUNDING * trace)
        if not factor[i, i] >= 0.0:
            return False
    return True


def repair(cov: Array) -> tuple[Array, bool]:
    """A (6, 6) or (3, 3) covariance that is positive semi-definite, and whether it was changed.

    Within the position and the velocity block, a negative variance changes sign: its size shows
    how wrong the matrix is, and 0 would claim certainty. Correlations between the blocks that
    exceed 1 are then cut to 1. A sound position block therefore never changes.
    """
    if is_semidefinite(np.ascontiguousarray(cov, dtype=np.float64), len(cov)):
        return cov, False
    if not np.isfinite(cov).all():
        raise UnusableCovariance("a covariance must hold finite numbers")
    try:
        return _make_semidefinite(cov), True
    except np.linalg.LinAlgError:
        raise UnusableCovariance("a covariance is too large to repair") from None


def _make_semidefinite(cov: Array) -> Array:
    repaired = 0.5 * (cov + cov.T)
    roots = [_reflect(repaired[i : i + 3, i : i + 3]) for i in range(0, len(cov), 3)]
    if len(roots) == 2:
        position, velocity = roots
        whitened = np.linalg.pinv(velocity, 1e-8) @ cov[3:, :3] @ np.linalg.pinv(position, 1e-8).T
        left, correlations, right = np.linalg.svd(whitened)
        repaired[3:, :3] = velocity @ (left * np.minimum(correlations, 1.0)) @ right @ position.T
        repaired[:3, 3:] = repaired[3:, :3].T
    return repaired


def _reflect(block: Array) -> Array:
    """Change the sign of a block's negative variances in place. Returns its square root."""
    values, vectors = np.linalg.eigh(block)
    root = vectors * np.sqrt(np.abs(values))
    if values[0] < 0.0:
        block[:] = root @ root.T
    return root


@kernel
def add_typical_velocity(state: Array, cov: Array) -> None:
    """Give a position covariance the velocity terms it has if its along-track error is a delay."""
    r_squared = state[0] ** 2 + state[1] ** 2 + state[2] ** 2
    speed_squared = state[3] ** 2 + state[4] ** 2 + state[5] ** 2
    gain = -MU_M3_S2 / (r_squared * math.sqrt(r_squared) * speed_squared)
    for k in range(6):
        along = state[3] * cov[0, k] + state[4] * cov[1, k] + state[5] * cov[2, k]
        for i in range(3):
            cov[i + 3, k] = gain * state[i] * along
            if k < 3:
                cov[k, i + 3] = cov[i + 3, k]


def square_root(cov: Array) -> Array:
    """A lower triangle L, with L Lᵀ the covariance after `repair`."""
    factor = np.zeros(cov.shape)
    cholesky(np.array(repair(cov)[0], dtype=np.float64, order="C"), factor)
    return factor
