"""Non-negative least squares inside a kernel, where SciPy's cannot be called."""

import math

import numpy as np

from pcdesk.engine.arrays import Array, Indices
from pcdesk.engine.kernel import kernel


@kernel
def solve_nonnegative(gram: Array, target: Array, solution: Array) -> None:
    """Fill `solution` with the x ≥ 0 that minimises ½ xᵀ gram x − targetᵀ x.

    Lawson and Hanson's active-set method on the normal equations; `gram` is positive definite.
    """
    size = len(target)
    free = np.empty(size, np.int64)
    factor, trial = np.empty((size, size)), np.empty(size)
    scale, count = 0.0, int(np.int64(0))  # a literal 0 would compile the callees twice
    for j in range(size):
        solution[j], scale = 0.0, max(scale, abs(target[j]))
    for _ in range(3 * size):
        steepest, slope = -1, 1e-9 * scale
        for j in range(size):
            residual = target[j]
            for i in range(count):
                residual -= gram[j, free[i]] * solution[free[i]]
            if solution[j] == 0.0 and residual > slope:
                steepest, slope = j, residual
        if steepest < 0:
            return
        free[count] = steepest
        kept, count = count, count + 1
        while kept < count:
            _solve_free(gram, target, free, kept, count, factor, trial)
            kept, count = _step_toward(trial, free, count, solution)


@kernel
def _solve_free(
    gram: Array, target: Array, free: Indices, kept: int, count: int, factor: Array, trial: Array
) -> None:
    """Solve for the `count` free unknowns, extending the Cholesky factor from row `kept`."""
    for i in range(kept, count):
        for j in range(i + 1):
            total = gram[free[i], free[j]]
            for k in range(j):
                total -= factor[i, k] * factor[j, k]
            factor[i, j] = math.sqrt(total) if i == j else total / factor[j, j]
    for i in range(count):
        total = target[free[i]]
        for k in range(i):
            total -= factor[i, k] * trial[k]
        trial[i] = total / factor[i, i]
    for i in range(count - 1, -1, -1):
        trial[i] /= factor[i, i]
        for k in range(i):
            trial[k] -= factor[i, k] * trial[i]


@kernel
def _step_toward(trial: Array, free: Indices, count: int, solution: Array) -> tuple[int, int]:
    """Move toward `trial` until an unknown reaches 0, and drop that one from `free`.

    Returns how many rows of the factor still hold, and how many unknowns are free.
    """
    fraction, blocking = 1.0, count
    for i in range(count):
        now = solution[free[i]]
        if trial[i] < 0.0 and now / (now - trial[i]) < fraction:
            fraction, blocking = now / (now - trial[i]), i
    for i in range(count):
        now = solution[free[i]]
        solution[free[i]] = max(now + fraction * (trial[i] - now), 1e-300)
    if blocking == count:
        return count, count
    solution[free[blocking]] = 0.0
    for i in range(blocking, count - 1):
        free[i] = free[i + 1]
    return 0 if blocking == count - 1 else blocking, count - 1
