"""The impact plane: both objects slid along straight lines to their true closest approach."""

import math

import numpy as np

from pcdesk.engine.arrays import Array, Triple
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import cross, dot

_NO_COV = np.zeros((6, 6))


@kernel
def _unit_normal(a: Triple, choices: tuple[Triple, Triple, Triple, Triple]) -> Triple:
    """The direction of a × b for the first b that is not along a."""
    for b in choices:
        c = cross(a, b)
        if dot(c, c) > 1e-12 * dot(a, a) * dot(b, b):
            scale = 1.0 / math.sqrt(dot(c, c))
            return c[0] * scale, c[1] * scale, c[2] * scale
    return 0.0, 0.0, 1.0


@kernel
def project_states(
    primary: Array, secondary: Array, cov_primary: Array, cov_secondary: Array
) -> ImpactPlane:
    """From two states (6,) and covariances (6, 6) or (3, 3): Ferreira and others, Eqs. 11 to 17."""
    radial = (primary[0], primary[1], primary[2])
    r = (secondary[0] - primary[0], secondary[1] - primary[1], secondary[2] - primary[2])
    v = (secondary[3] - primary[3], secondary[4] - primary[4], secondary[5] - primary[5])
    normal = cross(radial, (primary[3], primary[4], primary[5]))
    choices = (radial, normal, (1.0, 0.0, 0.0), (0.0, 1.0, 0.0))
    speed = math.sqrt(dot(v, v))
    along = (v[0] / speed, v[1] / speed, v[2] / speed) if speed > 0.0 else _unit_normal(r, choices)
    zeta = _unit_normal(along, choices)
    axes = (cross(zeta, along), zeta)
    miss, out_axes, cov = np.empty(2), np.empty((2, 3)), np.empty((2, 2))
    ours, theirs = np.empty((2, 2)), np.empty((2, 2))
    for i in range(2):
        miss[i] = dot(axes[i], r)
        for k in range(3):
            out_axes[i, k] = axes[i][k]
        for j in range(i + 1):
            first = second = 0.0
            for k in range(3):
                for m in range(3):
                    first += axes[i][k] * cov_primary[k, m] * axes[j][m]
                    second += axes[i][k] * cov_secondary[k, m] * axes[j][m]
            ours[i, j] = ours[j, i] = first
            theirs[i, j] = theirs[j, i] = second
            cov[i, j] = cov[j, i] = first + second
    shift_s = -dot(r, along) / speed if speed > 0.0 else 0.0
    distance_m = math.hypot(miss[0], miss[1])
    return ImpactPlane(miss, cov, ours, theirs, out_axes, distance_m, speed, shift_s)


def kernel_inputs(conjunction: Conjunction) -> tuple[Array, Array, Array, Array]:
    """The arguments of `project_states`, with zeros for a missing covariance."""
    primary, secondary = conjunction.primary, conjunction.secondary
    return _copy(primary.state), _copy(secondary.state), _cov(primary), _cov(secondary)


def project(conjunction: Conjunction) -> ImpactPlane:
    """The impact plane with the covariances as given. `plane_pc` has it with them repaired."""
    return project_states(*kernel_inputs(conjunction))


def _cov(body: Body) -> Array:
    return _NO_COV if body.cov is None else _copy(body.cov)


def _copy(array: Array) -> Array:
    # Any other layout, or a read-only array, would have the kernels compiled again.
    return np.array(array, dtype=np.float64, order="C")
