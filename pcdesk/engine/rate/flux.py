"""The flow of probability into a surface, at one point (Hall's Eph-Pc paper, Eqs. 24 to 28).

`flux_field` prepares a relative Gaussian once; `inward_flux` then gives the flux at any point and
normal. At x the density is exp(−(xᵀHx − 2gᵀx + M + ln det 2πA) / 2), and the velocity is normal,
with mean v* + W x and covariance C − B A⁻¹ Bᵀ. Here (d, v) is the mean relative state, and A, B
and C are its position, cross and velocity covariances.
"""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.rate.overlap import whiten


class FluxField(NamedTuple):
    precision: Array  # H = A⁻¹
    pull: Array  # g = A⁻¹ d
    shear: Array  # W = B A⁻¹
    drift: Array  # v* = v − W d
    scatter: Array  # C − B A⁻¹ Bᵀ
    squared: float  # M = dᵀA⁻¹d
    log_det: float  # ln det 2πA


@kernel
def flux_field(relative: Array, cov: Array, floor_m: float) -> FluxField:
    """From (d, v) and its (6, 6) covariance, with σ ≥ `floor_m`."""
    root, white = np.empty((3, 3)), np.empty((4, 3))  # rows of B, then d, in units of σ
    log_det = whiten(cov, floor_m, root)
    for k in range(4):
        row = cov[k + 3] if k < 3 else relative
        for i in range(3):
            white[k, i] = root[i, 0] * row[0] + root[i, 1] * row[1] + root[i, 2] * row[2]
    matrices, vectors = np.empty((3, 3, 3)), np.empty((2, 3))
    squared = white[3, 0] ** 2 + white[3, 1] ** 2 + white[3, 2] ** 2
    log_det += 3.0 * math.log(2.0 * math.pi)
    field = FluxField(
        matrices[0], vectors[0], matrices[1], vectors[1], matrices[2], squared, log_det
    )
    for i in range(3):
        pull, drift = 0.0, relative[i + 3]
        for k in range(3):
            pull += root[k, i] * white[3, k]
            drift -= white[i, k] * white[3, k]
            precision, shear, scatter = 0.0, 0.0, cov[i + 3, k + 3]
            for m in range(3):
                precision += root[m, i] * root[m, k]
                shear += white[i, m] * root[m, k]
                scatter -= white[i, m] * white[k, m]
            field.precision[i, k] = precision
            field.shear[i, k], field.scatter[i, k] = shear, scatter
        field.pull[i], field.drift[i] = pull, drift
    return field


@kernel
def inward_flux(
    field: FluxField, x: float, y: float, z: float, nx: float, ny: float, nz: float
) -> float:
    """Entries per second and square metre at the point (x, y, z), with outward unit normal n."""
    point, normal = (x, y, z), (nx, ny, nz)
    exponent = field.squared + field.log_det
    mean = variance = 0.0
    for i in range(3):
        slope, velocity, scatter = -2.0 * field.pull[i], field.drift[i], 0.0
        for k in range(3):
            slope += field.precision[i, k] * point[k]
            velocity += field.shear[i, k] * point[k]
            scatter += field.scatter[i, k] * normal[k]
        exponent += slope * point[i]
        mean -= velocity * normal[i]
        variance += scatter * normal[i]
    if mean * mean < 36.0 * variance:
        # Only inward motion counts, and its mean speed is ν = s φ(m/s) + m Φ(m/s).
        scale = math.sqrt(2.0 * variance)
        ratio = mean / scale
        from_scatter = scale * math.exp(-ratio * ratio) / math.sqrt(math.pi)
        mean = 0.5 * (from_scatter + mean * math.erfc(-ratio))
    return 0.0 if mean <= 0.0 else mean * math.exp(-0.5 * exponent)


@kernel
def drift_axes(field: FluxField) -> tuple[Array, float]:
    """(3, 3) whose rows are a basis, the last against v*; and |v*|."""
    frame = np.empty((3, 3))
    speed = math.sqrt(field.drift[0] ** 2 + field.drift[1] ** 2 + field.drift[2] ** 2)
    x, y, z = 0.0, 0.0, 1.0
    if speed > 0.0:
        x, y, z = -field.drift[0] / speed, -field.drift[1] / speed, -field.drift[2] / speed
    sign = math.copysign(1.0, z)
    a = -1.0 / (sign + z)
    frame[0, 0], frame[0, 1], frame[0, 2] = 1.0 + sign * x * x * a, sign * x * y * a, -sign * x
    frame[1, 0], frame[1, 1], frame[1, 2] = x * y * a, sign + y * y * a, -y
    frame[2, 0], frame[2, 1], frame[2, 2] = x, y, z
    return frame, speed
