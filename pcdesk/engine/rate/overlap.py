"""Peak overlap: two orbits' uncertainties, linearised where they overlap most at one time.

Hall, Expected Collision Rates for Tracked Satellites (2021), solved as constrained least squares.

Kernels take the two objects as one (2, 8, 6) array, `gaussians`. For object j, `[j, :6]` is the
covariance of its equinoctial elements, `[j, MEAN]` their mean, and `[j, DRAG]` the part of their
error that comes from a density forecast shared with the other object (zero to leave it out).
`prepare` in inputs.py makes this array from a Conjunction, and `fill_gaussians` from plain arrays.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import sandwich, symmetric_eigen
from pcdesk.engine.orbit.elements import linearise, prograde_rotation, to_state_and_jacobian

MEAN, DRAG = 6, 7
# The status of `peak_overlap`. UNSETTLED and UNBOUND leave the last linearisation in the outputs.
CONVERGED, UNSETTLED, UNBOUND = 0, 1, 2
# No σ of the relative position is taken as less than this share of the hard-body radius.
SIGMA_FLOOR = 1e-4


@kernel
def fill_gaussians(states: Array, covs: Array, drags: Array, gaussians: Array) -> bool:
    """Fill `gaussians` from inertial states (2, 6), covariances (2, 6, 6) and drag errors (2, 6).

    The result is in the axes of `prograde_rotation(states[0], states[1])`. One covariance may be
    zero. False if an orbit is not bound.
    """
    rotation = prograde_rotation(states[0], states[1])
    turned, inverse, chain = np.empty(6), np.empty((6, 6)), np.empty((6, 6))
    for j in range(2):
        for i in range(6):
            block = 3 * (i // 3)
            turned[i] = 0.0
            for k in range(3):
                turned[i] += rotation[i - block, k] * states[j, block + k]
        if not linearise(turned, gaussians[j, MEAN], inverse):
            return False
        for i in range(6):
            gaussians[j, DRAG, i] = 0.0
            for m in range(6):
                block = 3 * (m // 3)
                chain[i, m] = 0.0
                for k in range(3):
                    chain[i, m] += inverse[i, block + k] * rotation[k, m - block]
                gaussians[j, DRAG, i] += chain[i, m] * drags[j, m]
        sandwich(chain, covs[j], gaussians[j])
    return True


@kernel
def whiten(cov: Array, floor_m: float, root: Array) -> float:
    """Fill `root` (3, 3) so that rootᵀ root = A⁻¹, and return ln det A.

    A is the top left 3×3 block of `cov`, with its eigenvalues raised to `floor_m`² at least.
    """
    a = 1.0 / math.sqrt(max(cov[0, 0], 0.0))
    below, corner = cov[1, 0] * a, cov[2, 0] * a
    b = 1.0 / math.sqrt(max(cov[1, 1] - below * below, 0.0))
    side = (cov[2, 1] - corner * below) * b
    c = 1.0 / math.sqrt(max(cov[2, 2] - corner * corner - side * side, 0.0))
    ba, cb, ca = -below * a * b, -side * b * c, (side * below * b - corner) * a * c
    if (a * a + b * b + c * c + ba * ba + cb * cb + ca * ca) * floor_m * floor_m < 1.0:
        root[0, 0], root[0, 1], root[0, 2] = a, 0.0, 0.0
        root[1, 0], root[1, 1], root[1, 2] = ba, b, 0.0
        root[2, 0], root[2, 1], root[2, 2] = ca, cb, c
        return -2.0 * math.log(a * b * c)
    values, vectors = np.empty(3), np.empty((3, 3))
    symmetric_eigen(cov[:3], values, vectors)
    log_det = 0.0
    for i in range(3):
        variance = max(values[i], floor_m * floor_m)
        log_det += math.log(variance)
        for k in range(3):
            root[i, k] = vectors[k, i] / math.sqrt(variance)
    return log_det


@kernel
def peak_overlap(
    gaussians: Array, dt_s: float, floor_m: float, elements: Array, relative: Array, cov: Array
) -> tuple[float, int]:
    """The effective relative Gaussian, `dt_s` after the time of `gaussians`. Returns (M, status).

    Fills `elements` (2, 6) with the likeliest elements that put both objects at one point,
    `relative` (6,) with the effective (d, v) of the secondary from the primary, and `cov` (6, 6)
    with its covariance. M = dᵀA⁻¹d is the squared effective Mahalanobis distance, with A's σ
    raised to `floor_m` (SIGMA_FLOOR times the radius); `cov` itself is not clipped.
    """
    work = np.empty((5, 6, 6))
    jacobians, gains, root = work[:2], work[2:4], np.empty((3, 3))
    states, targets = work[4][:2], work[4][2:4]
    for j in range(2):
        for i in range(6):
            elements[j, i] = gaussians[j, MEAN, i]
    squared, change, share, status = math.inf, math.inf, 1.0, UNSETTLED
    position = int(np.int64(0))  # a literal 0 would have `_linearise` compiled twice
    for iteration in range(60):
        for j in range(2):
            if not to_state_and_jacobian(elements[j], dt_s, states[j], jacobians[j]):
                return squared, UNBOUND
        _linearise(gaussians, elements, states, jacobians, gains, relative, cov, position)
        whiten(cov, floor_m, root)
        latest = _solve(gaussians, root, relative, gains, targets)
        if iteration > 2 and abs(latest - squared) > 0.5 * change:
            share = max(0.7 * share, 0.2)  # damp an iteration that swings
        squared, change = latest, abs(latest - squared)
        # Rounding in a very long covariance can keep M from settling any closer.
        if change < (1e-5 if iteration < 8 else 1e-4) * (1.0 + 0.02 * squared):
            status, share = CONVERGED, 1.0
        for j in range(2):
            if not (targets[j, 0] > 0.0 and targets[j, 1] ** 2 + targets[j, 2] ** 2 < 1.0):
                status = UNBOUND
        last = status != UNSETTLED or iteration == 59
        if last:
            _linearise(gaussians, elements, states, jacobians, gains, relative, cov, position + 3)
        for j in range(0 if status == UNBOUND else 2):
            for i in range(6):
                elements[j, i] += share * (targets[j, i] - elements[j, i])
        if last:
            break
    return squared, status


@kernel
def _linearise(
    gaussians: Array,
    elements: Array,
    states: Array,
    jacobians: Array,
    gains: Array,
    relative: Array,
    cov: Array,
    first: int,
) -> None:
    """Three rows from `first` on (position, or else velocity) of the effective relative Gaussian.

    The mean is u₂ − u₁ with u = x + J (Ē − E), and the covariance Σ J Q Jᵀ less the shared drag
    error (Casali and others, 2018). `gains[j]` is the covariance of object j's state, less the
    other's, with object j's elements.
    """
    for i in range(6):
        if not first <= i < first + 3:
            continue
        mean = states[1, i] - states[0, i]
        for j in range(2):
            shared = offset = 0.0
            for m in range(6):
                shared += jacobians[1 - j, i, m] * gaussians[1 - j, DRAG, m]
                offset += jacobians[j, i, m] * (gaussians[j, MEAN, m] - elements[j, m])
            mean += offset if j else -offset
            for k in range(6):
                total = -shared * gaussians[j, DRAG, k]
                for m in range(6):
                    total += jacobians[j, i, m] * gaussians[j, k, m]
                gains[j, i, k] = total
        relative[i] = mean
        for m in range(i + 1):
            total = 0.0
            for k in range(6):
                total += gains[0, i, k] * jacobians[0, m, k] + gains[1, i, k] * jacobians[1, m, k]
            cov[i, m] = cov[m, i] = total


@kernel
def _solve(gaussians: Array, root: Array, relative: Array, gains: Array, targets: Array) -> float:
    """Fill `targets` with the elements that close the gap, Ē ± Q Gᵀ A⁻¹ d. Returns M."""
    squared = x = y = z = 0.0
    for i in range(3):
        white = root[i, 0] * relative[0] + root[i, 1] * relative[1] + root[i, 2] * relative[2]
        squared += white * white
        x, y, z = x + root[i, 0] * white, y + root[i, 1] * white, z + root[i, 2] * white
    for j in range(2):
        for k in range(6):
            shift = gains[j, 0, k] * x + gains[j, 1, k] * y + gains[j, 2, k] * z
            targets[j, k] = gaussians[j, MEAN, k] + (1 - 2 * j) * shift
    return squared
