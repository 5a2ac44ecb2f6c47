"""Air density: NRLMSISE-00 (Picone and others, 2002) from pymsis, tabled for one day."""

import functools
import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.kernel import kernel

FLOOR_M = 80e3  # an object below this height has re-entered
# Heights are FLOOR_M + i² km, so that the table is finest where the scale height is least.
_HEIGHTS, _LATITUDES, _HOURS = 51, 13, 25
CEILING_M = FLOOR_M + 1e3 * (_HEIGHTS - 1) ** 2


@functools.lru_cache(maxsize=16)
def density_table(day: str, f107_sfu: float, f107_mean_sfu: float, ap: float) -> Array:
    """ln(kg/m³) by height, latitude and local solar time, on a day such as "2026-01-31"."""
    import pymsis

    # All three indices are given: pymsis downloads any that is missing.
    air = pymsis.calculate(
        np.datetime64(f"{day}T12:00"),
        np.linspace(-180.0, 180.0, _HOURS),
        np.linspace(-90.0, 90.0, _LATITUDES),
        FLOOR_M / 1e3 + np.arange(_HEIGHTS) ** 2.0,
        f107s=[f107_sfu],
        f107as=[f107_mean_sfu],
        aps=[[ap] * 7],
        version=0,
        all_ut_effects=0,
    )
    table = air[0, ..., pymsis.Variable.MASS_DENSITY].T.astype(float)
    if not np.all(table > 0.0):
        raise UnusableValue("NRLMSISE-00 gives no density for this space weather")
    return np.ascontiguousarray(np.log(table))


@kernel
def density(table: Array, height_m: float, latitude: float, hour_angle: float) -> float:
    """kg/m³, with `hour_angle` from −π at local midnight through 0 at noon."""
    up = math.sqrt(max(height_m - FLOOR_M, 0.0) / 1e3)
    north = (latitude / math.pi + 0.5) * (_LATITUDES - 1)
    east = (hour_angle / (2.0 * math.pi) + 0.5) * (_HOURS - 1)
    if not (up < _HEIGHTS - 1 and north >= 0.0 and east >= 0.0):
        return 0.0
    i, j, k = int(up), min(int(north), _LATITUDES - 2), min(int(east), _HOURS - 2)
    up, north, east = (up * up - i * i) / (2 * i + 1), north - j, east - k
    total = 0.0
    for a in range(2):
        for b in range(2):
            share = (up if a else 1.0 - up) * (north if b else 1.0 - north)
            before, after = table[i + a, j + b, k], table[i + a, j + b, k + 1]
            total += share * (before + east * (after - before))
    return math.exp(total)
