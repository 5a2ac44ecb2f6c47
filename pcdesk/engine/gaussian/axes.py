"""A mean and a covariance on the principal axes, without losing the narrow axis to rounding.

In plain arithmetic the least variance is known only to 1e-16 of the greatest, which spoils the
probability once the axes are 1,000 to 1. Long ellipses therefore get sums in twice the precision.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array, Triple
from pcdesk.engine.kernel import kernel
from pcdesk.engine.matrices import symmetric_eigen

LONG = 1e-3  # the ratio of variances under which the precision is doubled
# A variance further below 0 than this share of the greatest is not rounding.
ROUNDING = 1e-13


@kernel
def _exact_dot(a: Triple, b: Triple) -> float:
    """a·b as if in twice the precision: Dekker's product and Knuth's sum."""
    total = lost = 0.0
    for i in range(3):
        product = a[i] * b[i]
        a_split, b_split = 134217729.0 * a[i], 134217729.0 * b[i]
        a_high, b_high = a_split - (a_split - a[i]), b_split - (b_split - b[i])
        a_low, b_low = a[i] - a_high, b[i] - b_high
        lost += ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low
        before, total = total, total + product
        taken = total - before
        lost += (before - (total - taken)) + (product - taken)
    return total + lost


@kernel
def ellipse_axes(x: float, y: float, cxx: float, cxy: float, cyy: float) -> tuple[Triple, Triple]:
    """Means and variances on the major and minor axes, then a 0. A variance may be negative."""
    if cyy > cxx:
        x, y, cxx, cyy = y, x, cyy, cxx
    if cxy == 0.0:
        return (x, y, 0.0), (cxx, cyy, 0.0)
    half = 0.5 * (cxx - cyy)
    lead = half + math.sqrt(half * half + cxy * cxy)
    tangent = cxy / lead
    cosine = 1.0 / math.sqrt(1.0 + tangent * tangent)
    major, minor, across = cxx + tangent * cxy, cyy - tangent * cxy, y - tangent * x
    if minor < LONG * cyy:
        minor = _exact_dot((cxx, cxy, 0.0), (cyy, -cxy, 0.0)) / major
        across = _exact_dot((y, x, y), (cxx, -cxy, -minor)) / lead
    return ((x + tangent * y) * cosine, across * cosine, 0.0), (major, minor, 0.0)


@kernel
def ellipsoid_axes(mean: Array, cov: Array) -> tuple[Triple, Triple]:
    """Means and variances on the axes of `cov`, greatest first. A variance may be negative."""
    values, vectors = np.empty(3), np.empty((3, 3))
    symmetric_eigen(cov, values, vectors)
    along = _turned(vectors, (mean[0], mean[1], mean[2]))
    if values[0] < LONG * values[2]:
        # On these axes the covariance is nearly diagonal, and a second pass loses nothing.
        graded = np.empty((3, 3))
        for j in range(3):
            column = _turned(vectors, _turned(cov, (vectors[0, j], vectors[1, j], vectors[2, j])))
            for i in range(j, 3):
                graded[i, j] = graded[j, i] = column[i]
        symmetric_eigen(graded, values, vectors)
        along = _turned(vectors, along)
    return (along[2], along[1], along[0]), (values[2], values[1], values[0])


@kernel
def _turned(matrix: Array, vector: Triple) -> Triple:
    """matrixᵀ vector."""
    return (
        _exact_dot((matrix[0, 0], matrix[1, 0], matrix[2, 0]), vector),
        _exact_dot((matrix[0, 1], matrix[1, 1], matrix[2, 1]), vector),
        _exact_dot((matrix[0, 2], matrix[1, 2], matrix[2, 2]), vector),
    )
