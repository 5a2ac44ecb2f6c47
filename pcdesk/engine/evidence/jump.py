"""The jump between two messages: how far a new orbit determination moved one object."""

import math

import numpy as np

from pcdesk.engine.arrays import Array, Triple
from pcdesk.engine.conjunction import Body
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit.constants import MU_M3_S2
from pcdesk.engine.orbit.twobody import propagate

_SAME_SIGMAS = 0.1
_ROUNDING_M, _ROUNDING_S = 0.1, 1e-3  # of a message's positions and of its TCA
_SHORT_S = 5.0  # over so short a time the series is good to a millimetre
_NEGLECTED_MPS2 = 0.02  # the most that two-body motion leaves out


def same_orbit(earlier: Body, earlier_tca: float, later: Body, later_tca: float) -> bool:
    """Whether two states agree to a tenth of σ, allowing for rounding and for a moved TCA."""
    moved_s = abs(later_tca - earlier_tca)
    if not moved_s and np.array_equal(earlier.state, later.state):
        return True
    slack = (_ROUNDING_M + 0.5 * _NEGLECTED_MPS2 * moved_s**2) ** 2 * np.eye(3)
    if moved_s:
        slack += _ROUNDING_S**2 * np.outer(earlier.state[3:], earlier.state[3:])
    cov = slack / _SAME_SIGMAS**2 + (0.0 if earlier.cov is None else earlier.cov[:3, :3])
    sigmas = jump_sigmas(Body(state=earlier.state, cov=cov), earlier_tca, later, later_tca)
    return sigmas is not None and sigmas < _SAME_SIGMAS


def jump_sigmas(
    earlier: Body, earlier_tca: float, later: Body, later_tca: float, *, straight: bool = False
) -> float | None:
    """The jump in σ of the earlier position. None without its covariance or a bound orbit.

    The later orbit is compared where it passes the earlier position, and its lateness there counts
    as along-track, so that the orbit's bend is not taken for a radial jump. With `straight`, both
    positions are taken at the earlier TCA, as a Cartesian covariance describes them.
    """
    if earlier.cov is None:
        return None
    x0, y0, z0, vx0, vy0, vz0 = earlier.state.tolist()
    x, y, z, vx, vy, vz = state = later.state.tolist()
    if not 0 < math.hypot(x, y, z) * (vx * vx + vy * vy + vz * vz) < 2 * MU_M3_S2:
        return None
    lag_s = earlier_tca - later_tca
    if not straight:
        lag_s = ((x0 - x) * vx + (y0 - y) * vy + (z0 - z) * vz) / (vx * vx + vy * vy + vz * vz)
    late_s = later_tca + lag_s - earlier_tca
    try:
        if abs(lag_s) < _SHORT_S:
            x, y, z = _shortly_after(state, lag_s)
        else:
            x, y, z = propagate(later.state, lag_s)[0][:3].tolist()
        jump = x - x0 - late_s * vx0, y - y0 - late_s * vy0, z - z0 - late_s * vz0
        squared = _squared_sigmas(earlier.cov, jump)
    except (UnusableValue, ZeroDivisionError):
        return None
    return math.sqrt(squared) if squared >= 0 else None


def _shortly_after(state: list[float], time_s: float) -> Triple:
    """The position by the f and g series. Floats are several times as fast as arrays here."""
    x, y, z, vx, vy, vz = state
    r2 = x * x + y * y + z * z
    pull = MU_M3_S2 / r2**1.5 * time_s**2
    f, g = 1 - pull / 2 * (1 - time_s * (x * vx + y * vy + z * vz) / r2), time_s * (1 - pull / 6)
    return f * x + g * vx, f * y + g * vy, f * z + g * vz


def _squared_sigmas(cov: Array, jump: Triple) -> float:
    """By the factors L D Lᵀ of the position's covariance."""
    (xx, xy, xz), (_, yy, yz), (_, _, zz) = cov[:3, :3].tolist()
    yy, yz, zz = yy - xy * xy / xx, yz - xy * xz / xx, zz - xz * xz / xx
    x, y, z = jump[0], jump[1] - xy / xx * jump[0], jump[2] - xz / xx * jump[0]
    return x * x / xx + y * y / yy + (z - yz / yy * y) ** 2 / (zz - yz * yz / yy)
