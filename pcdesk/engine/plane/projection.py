"""The impact plane: both objects slid along straight lines to their true closest approach."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Body, Conjunction
from pcdesk.engine.gaussian.series import Triple
from pcdesk.engine.impact_plane import ImpactPlane
from pcdesk.engine.kernel import kernel

# `project_into` fills a (PLANE_BLOCKS, 2, 2) array, and these are its blocks.
COV, COV_PRIMARY, COV_SECONDARY, GEOMETRY = range(4)
PLANE_BLOCKS = 4
_NO_COV = np.zeros((6, 6))


@kernel
def _cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def _dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def _unit_normal(a: Triple, choices: tuple[Triple, Triple, Triple, Triple]) -> Triple:
    """The direction of a × b for the first b that is not along a."""
    for b in choices:
        c = _cross(a, b)
        if _dot(c, c) > 1e-12 * _dot(a, a) * _dot(b, b):
            scale = 1.0 / math.sqrt(_dot(c, c))
            return c[0] * scale, c[1] * scale, c[2] * scale
    return 0.0, 0.0, 1.0


@kernel
def project_into(
    primary: Array,
    secondary: Array,
    cov_primary: Array,
    cov_secondary: Array,
    out: Array,
    out_axes: Array,
) -> None:
    """Project two states (6,) and covariances (6, 6) or (3, 3): Ferreira and others, Eqs. 11 to 17.

    out[GEOMETRY] is [[miss ξ, miss ζ], [relative speed, shift of TCA]]; out_axes is (2, 3).
    """
    radial = (primary[0], primary[1], primary[2])
    r = (secondary[0] - primary[0], secondary[1] - primary[1], secondary[2] - primary[2])
    v = (secondary[3] - primary[3], secondary[4] - primary[4], secondary[5] - primary[5])
    normal = _cross(radial, (primary[3], primary[4], primary[5]))
    choices = (radial, normal, (1.0, 0.0, 0.0), (0.0, 1.0, 0.0))
    speed = math.sqrt(_dot(v, v))
    along = (v[0] / speed, v[1] / speed, v[2] / speed) if speed > 0.0 else _unit_normal(r, choices)
    zeta = _unit_normal(along, choices)
    axes = (_cross(zeta, along), zeta)
    for i in range(2):
        out[GEOMETRY, 0, i] = _dot(axes[i], r)
        for k in range(3):
            out_axes[i, k] = axes[i][k]
        for j in range(i + 1):
            first = second = 0.0
            for k in range(3):
                for m in range(3):
                    first += axes[i][k] * cov_primary[k, m] * axes[j][m]
                    second += axes[i][k] * cov_secondary[k, m] * axes[j][m]
            out[COV_PRIMARY, i, j] = out[COV_PRIMARY, j, i] = first
            out[COV_SECONDARY, i, j] = out[COV_SECONDARY, j, i] = second
            out[COV, i, j] = out[COV, j, i] = first + second
    out[GEOMETRY, 1, 0] = speed
    out[GEOMETRY, 1, 1] = -_dot(r, along) / speed if speed > 0.0 else 0.0


def kernel_inputs(conjunction: Conjunction) -> tuple[Array, Array, Array, Array]:
    """The first four arguments of `project_into`, with zeros for a missing covariance."""
    primary, secondary = conjunction.primary, conjunction.secondary
    return _copy(primary.state), _copy(secondary.state), _cov(primary), _cov(secondary)


def unpack(blocks: Array, axes: Array) -> ImpactPlane:
    """The impact plane from the two arrays that `project_into` filled."""
    (xi, zeta), (speed, shift) = blocks[GEOMETRY].tolist()
    return ImpactPlane(
        miss_m=blocks[GEOMETRY, 0],
        cov=blocks[COV],
        cov_primary=blocks[COV_PRIMARY],
        cov_secondary=blocks[COV_SECONDARY],
        axes=axes,
        miss_distance_m=math.hypot(xi, zeta),
        relative_speed_mps=speed,
        tca_shift_s=shift,
    )


def project(conjunction: Conjunction) -> ImpactPlane:
    """The impact plane with the covariances as given. `plane_pc` has it with them repaired."""
    blocks, axes = np.empty((PLANE_BLOCKS, 2, 2)), np.empty((2, 3))
    project_into(*kernel_inputs(conjunction), blocks, axes)
    return unpack(blocks, axes)


def _cov(body: Body) -> Array:
    return _NO_COV if body.cov is None else _copy(body.cov)


def _copy(array: Array) -> Array:
    # Any other layout, or a read-only array, would have the kernels compiled again.
    return np.array(array, dtype=np.float64, order="C")
