"""A force model made ready for the kernels, over one span of time."""

import math
from typing import NamedTuple

import erfa
import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import DAY_S, HOUR_S
from pcdesk.engine.orbit.forces.atmosphere import density_table
from pcdesk.engine.orbit.forces.collocation import NODES, TIMES
from pcdesk.engine.orbit.forces.gravity import acceleration_series, coefficients
from pcdesk.engine.orbit.forces.model import ForceModel
from pcdesk.engine.orbit.frames import rotation_to_inertial
from pcdesk.engine.orbit.time import J2000_JD, format_time

SUN_MU_M3_S2 = 1.32712440041e20
MOON_MU_M3_S2 = 4.902800066e12
_SUNLIGHT_N = 1361.0 / erfa.CMPS * erfa.DAU**2  # pressure times squared distance
# The rate of the Earth rotation angle. What it leaves of the Earth's turning is slow.
_SPIN_RAD_S = 2.0 * math.pi * 1.00273781191135448 / DAY_S
_STEP_S = 4.0 * HOUR_S
# Columns of the sky table. The first nine are the rotation to the Earth-fixed frame, by rows.
POLE, SUN, MOON, SKY_COLUMNS = 6, 9, 12, 15


class Environment(NamedTuple):
    """Times are seconds from a reference time. A force that is off has a zero or empty entry."""

    gravity: Array
    j2: float
    sky: Array
    sky_start_s: float
    air: Array
    sun_mu: float
    moon_mu: float
    sunlight_n: float


def sun_and_moon(t: Array) -> tuple[Array, Array]:
    """Geocentric positions (n, 3) in EME2000, from ERFA's series."""
    to_inertial = erfa.DAU * rotation_to_inertial("GCRF", 0.0).T
    sun = -erfa.epv00(J2000_JD, t / DAY_S)[0]["p"]
    return sun @ to_inertial, erfa.moon98(J2000_JD, t / DAY_S)["p"] @ to_inertial


def environment_for(
    model: ForceModel, reference: float, start_s: float, stop_s: float, axes: Array
) -> Environment:
    """Table the forces between two times after `reference`, in EME2000 turned by `axes` (3, 3)."""
    steps = np.arange(math.floor(start_s / _STEP_S) - 1, math.floor(stop_s / _STEP_S) + 3)
    times_s = steps * _STEP_S
    to_fixed = rotation_to_inertial("ITRF", reference + times_s).swapaxes(1, 2) @ axes.T
    sun = moon = np.zeros((len(times_s), 3))
    if model.sun or model.moon or model.drag or model.radiation_pressure:
        sun, moon = sun_and_moon(reference + times_s)
    slow = erfa.rz(-_SPIN_RAD_S * times_s, to_fixed).reshape(-1, 9)
    air = np.empty((0, 0, 0))
    if model.drag:
        day = format_time(reference + 0.5 * (start_s + stop_s))[:10]
        air = density_table(day, model.f107_sfu, model.f107_mean_sfu, model.ap)
    return Environment(
        gravity=acceleration_series(model.degree, model.order),
        j2=-math.sqrt(5.0) * float(coefficients()[2, 0, 0]) if model.degree >= 2 else 0.0,
        sky=np.hstack([slow, sun @ axes.T, moon @ axes.T]),
        sky_start_s=float(times_s[0]),
        air=air,
        sun_mu=SUN_MU_M3_S2 if model.sun else 0.0,
        moon_mu=MOON_MU_M3_S2 if model.moon else 0.0,
        sunlight_n=_SUNLIGHT_N if model.radiation_pressure else 0.0,
    )


@kernel
def sky_at_nodes(table: Array, table_start_s: float, t_s: float, step_s: float, sky: Array) -> None:
    """Fill `sky` (SKY_COLUMNS, NODES) for the step from `t_s`, by cubic interpolation."""
    for j in range(NODES):
        t = t_s + step_s * TIMES[j]
        place = (t - table_start_s) / _STEP_S
        i = min(max(int(place), 1), len(table) - 3)
        u = place - i
        a, b = -u * (u - 1.0) * (u - 2.0) / 6.0, (u * u - 1.0) * (u - 2.0) / 2.0
        c, d = -u * (u + 1.0) * (u - 2.0) / 2.0, u * (u * u - 1.0) / 6.0
        for k in range(SKY_COLUMNS):
            early = a * table[i - 1, k] + b * table[i, k]
            sky[k, j] = early + c * table[i + 1, k] + d * table[i + 2, k]
        cosine, sine = math.cos(_SPIN_RAD_S * t), math.sin(_SPIN_RAD_S * t)
        for k in range(3):
            x, y = sky[k, j], sky[3 + k, j]
            sky[k, j], sky[3 + k, j] = cosine * x + sine * y, cosine * y - sine * x
