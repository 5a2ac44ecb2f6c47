"""Every force but the Earth's point mass, at the nodes of one step. Vectors are (3, NODES)."""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import EARTH_RADIUS_M, EARTH_RATE_RAD_S
from pcdesk.engine.orbit.forces.atmosphere import CEILING_M, density
from pcdesk.engine.orbit.forces.collocation import NODES, WEIGHTS
from pcdesk.engine.orbit.forces.environment import MOON, POLE, SUN, Environment
from pcdesk.engine.orbit.forces.gravity import harmonics

FLATTENING = 1.0 / 298.257223563
_SUN_RADIUS_M = 6.957e8
Ratios = tuple[float, float]  # Cd·A/m and Cr·A/m


class Step(NamedTuple):
    """One step of the integration, with its values at the collocation nodes."""

    length_s: float
    sky: Array  # (SKY_COLUMNS, NODES)
    position: Array
    velocity: Array
    damping: Array  # (NODES,) the drag for each m/s of airspeed


@kernel
def perturbations(environment: Environment, ratios: Ratios, step: Step, out: Array) -> None:
    """Fill `out` with the acceleration, and the step's `damping`."""
    sky, position, (drag_m2_kg, radiation_m2_kg) = step.sky, step.position, ratios
    fixed, pull = np.empty((3, NODES)), np.empty((3, NODES))
    for i in range(3):
        for j in range(NODES):
            level = sky[3 * i, j] * position[0, j] + sky[3 * i + 1, j] * position[1, j]
            fixed[i, j] = level + sky[3 * i + 2, j] * position[2, j]
    harmonics(environment.gravity, fixed, pull)
    for i in range(3):
        for j in range(NODES):
            level = sky[i, j] * pull[0, j] + sky[3 + i, j] * pull[1, j]
            out[i, j] = level + sky[6 + i, j] * pull[2, j]
    for mu, column in ((environment.sun_mu, SUN), (environment.moon_mu, MOON)):
        if mu:
            _add_third_body(mu, sky, column, position, out)
    if environment.sunlight_n * radiation_m2_kg:
        _add_sunlight(environment.sunlight_n * radiation_m2_kg, step, out)
    if len(environment.air):
        _add_drag(environment.air, drag_m2_kg, step, fixed, out)


@kernel
def _add_third_body(mu: float, sky: Array, column: int, position: Array, out: Array) -> None:
    for j in range(NODES):
        x, y, z = sky[column, j], sky[column + 1, j], sky[column + 2, j]
        dx, dy, dz = x - position[0, j], y - position[1, j], z - position[2, j]
        near, far = dx * dx + dy * dy + dz * dz, x * x + y * y + z * z
        on_object, on_earth = mu / (near * math.sqrt(near)), mu / (far * math.sqrt(far))
        out[0, j] += on_object * dx - on_earth * x
        out[1, j] += on_object * dy - on_earth * y
        out[2, j] += on_object * dz - on_earth * z


@kernel
def _add_sunlight(strength: float, step: Step, out: Array) -> None:
    """The light fades linearly across the penumbra.

    Where the penumbra is crossed between two nodes, the fade spans a node's share of the step
    instead, which keeps the impulse right without a search for the shadow's edge.
    """
    step_s, sky, position, velocity, _ = step
    for j in range(NODES):
        x, y, z = position[0, j], position[1, j], position[2, j]
        sx, sy, sz = sky[SUN, j], sky[SUN + 1, j], sky[SUN + 2, j]
        per_distance = 1.0 / math.sqrt(sx * sx + sy * sy + sz * sz)
        behind = -(x * sx + y * sy + z * sz) * per_distance * per_distance
        lit = 1.0
        if behind > 0.0:
            ox, oy, oz = x + behind * sx, y + behind * sy, z + behind * sz
            off_axis = math.sqrt(ox * ox + oy * oy + oz * oz) + 1e-3
            outward = (ox * velocity[0, j] + oy * velocity[1, j] + oz * velocity[2, j]) / off_axis
            width = max(2.0 * behind * _SUN_RADIUS_M, abs(outward * step_s) * WEIGHTS[j])
            lit = min(max(0.5 + (off_axis - EARTH_RADIUS_M) / width, 0.0), 1.0)
        squared = (x - sx) ** 2 + (y - sy) ** 2 + (z - sz) ** 2
        push = lit * strength / (squared * math.sqrt(squared))
        out[0, j] += push * (x - sx)
        out[1, j] += push * (y - sy)
        out[2, j] += push * (z - sz)


@kernel
def _add_drag(air: Array, ratio: float, step: Step, fixed: Array, out: Array) -> None:
    """The air turns with the Earth. `fixed` is the position in the Earth-fixed frame."""
    _, sky, position, velocity, damping = step
    for j in range(NODES):
        x, y, z = position[0, j], position[1, j], position[2, j]
        r = math.sqrt(x * x + y * y + z * z)
        sine = min(max(fixed[2, j] / r, -1.0), 1.0)
        height = r - EARTH_RADIUS_M * (1.0 - FLATTENING * sine * sine)
        damping[j] = 0.0
        if height < CEILING_M:
            sx, sy, sz = sky[SUN, j], sky[SUN + 1, j], sky[SUN + 2, j]
            noon_x = sky[0, j] * sx + sky[1, j] * sy + sky[2, j] * sz
            noon_y = sky[3, j] * sx + sky[4, j] * sy + sky[5, j] * sz
            hour_angle = math.atan2(
                noon_x * fixed[1, j] - noon_y * fixed[0, j],
                noon_x * fixed[0, j] + noon_y * fixed[1, j],
            )
            px, py, pz = sky[POLE, j], sky[POLE + 1, j], sky[POLE + 2, j]
            ux = velocity[0, j] - EARTH_RATE_RAD_S * (py * z - pz * y)
            uy = velocity[1, j] - EARTH_RATE_RAD_S * (pz * x - px * z)
            uz = velocity[2, j] - EARTH_RATE_RAD_S * (px * y - py * x)
            rho = density(air, height, math.asin(sine), hour_angle)
            damping[j] = 0.5 * ratio * rho * math.sqrt(ux * ux + uy * uy + uz * uz)
            out[0, j] -= damping[j] * ux
            out[1, j] -= damping[j] * uy
            out[2, j] -= damping[j] * uz
