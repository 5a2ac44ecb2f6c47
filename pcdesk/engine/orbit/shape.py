"""An orbit's perigee, apogee, eccentricity, inclination and period, as an operator sees them."""

import math
from dataclasses import dataclass

from pcdesk.engine.arrays import Array
from pcdesk.engine.orbit.constants import EARTH_RADIUS_M, MU_M3_S2

NEAR_EARTH_PERIOD_S = 225 * 60.0  # screening services call a longer orbit deep space


@dataclass(frozen=True, slots=True, kw_only=True)
class OrbitShape:
    """Osculating values. Heights are over the equator's radius. An open orbit's apogee is inf."""

    perigee_m: float
    apogee_m: float
    eccentricity: float
    inclination_rad: float
    period_s: float


def orbital_period_s(state: Array) -> float:
    """The orbital period; infinite if the orbit is not bound."""
    r = math.sqrt(state[0] ** 2 + state[1] ** 2 + state[2] ** 2)
    inverse_a = 2.0 / r - (state[3] ** 2 + state[4] ** 2 + state[5] ** 2) / MU_M3_S2
    return 2.0 * math.pi / math.sqrt(MU_M3_S2 * inverse_a**3) if inverse_a > 0.0 else math.inf


def orbit_shape(state: Array) -> OrbitShape:
    x, y, z, vx, vy, vz = state.tolist()
    nx, ny, nz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
    latus_m = (nx * nx + ny * ny + nz * nz) / MU_M3_S2
    inverse_a = 2 / math.hypot(x, y, z) - (vx * vx + vy * vy + vz * vz) / MU_M3_S2
    e = math.sqrt(max(1 - latus_m * inverse_a, 0.0))
    return OrbitShape(
        perigee_m=latus_m / (1 + e) - EARTH_RADIUS_M,
        apogee_m=latus_m / (1 - e) - EARTH_RADIUS_M if e < 1 else math.inf,
        eccentricity=e,
        inclination_rad=math.atan2(math.hypot(nx, ny), nz),
        period_s=orbital_period_s(state),
    )
