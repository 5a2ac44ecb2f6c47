"""A path: a trajectory as Chebyshev series, one row for each step, in order of time.

A row holds the step's middle time, half its length (negative if it was integrated backwards),
and the x, y and z series of the state and then of each variation.
"""

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.forces.collocation import TERMS

MIDDLE, HALF, HEADER = 0, 1, 2


@kernel
def evaluate(path: Array, t_s: float, out: Array) -> bool:
    """Fill `out` (6 for each column wanted). False outside the path."""
    low, high = 0, len(path) - 1
    if high < 0:
        return False
    while low < high:
        middle = (low + high) // 2
        if t_s > path[middle, MIDDLE] + abs(path[middle, HALF]):
            low = middle + 1
        else:
            high = middle
    half_s = path[low, HALF]
    if not abs(t_s - path[low, MIDDLE]) <= abs(half_s) + 1e-6:
        return False
    x = (t_s - path[low, MIDDLE]) / half_s
    for c in range(len(out) // 6):
        for i in range(3):
            first = HEADER + (3 * c + i) * TERMS
            b1 = b2 = d1 = d2 = 0.0
            for k in range(TERMS - 1, 0, -1):  # Clenshaw's recurrence and its derivative
                d1, d2 = 2.0 * b1 - d2 + 2.0 * x * d1, d1
                b1, b2 = path[low, first + k] - b2 + 2.0 * x * b1, b1
            out[6 * c + i] = path[low, first] + x * b1 - b2
            out[6 * c + 3 + i] = (b1 + x * d1 - d2) / half_s
    return True


@kernel
def _evaluate_many(path: Array, times_s: Array, out: Array) -> None:
    for i in range(len(times_s)):
        evaluate(path, times_s[i], out[i])


def columns_at(path: Array, times_s: Array) -> Array:
    """(times, columns, 6): the state and its variations. NaN outside the path."""
    count = (path.shape[1] - HEADER) // (3 * TERMS)
    out = np.full((len(times_s), 6 * count), np.nan)
    _evaluate_many(path, np.array(times_s, dtype=float), out)
    return out.reshape(len(times_s), count, 6)
