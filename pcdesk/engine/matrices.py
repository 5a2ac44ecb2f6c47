"""Small dense matrices inside kernels, where a call to BLAS costs more than the work."""

import numpy as np

from pcdesk.engine.arrays import Array, Matrix3, Triple
from pcdesk.engine.kernel import kernel


@kernel
def multiply(a: Array, b: Array, out: Array) -> None:
    """out = a b."""
    for i in range(a.shape[0]):
        for j in range(b.shape[1]):
            total = 0.0
            for k in range(a.shape[1]):
                total += a[i, k] * b[k, j]
            out[i, j] = total


@kernel
def sandwich(a: Array, cov: Array, out: Array) -> None:
    """out = a cov aᵀ, exactly symmetric. `out` must not be `cov`."""
    rows, inner = a.shape
    row = np.empty(inner)
    for i in range(rows):
        for k in range(inner):
            total = 0.0
            for m in range(inner):
                total += a[i, m] * cov[m, k]
            row[k] = total
        for j in range(i + 1):
            total = 0.0
            for k in range(inner):
                total += row[k] * a[j, k]
            out[i, j] = total
            out[j, i] = total


@kernel
def invert(a: Array, out: Array) -> bool:
    """out = a⁻¹ by Gauss-Jordan with partial pivoting. False if `a` is singular."""
    size = a.shape[0]
    work = np.empty((size, size))
    for i in range(size):
        for j in range(size):
            work[i, j] = a[i, j]
            out[i, j] = 1.0 if i == j else 0.0
    for column in range(size):
        pivot = column
        for i in range(column + 1, size):
            if abs(work[i, column]) > abs(work[pivot, column]):
                pivot = i
        if not abs(work[pivot, column]) > 0.0:
            return False
        scale = 1.0 / work[pivot, column]
        for j in range(size):
            top, right = work[pivot, j] * scale, out[pivot, j] * scale
            work[pivot, j], out[pivot, j] = work[column, j], out[column, j]
            work[column, j], out[column, j] = top, right
        for i in range(size):
            if i != column:
                factor = work[i, column]
                for j in range(size):
                    work[i, j] -= factor * work[column, j]
                    out[i, j] -= factor * out[column, j]
    return True


@kernel
def symmetric_eigen(a: Array, values: Array, vectors: Array) -> None:
    """Rising eigenvalues, and eigenvectors in columns, by cyclic Jacobi rotations.

    Jacobi keeps the small eigenvalues of a badly scaled covariance to their own precision.
    """
    size = a.shape[0]
    work = np.empty((size, size))
    for i in range(size):
        for j in range(size):
            work[i, j] = a[i, j]
            vectors[i, j] = 1.0 if i == j else 0.0
    for _ in range(40):
        settled = True
        for p in range(size - 1):
            for q in range(p + 1, size):
                if work[p, q] ** 2 > 1e-32 * abs(work[p, p] * work[q, q]):
                    settled = False
                    _jacobi_rotation(work, vectors, p, q)
        if settled:
            break
    for i in range(size):
        values[i] = work[i, i]
    for i in range(size - 1):
        for j in range(i + 1, size):
            if values[j] < values[i]:
                values[i], values[j] = values[j], values[i]
                for k in range(size):
                    vectors[k, i], vectors[k, j] = vectors[k, j], vectors[k, i]


@kernel
def _jacobi_rotation(work: Array, vectors: Array, p: int, q: int) -> None:
    off = work[p, q]
    ratio = (work[q, q] - work[p, p]) / (2.0 * off)
    tangent = (1.0 if ratio >= 0.0 else -1.0) / (abs(ratio) + np.sqrt(1.0 + ratio * ratio))
    cosine = 1.0 / np.sqrt(1.0 + tangent * tangent)
    sine = tangent * cosine
    work[p, p] -= tangent * off
    work[q, q] += tangent * off
    work[p, q] = work[q, p] = 0.0
    for k in range(work.shape[0]):
        if k != p and k != q:
            left, right = work[k, p], work[k, q]
            work[k, p] = work[p, k] = cosine * left - sine * right
            work[k, q] = work[q, k] = sine * left + cosine * right
        left, right = vectors[k, p], vectors[k, q]
        vectors[k, p] = cosine * left - sine * right
        vectors[k, q] = sine * left + cosine * right


@kernel
def dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def times(matrix: Matrix3, vector: Triple) -> Triple:
    return dot(matrix[0], vector), dot(matrix[1], vector), dot(matrix[2], vector)


@kernel
def quadratic(a: Triple, matrix: Matrix3, b: Triple) -> float:
    total = 0.0
    for i in range(3):
        for k in range(3):
            total += a[i] * matrix[i][k] * b[k]
    return total


@kernel
def plus(a: Triple, factor: float, b: Triple) -> Triple:
    """a + factor b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@kernel
def less_outer(matrix: Matrix3, v: Triple) -> Matrix3:
    """matrix − v vᵀ."""
    return plus(matrix[0], -v[0], v), plus(matrix[1], -v[1], v), plus(matrix[2], -v[2], v)


@kernel
def triple(a: Array, row: int, column: int) -> Triple:
    """Three elements of a row, from `column` on."""
    return a[row, column], a[row, column + 1], a[row, column + 2]


@kernel
def cross(a: Triple, b: Triple) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
