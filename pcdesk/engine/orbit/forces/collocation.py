"""Gauss-Legendre collocation for r″ = a(t) on one step, scaled to the times 0 to 1.

Each matrix has a row for each node, and takes the accelerations there to its columns.
"""

import numpy as np
from numpy.polynomial import chebyshev, legendre

from pcdesk.engine.arrays import Array

NODES = 32  # the forces are evaluated at all of them at once, in the processor's vector lanes
TERMS = NODES + 2

_ROOTS, _WEIGHTS = legendre.leggauss(NODES)
TIMES = 0.5 * (_ROOTS + 1.0)
WEIGHTS = 0.5 * _WEIGHTS


def _integral(times: int) -> Array:
    series = np.linalg.inv(chebyshev.chebvander(_ROOTS, NODES - 1))
    return chebyshev.chebint(series, m=times, lbnd=-1.0, scl=0.5)


TO_VELOCITY: Array = np.ascontiguousarray(chebyshev.chebval(_ROOTS, _integral(1)), dtype=float)
TO_POSITION: Array = np.ascontiguousarray(chebyshev.chebval(_ROOTS, _integral(2)), dtype=float)
TO_SERIES = np.ascontiguousarray(_integral(2).T)  # Chebyshev coefficients of the position
