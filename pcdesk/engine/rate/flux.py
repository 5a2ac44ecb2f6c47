"""The flow of probability into a surface, at one point (Hall's Eph-Pc paper, Eqs. 24 to 28).

`fill_field` turns a relative Gaussian into a (12, 3) array once; `inward_flux` then gives the
flux at any point and normal. At x the density is exp(−(xᵀHx − 2gᵀx + M + ln det 2πA) / 2), and
the velocity is normal, with mean v* + W x and covariance C − B A⁻¹ Bᵀ. Here (d, v) is the mean
relative state, and A, B and C are its position, cross and velocity covariances.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.rate.overlap import whiten

FIELD_SHAPE = (12, 3)
PRECISION = 0  # three rows: H = A⁻¹
PULL = 3  # g = A⁻¹ d
SHEAR = 4  # three rows: W = B A⁻¹
DRIFT = 7  # v* = v − W d
SCATTER = 8  # three rows: C − B A⁻¹ Bᵀ
LEVEL = 11  # M = dᵀA⁻¹d, then ln det 2πA; the third is unused


@kernel
def fill_field(relative: Array, cov: Array, floor_m: float, field: Array) -> None:
    """Fill `field` (FIELD_SHAPE) from (d, v) and its (6, 6) covariance, with σ ≥ `floor_m`."""
    root, white = np.empty((3, 3)), np.empty((4, 3))  # rows of B, then d, in units of σ
    log_det = whiten(cov, floor_m, root)
    for k in range(4):
        row = cov[k + 3] if k < 3 else relative
        for i in range(3):
            white[k, i] = root[i, 0] * row[0] + root[i, 1] * row[1] + root[i, 2] * row[2]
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
            field[PRECISION + i, k] = precision
            field[SHEAR + i, k], field[SCATTER + i, k] = shear, scatter
        field[PULL, i], field[DRIFT, i] = pull, drift
    field[LEVEL, 0] = white[3, 0] ** 2 + white[3, 1] ** 2 + white[3, 2] ** 2
    field[LEVEL, 1] = log_det + 3.0 * math.log(2.0 * math.pi)
    field[LEVEL, 2] = 0.0


@kernel
def inward_flux(
    field: Array, x: float, y: float, z: float, nx: float, ny: float, nz: float
) -> float:
    """Entries per second and square metre at the point (x, y, z), with outward unit normal n."""
    point, normal = (x, y, z), (nx, ny, nz)
    exponent = field[LEVEL, 0] + field[LEVEL, 1]
    mean = variance = 0.0
    for i in range(3):
        slope, velocity, scatter = -2.0 * field[PULL, i], field[DRIFT, i], 0.0
        for k in range(3):
            slope += field[PRECISION + i, k] * point[k]
            velocity += field[SHEAR + i, k] * point[k]
            scatter += field[SCATTER + i, k] * normal[k]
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
def face_the_drift(field: Array, frame: Array) -> float:
    """Put a basis in the first three rows of `frame`, the last against v*. Returns |v*|."""
    speed = math.sqrt(field[DRIFT, 0] ** 2 + field[DRIFT, 1] ** 2 + field[DRIFT, 2] ** 2)
    x, y, z = 0.0, 0.0, 1.0
    if speed > 0.0:
        x, y, z = -field[DRIFT, 0] / speed, -field[DRIFT, 1] / speed, -field[DRIFT, 2] / speed
    sign = math.copysign(1.0, z)
    a = -1.0 / (sign + z)
    frame[0, 0], frame[0, 1], frame[0, 2] = 1.0 + sign * x * x * a, sign * x * y * a, -sign * x
    frame[1, 0], frame[1, 1], frame[1, 2] = x * y * a, sign + y * y * a, -y
    frame[2, 0], frame[2, 1], frame[2, 2] = x, y, z
    return speed
