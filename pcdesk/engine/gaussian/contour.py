"""The inverse Laplace transform of Masson and others (Eq. 18), integrated through its saddle.

The paper expands the integrand about the saddle point, which gives no control of the error.
Here it is integrated along a hyperbola through that point. Every factor of the integrand falls
steadily in all directions from 90° to 135°; the hyperbola runs down the middle of that sector,
so one trapezoidal rule converges geometrically whatever the mean and the variances.

Lengths are in radii, on the covariance's principal axes. A variance may be 0.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Triple
from pcdesk.engine.kernel import kernel

# In units of 1/√φ″ no singularity is nearer to the saddle than √½, which limits the size.
_SIZE, _LEAN, _STEP = 1.5, math.pi / 8.0, 0.08
_ANGLES = _STEP * np.arange(80) + 1j * _LEAN
_NODES = _SIZE * (math.sin(_LEAN) + 1j * np.sinh(_ANGLES))
_WEIGHTS = _SIZE * _STEP / math.pi * np.cosh(_ANGLES)
_WEIGHTS[0] *= 0.5


@kernel
def exponent_at(mean: Triple, variance: Triple, z: float) -> Triple:
    """φ's rational part (Eq. 19), φ′ (Eq. 33) and φ″ (Eq. 27) at a real z > 0."""
    # A narrow axis's m² is taken from R² first, so that a mean at the rim is not lost in rounding.
    room, value, slope, curvature = 1.0, 0.0, -1.0 / z, 1.0 / (z * z)
    for i in range(3):
        square, spread = mean[i] * mean[i], 2.0 * variance[i] * z
        q = 1.0 / (1.0 + spread)
        if spread < 1.0:
            room -= square
            value += square * spread * q
            slope += square * spread * q * (1.0 + q)
        else:
            value -= square * q
            slope -= square * q * q
        slope -= variance[i] * q
        curvature += 2.0 * variance[i] * q * q * (2.0 * square * q + variance[i])
    return z * (room + value), room + slope, curvature


@kernel
def saddle_point(mean: Triple, variance: Triple, tolerance: float) -> float:
    """The root of φ′, to `tolerance` of 1/√φ″. It is 0 if the mass is too small for a float."""
    z = 1.0
    for _ in range(300):
        value, slope, curvature = exponent_at(mean, variance, z)
        if not value > -760.0:  # by Chernoff's bound, the mass is then too small for a float
            return 0.0
        if slope * slope < tolerance * tolerance * curvature:
            break
        # Newton's method on (1 − φ′)^(−1/2), which is concave: it never overshoots.
        pull = 1.0 - slope
        z -= 2.0 * pull * slope / (curvature * (1.0 + math.sqrt(pull)))
    return z


@kernel
def contour_mass(mean: Triple, variance: Triple) -> float:
    z = saddle_point(mean, variance, 0.01)
    if z == 0.0:
        return 0.0
    value, slope, curvature = exponent_at(mean, variance, z)
    unit = 1.0 / math.sqrt(curvature)
    q = (
        1.0 / (1.0 + 2.0 * variance[0] * z),
        1.0 / (1.0 + 2.0 * variance[1] * z),
        1.0 / (1.0 + 2.0 * variance[2] * z),
    )
    drift = slope + 1.0 / z + variance[0] * q[0] + variance[1] * q[1] + variance[2] * q[2]
    total = 0.0
    for node in range(len(_NODES)):
        step = unit * _NODES[node]
        exponent, product = drift * step, 1.0 + 0.0j
        for i in range(3):
            if variance[i] > 0.0:
                u = 2.0 * variance[i] * q[i] * step
                inverse = _reciprocal(1.0 + u)
                exponent += (mean[i] * q[i]) ** 2 * step * u * inverse
                product *= inverse
        if exponent.real < -32.0:
            break
        wave = complex(math.cos(exponent.imag), math.sin(exponent.imag))
        rest = _lower_root(product) * _reciprocal(1.0 + step * (1.0 / z))
        total += math.exp(exponent.real) * (_WEIGHTS[node] * wave * rest).real
    return math.exp(value) * (total * unit / z * math.sqrt(q[0] * q[1] * q[2]))


@kernel
def _reciprocal(w: complex) -> complex:
    scale = 1.0 / (w.real * w.real + w.imag * w.imag)
    return complex(w.real * scale, -w.imag * scale)


@kernel
def _lower_root(w: complex) -> complex:
    """The square root of a number whose angle runs from 0 down to −2π."""
    large = math.sqrt(0.5 * (math.sqrt(w.real * w.real + w.imag * w.imag) + abs(w.real)))
    small = 0.5 * abs(w.imag) / large
    real, imaginary = (large, small) if w.real >= 0.0 else (small, large)
    return complex(-real if w.imag > 0.0 else real, -imaginary)
