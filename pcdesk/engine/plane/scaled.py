"""CNES's scaled Pc: the greatest 2D Pc over Σ = kp² Σp + ks² Σs (Sánchez and others, Eq. 12)."""

import math

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.plane.disc import disc_probability

_GRID_STEPS = 6
_MOST_ROUNDS = 200  # some 30 are usual
_LOG_FACTOR_TOLERANCE = 2e-4  # Pc is flat at its peak, so this gives it to about 1e-7


@kernel
def greatest_scaled_pc(
    miss: Array,
    cov_primary: Array,
    cov_secondary: Array,
    radius: float,
    kp_range: tuple[float, float],
    ks_range: tuple[float, float],
) -> tuple[float, float, float]:
    """The scaled Pc, kp and ks. A grid in log k finds the peak, and a compass search its top."""
    p_step = (kp_range[1] / kp_range[0]) ** (1.0 / _GRID_STEPS)
    s_step = (ks_range[1] / ks_range[0]) ** (1.0 / _GRID_STEPS)
    best, best_kp, best_ks = -1.0, 1.0, 1.0
    for i in range(_GRID_STEPS + 1):
        for j in range(_GRID_STEPS + 1):
            kp = max(kp_range[1] / p_step**i, kp_range[0])
            ks = max(ks_range[1] / s_step**j, ks_range[0])
            pc = _pc(miss, cov_primary, cov_secondary, radius, kp, ks)
            if pc > best:
                best, best_kp, best_ks = pc, kp, ks
    step = math.sqrt(max(p_step, s_step))
    for _ in range(_MOST_ROUNDS):
        if step < 1.0 + _LOG_FACTOR_TOLERANCE:
            break
        before, factors = best, (1.0 / step, 1.0, step)
        for move in range(9):
            kp = min(max(best_kp * factors[move // 3], kp_range[0]), kp_range[1])
            ks = min(max(best_ks * factors[move % 3], ks_range[0]), ks_range[1])
            if kp != best_kp or ks != best_ks:
                pc = _pc(miss, cov_primary, cov_secondary, radius, kp, ks)
                if pc > best:
                    best, best_kp, best_ks = pc, kp, ks
        # A gain lengthens the step, so that the search does not creep along a ridge.
        step **= 1.2 if best > before * (1.0 + 1e-8) else 0.5
    return best, best_kp, best_ks


@kernel
def _pc(miss: Array, first: Array, second: Array, radius: float, kp: float, ks: float) -> float:
    p, s = kp * kp, ks * ks
    cxx, cyy = p * first[0, 0] + s * second[0, 0], p * first[1, 1] + s * second[1, 1]
    return disc_probability(miss[0], miss[1], cxx, p * first[0, 1] + s * second[0, 1], cyy, radius)
