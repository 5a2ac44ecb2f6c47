"""The unscented transform from equinoctial elements at TCA to position at another time."""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.conjunction import Conjunction
from pcdesk.engine.covariance import square_root
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.elements import linearise, to_state
from pcdesk.engine.orbit.frames import both_blocks
from pcdesk.engine.rate.inputs import OrbitsAtTca, repaired_arrays

# κ = ½, as in Masson and others, gives the 13 sigma points equal weights.
_SPREAD = math.sqrt(6.5)


def element_roots(conjunction: Conjunction, objects: OrbitsAtTca) -> Array:
    """(2, 6, 6): for each object an L, with L Lᵀ the covariance of its elements in `objects`.

    The root is taken before the change to elements, where rounding in a long covariance can grow
    into a negative variance whose repair would alter the position's.
    """
    states, covs = repaired_arrays(conjunction)[:2]
    turn, roots = both_blocks(objects.rotation), np.empty((2, 6, 6))
    for state, cov, root in zip(states, covs, roots, strict=True):
        to_element_errors = np.empty((6, 6))
        linearise(turn @ state, np.empty(6), to_element_errors)
        root[:] = to_element_errors @ turn @ square_root(cov)
    return roots


@kernel
def unscented_position(elements: Array, root: Array, dt_s: float, out: Array) -> None:
    """Fill `out` (4, 3) with the position's covariance, then its mean. NaN if a point is unbound.

    `root` (6, 6) is the square root of the covariance of `elements`.
    """
    points, moved = np.empty((13, 6)), np.empty(6)
    bound = True
    for point in range(13):
        step = 0.0 if point == 12 else _SPREAD * (1 - 2 * (point % 2))
        for k in range(6):
            moved[k] = elements[k] + step * root[k, point // 2 % 6]
        bound &= to_state(moved, dt_s, points[point])
    for i in range(3):
        total = 0.0 if bound else math.nan
        for point in range(12):
            total += points[point, i] - points[12, i]
        out[3, i] = points[12, i] + total / 13.0
        for j in range(i + 1):
            total = 0.0
            for point in range(13):
                total += (points[point, i] - out[3, i]) * (points[point, j] - out[3, j])
            out[i, j] = out[j, i] = total / 13.0
