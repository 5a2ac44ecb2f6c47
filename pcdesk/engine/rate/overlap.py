"""Peak overlap: two orbits' uncertainties, linearised where they overlap most at one time.

Hall, Expected Collision Rates for Tracked Satellites (2021), solved as constrained least squares.
"""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import dot, plus, sandwich, symmetric_eigen, triple
from pcdesk.engine.orbit.elements import linearise, prograde_rotation, to_state_and_jacobian

# The status of `peak_overlap`. UNSETTLED and UNBOUND come with the last linearisation.
CONVERGED, UNSETTLED, UNBOUND = 0, 1, 2
# No σ of the relative position is taken as less than this share of the hard-body radius.
SIGMA_FLOOR = 1e-4
_SOFT_STEPS = 2
_REACH = 12.0  # in σ
_FALSE_ECCENTRICITY = 3e-4  # a smaller change bends the orbit by under a metre


class Gaussians(NamedTuple):
    """Both objects' uncertainties in equinoctial elements."""

    means: Array  # (2, 6)
    covs: Array  # (2, 6, 6)
    drags: Array  # (2, 6): the error from a density forecast that they share, or zeros


class Overlap(NamedTuple):
    """The effective relative Gaussian at one time."""

    status: int
    squared: float  # M = dᵀA⁻¹d, the squared effective Mahalanobis distance
    elements: Array  # (2, 6): the likeliest that put both objects at one point
    relative: Array  # (6,): the effective (d, v) of the secondary from the primary
    cov: Array  # (6, 6)


@kernel
def element_gaussians(states: Array, covs: Array, drags: Array) -> tuple[Gaussians, bool]:
    """From inertial states (2, 6), covariances (2, 6, 6) and drag errors (2, 6).

    The result is in the axes of `prograde_rotation(states[0], states[1])`. One covariance may be
    zero. It comes with whether both orbits are bound, and is meaningless if they are not.
    """
    gaussians = Gaussians(np.zeros((2, 6)), np.zeros((2, 6, 6)), np.zeros((2, 6)))
    rotation = prograde_rotation(states[0], states[1])
    turned, inverse, chain = np.empty(6), np.empty((6, 6)), np.empty((6, 6))
    for j in range(2):
        for i in range(6):
            block = 3 * (i // 3)
            turned[i] = 0.0
            for k in range(3):
                turned[i] += rotation[i - block, k] * states[j, block + k]
        if not linearise(turned, gaussians.means[j], inverse):
            return gaussians, False
        for i in range(6):
            for m in range(6):
                block = 3 * (m // 3)
                chain[i, m] = 0.0
                for k in range(3):
                    chain[i, m] += inverse[i, block + k] * rotation[k, m - block]
                gaussians.drags[j, i] += chain[i, m] * drags[j, m]
        sandwich(chain, covs[j], gaussians.covs[j])
    return gaussians, True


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
def peak_overlap(gaussians: Gaussians, dt_s: float, floor_m: float) -> Overlap:
    """The overlap `dt_s` after the time of `gaussians`.

    In M, A's σ are raised to `floor_m` (SIGMA_FLOOR times the radius); `cov` is not clipped.
    """
    plain = int(np.int64(0))  # a literal would have `_iterate` compiled twice
    overlap, within_reach = _iterate(gaussians, dt_s, floor_m, plain)
    if within_reach and _may_be_false(gaussians, overlap):
        other, _ = _iterate(gaussians, dt_s, floor_m, plain + _SOFT_STEPS)
        lower = other.squared < overlap.squared - 0.01
        if other.status == CONVERGED and (lower or overlap.status != CONVERGED):
            return other
    return overlap


@kernel
def _may_be_false(gaussians: Gaussians, overlap: Overlap) -> bool:
    """A first step along a very long σ leaves the orbit, and makes up for that with eccentricity.

    The iteration can then settle on a far-fetched orbit, and miss a likely one.
    """
    means, elements, change = gaussians.means, overlap.elements, 0.0
    for j in range(2):
        change = max(change, math.hypot(elements[j, 1] - means[j, 1], elements[j, 2] - means[j, 2]))
    return overlap.status != CONVERGED or change > _FALSE_ECCENTRICITY


@kernel
def _iterate(
    gaussians: Gaussians, dt_s: float, floor_m: float, soft_steps: int
) -> tuple[Overlap, bool]:
    """A soft step takes no σ as less than a tenth of the gap, so it moves along long axes only.

    Also says whether the gap between the means is within reach of the longest σ.
    """
    elements, relative, cov = np.empty((2, 6)), np.zeros(6), np.zeros((6, 6))
    work = np.empty((5, 6, 6))
    jacobians, gains, root = work[:2], work[2:4], np.empty((3, 3))
    states, targets = work[4][:2], work[4][2:4]
    for j in range(2):
        for i in range(6):
            elements[j, i] = gaussians.means[j, i]
    squared, change, share, status = math.inf, math.inf, 1.0, UNSETTLED
    within_reach = False
    position = int(np.int64(0))  # a literal 0 would have `_linearise` compiled twice
    for iteration in range(60):
        for j in range(2):
            if not to_state_and_jacobian(elements[j], dt_s, states[j], jacobians[j]):
                return Overlap(UNBOUND, squared, elements, relative, cov), within_reach
        _linearise(gaussians, elements, states, jacobians, gains, relative, cov, position)
        gap = plus(triple(states, 1, 0), -1.0, triple(states, 0, 0))
        gap_m, soft = math.sqrt(dot(gap, gap)), iteration < soft_steps
        if iteration == 0:
            within_reach = gap_m**2 < _REACH**2 * (cov[0, 0] + cov[1, 1] + cov[2, 2])
        whiten(cov, max(floor_m, 0.1 * gap_m) if soft else floor_m, root)
        latest = _solve(gaussians, root, relative, gains, targets)
        if iteration > 2 + soft_steps and abs(latest - squared) > 0.5 * change:
            share = max(0.7 * share, 0.2)  # damp an iteration that swings
        squared, change = latest, abs(latest - squared)
        # Rounding in a very long covariance can keep M from settling any closer.
        if not soft and change < (1e-5 if iteration < 8 else 1e-4) * (1.0 + 0.02 * squared):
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
    return Overlap(status, squared, elements, relative, cov), within_reach


@kernel
def _linearise(
    gaussians: Gaussians,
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
    means, covs, drags = gaussians  # numba counts a reference at each use of a field
    for i in range(6):
        if not first <= i < first + 3:
            continue
        mean = states[1, i] - states[0, i]
        for j in range(2):
            shared = offset = 0.0
            for m in range(6):
                shared += jacobians[1 - j, i, m] * drags[1 - j, m]
                offset += jacobians[j, i, m] * (means[j, m] - elements[j, m])
            mean += offset if j else -offset
            for k in range(6):
                total = -shared * drags[j, k]
                for m in range(6):
                    total += jacobians[j, i, m] * covs[j, k, m]
                gains[j, i, k] = total
        relative[i] = mean
        for m in range(i + 1):
            total = 0.0
            for k in range(6):
                total += gains[0, i, k] * jacobians[0, m, k] + gains[1, i, k] * jacobians[1, m, k]
            cov[i, m] = cov[m, i] = total


@kernel
def _solve(
    gaussians: Gaussians, root: Array, relative: Array, gains: Array, targets: Array
) -> float:
    """Fill `targets` with the elements that close the gap, Ē ± Q Gᵀ A⁻¹ d. Returns M."""
    squared = x = y = z = 0.0
    for i in range(3):
        white = root[i, 0] * relative[0] + root[i, 1] * relative[1] + root[i, 2] * relative[2]
        squared += white * white
        x, y, z = x + root[i, 0] * white, y + root[i, 1] * white, z + root[i, 2] * white
    for j in range(2):
        for k in range(6):
            shift = gains[j, 0, k] * x + gains[j, 1, k] * y + gains[j, 2, k] * z
            targets[j, k] = gaussians.means[j, k] + (1 - 2 * j) * shift
    return squared
