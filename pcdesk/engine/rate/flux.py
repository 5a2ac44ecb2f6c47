"""The flow of probability into a surface, at one point (Hall's Eph-Pc paper, Eqs. 24 to 28).

`flux_field` prepares a relative Gaussian once; `inward_flux` then gives the flux at any point and
normal. At x the density is exp(−(xᵀHx − 2gᵀx + M + ln det 2πA) / 2), and the velocity is normal,
with mean v* + W x and covariance C − B A⁻¹ Bᵀ. Here (d, v) is the mean relative state, and A, B
and C are its position, cross and velocity covariances.
"""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array, Matrix3, Triple
from pcdesk.engine.kernel import inlined_kernel, kernel
from pcdesk.engine.matrices import dot, less_outer, plus, times, triple
from pcdesk.engine.rate.overlap import whiten


class FluxField(NamedTuple):
    """It holds tuples, because numba counts a reference to an array at each use, which is slow."""

    precision: Matrix3  # H = A⁻¹
    pull: Triple  # g = A⁻¹ d
    shear: Matrix3  # W = B A⁻¹
    drift: Triple  # v* = v − W d
    scatter: Matrix3  # C − B A⁻¹ Bᵀ
    squared: float  # M = dᵀA⁻¹d
    log_det: float  # ln det 2πA


@kernel
def flux_field(relative: Array, cov: Array, floor_m: float) -> FluxField:
    """From (d, v) and its (6, 6) covariance, with σ ≥ `floor_m`."""
    root = np.empty((3, 3))
    log_det = whiten(cov, floor_m, root) + 3.0 * math.log(2.0 * math.pi)
    x, y, z = rows = triple(root, 0, 0), triple(root, 1, 0), triple(root, 2, 0)
    columns = (x[0], y[0], z[0]), (x[1], y[1], z[1]), (x[2], y[2], z[2])
    # These are d and the rows of B, in units of σ.
    d = times(rows, (relative[0], relative[1], relative[2]))
    b = _each_times(rows, (triple(cov, 3, 0), triple(cov, 4, 0), triple(cov, 5, 0)))
    drift = relative[3], relative[4], relative[5]
    scatter = triple(cov, 3, 3), triple(cov, 4, 3), triple(cov, 5, 3)
    for k in range(3):
        column = b[0][k], b[1][k], b[2][k]
        drift, scatter = plus(drift, -d[k], column), less_outer(scatter, column)
    precision, shear = _each_times(columns, columns), _each_times(columns, b)
    return FluxField(precision, times(columns, d), shear, drift, scatter, dot(d, d), log_det)


@kernel
def _each_times(matrix: Matrix3, vectors: Matrix3) -> Matrix3:
    return times(matrix, vectors[0]), times(matrix, vectors[1]), times(matrix, vectors[2])


@inlined_kernel
def inward_flux(
    field: FluxField, x: float, y: float, z: float, nx: float, ny: float, nz: float
) -> float:
    """Entries per second and square metre at the point (x, y, z), with outward unit normal n."""
    point, normal = (x, y, z), (nx, ny, nz)
    slope = plus(times(field.precision, point), -2.0, field.pull)
    exponent = field.squared + field.log_det + dot(slope, point)
    mean = -dot(plus(field.drift, 1.0, times(field.shear, point)), normal)
    variance = dot(times(field.scatter, normal), normal)
    if mean * mean < 36.0 * variance:
        # Only inward motion counts, and its mean speed is ν = s φ(m/s) + m Φ(m/s).
        scale = math.sqrt(2.0 * variance)
        ratio = mean / scale
        from_scatter = scale * math.exp(-ratio * ratio) / math.sqrt(math.pi)
        mean = 0.5 * (from_scatter + mean * math.erfc(-ratio))
    return 0.0 if mean <= 0.0 else mean * math.exp(-0.5 * exponent)


@kernel
def drift_axes(field: FluxField) -> tuple[Matrix3, float]:
    """A basis whose last axis lies against v*, and |v*|."""
    speed = math.sqrt(dot(field.drift, field.drift))
    x, y, z = 0.0, 0.0, 1.0
    if speed > 0.0:
        x, y, z = -field.drift[0] / speed, -field.drift[1] / speed, -field.drift[2] / speed
    sign = math.copysign(1.0, z)
    a = -1.0 / (sign + z)
    first = 1.0 + sign * x * x * a, sign * x * y * a, -sign * x
    return (first, (x * y * a, sign + y * y * a, -y), (x, y, z)), speed
