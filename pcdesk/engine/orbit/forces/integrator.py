"""Picard iteration on Gauss-Legendre steps, for the state and its variations.

The point mass and J2 are iterated to convergence. The other forces change little between
iterations, and are evaluated only two or three times a step.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import EARTH_RADIUS_M, MU_M3_S2
from pcdesk.engine.orbit.forces import collocation
from pcdesk.engine.orbit.forces.accelerations import FLATTENING, Ratios, Step, perturbations
from pcdesk.engine.orbit.forces.atmosphere import FLOOR_M
from pcdesk.engine.orbit.forces.collocation import NODES, TERMS, TIMES, WEIGHTS
from pcdesk.engine.orbit.forces.environment import POLE, SKY_COLUMNS, Environment, sky_at_nodes
from pcdesk.engine.orbit.forces.gravity import FIELD_RADIUS_M
from pcdesk.engine.orbit.forces.path import HALF, HEADER, MIDDLE


@kernel
def integrate(
    environment: Environment, ratios: Ratios, columns: Array, t_s: float, stop_s: float, rows: Array
) -> tuple[int, float]:
    """Advance `columns` in place: the state (6,), then any number of variations of it.

    Fills `rows` of a path, and returns their count and the time reached. It stops early when
    the rows are full, and when the object re-enters.
    """
    sky, damping = np.empty((SKY_COLUMNS, NODES)), np.zeros(NODES)
    position, velocity, total = np.empty((3, NODES)), np.empty((3, NODES)), np.empty((3, NODES))
    for count in range(len(rows)):
        step_s = math.copysign(_step_s(columns[0], environment.gravity.shape[1]), stop_s - t_s)
        if 1.02 * abs(step_s) >= abs(stop_s - t_s):  # leave no sliver for the last step
            step_s = stop_s - t_s
        while True:
            sky_at_nodes(environment.sky, environment.sky_start_s, t_s, step_s, sky)
            step = Step(step_s, sky, position, velocity, damping)
            if _solve(environment, ratios, step, columns[0], total):
                break
            step_s *= 0.5
            if not abs(step_s) > 1.0:
                return count, t_s
        row = rows[count]
        row[MIDDLE], row[HALF] = t_s + 0.5 * step_s, 0.5 * step_s
        _finish(total, step_s, columns[0], row[HEADER:])
        if len(columns) > 1:
            gradient = _gradient(environment, ratios, step)
            for c in range(1, len(columns)):
                _solve_variation(gradient, step, columns[c], total)
                _finish(total, step_s, columns[c], row[HEADER + 3 * TERMS * c :])
        if step_s == stop_s - t_s:
            return count + 1, stop_s
        t_s += step_s
    return len(rows), t_s


@kernel
def _step_s(state: Array, degree: int) -> float:
    """The step is a smooth function of the state, so neighbouring samples share their errors."""
    r = math.sqrt(state[0] ** 2 + state[1] ** 2 + state[2] ** 2)
    speed_squared = state[3] ** 2 + state[4] ** 2 + state[5] ** 2
    climb = (state[0] * state[3] + state[1] * state[4] + state[2] * state[5]) / r
    # Harmonics of degree n fade as (R/r)ⁿ; those that are felt need 2.5 nodes a wave.
    felt = min(float(degree), 12.0 / math.log(max(0.7 * r / EARTH_RADIUS_M, 1.01)))
    angle = min(1.6, 2.5 * NODES / felt)
    rates = speed_squared / angle**2 + 9.0 * climb**2 + 2.0 * abs(speed_squared - MU_M3_S2 / r)
    return r / math.sqrt(rates)


@kernel
def _solve(
    environment: Environment, ratios: Ratios, step: Step, state: Array, total: Array
) -> bool:
    """Fill the step's nodes, and `total` with their acceleration. False if there is no solution."""
    step_s, sky, position, velocity, _ = step
    rest, before = np.empty((3, NODES)), np.empty((3, NODES))
    rate_squared = MU_M3_S2 / math.sqrt(state[0] ** 2 + state[1] ** 2 + state[2] ** 2) ** 3
    for i in range(3):
        for j in range(NODES):
            t = step_s * TIMES[j]
            x = rate_squared * t * t  # the first guess is harmonic motion
            f = 1.0 - x / 2.0 * (1.0 - x / 12.0 * (1.0 - x / 30.0))
            g = t * (1.0 - x / 6.0 * (1.0 - x / 20.0 * (1.0 - x / 42.0)))
            position[i, j], rest[i, j], before[i, j] = f * state[i] + g * state[3 + i], 0.0, 0.0
    tolerance_m = 10.0
    for _ in range(12):
        for _ in range(30):
            _add_main_field(environment.j2, sky, position, 1.0, rest, total)
            if _place(total, step_s, state, position) < tolerance_m:
                break
        else:
            return False
        moved = 0.0
        for i in range(3):
            for j in range(NODES):
                moved = max(moved, abs(position[i, j] - before[i, j]))
                before[i, j] = position[i, j]
        if moved < 0.2:
            return _above_floor(sky, position)
        _find_velocity(total, step_s, state, velocity)
        perturbations(environment, ratios, step, total)
        _add_main_field(environment.j2, sky, position, -1.0, total, rest)
        _add_main_field(0.0, sky, position, 1.0, rest, rest)
        tolerance_m = 1e-5
    return False


@kernel
def _add_main_field(
    j2: float, sky: Array, position: Array, sign: float, base: Array, out: Array
) -> None:
    """out = base + sign · (point mass and J2)."""
    px, py, pz = sky[POLE, 0], sky[POLE + 1, 0], sky[POLE + 2, 0]
    outward, poleward = np.empty(NODES), np.empty(NODES)
    for j in range(NODES):
        x, y, z = position[0, j], position[1, j], position[2, j]
        per_squared = 1.0 / (x * x + y * y + z * z)
        central = -sign * MU_M3_S2 * per_squared * math.sqrt(per_squared)
        bulge, up = 1.5 * j2 * FIELD_RADIUS_M**2 * per_squared, x * px + y * py + z * pz
        outward[j] = central * (1.0 + bulge * (1.0 - 5.0 * up * up * per_squared))
        poleward[j] = central * 2.0 * bulge * up
    for i in range(3):
        pole = sky[POLE + i, 0]
        for j in range(NODES):
            out[i, j] = base[i, j] + outward[j] * position[i, j] + poleward[j] * pole


@kernel
def _above_floor(sky: Array, position: Array) -> bool:
    for j in range(NODES):
        x, y, z = position[0, j], position[1, j], position[2, j]
        squared = x * x + y * y + z * z
        up = x * sky[POLE, j] + y * sky[POLE + 1, j] + z * sky[POLE + 2, j]
        if not squared > (FLOOR_M + EARTH_RADIUS_M * (1.0 - FLATTENING * up * up / squared)) ** 2:
            return False
    return True


@kernel
def _weighted_sums(matrix: Array, total: Array, i: int, sums: Array) -> None:
    """sums = total[i] · matrix, eight rows at a time, which keeps the sums in registers."""
    for j in range(len(sums)):
        sums[j] = 0.0
    for k in range(0, NODES, 8):
        a, b, c, d = total[i, k], total[i, k + 1], total[i, k + 2], total[i, k + 3]
        e, f, g, h = total[i, k + 4], total[i, k + 5], total[i, k + 6], total[i, k + 7]
        for j in range(len(sums)):
            low = a * matrix[k, j] + b * matrix[k + 1, j] + c * matrix[k + 2, j]
            middle = d * matrix[k + 3, j] + e * matrix[k + 4, j] + f * matrix[k + 5, j]
            sums[j] += low + middle + (g * matrix[k + 6, j] + h * matrix[k + 7, j])


@kernel
def _place(total: Array, step_s: float, start: Array, position: Array) -> float:
    """One Picard iteration. Returns how far the last node moved."""
    sums, moved = np.empty(NODES), 0.0
    for i in range(3):
        _weighted_sums(collocation.TO_POSITION, total, i, sums)
        origin, rate, last = start[i], start[3 + i], position[i, NODES - 1]
        for j in range(NODES):
            position[i, j] = origin + step_s * (rate * TIMES[j] + step_s * sums[j])
        moved += abs(position[i, NODES - 1] - last)
    return moved


@kernel
def _find_velocity(total: Array, step_s: float, start: Array, velocity: Array) -> None:
    sums = np.empty(NODES)
    for i in range(3):
        _weighted_sums(collocation.TO_VELOCITY, total, i, sums)
        for j in range(NODES):
            velocity[i, j] = start[3 + i] + step_s * sums[j]


@kernel
def _finish(total: Array, step_s: float, column: Array, series: Array) -> None:
    """Write the step's Chebyshev series, and move `column` to the step's end."""
    for i in range(3):
        terms, impulse, moment = series[i * TERMS : (i + 1) * TERMS], 0.0, 0.0
        _weighted_sums(collocation.TO_SERIES, total, i, terms)
        for j in range(TERMS):
            terms[j] *= step_s * step_s
        for k in range(NODES):
            impulse += WEIGHTS[k] * total[i, k]
            moment += WEIGHTS[k] * (1.0 - TIMES[k]) * total[i, k]
        terms[0] += column[i] + 0.5 * step_s * column[3 + i]
        terms[1] += 0.5 * step_s * column[3 + i]
        column[i] += step_s * (column[3 + i] + step_s * moment)
        column[3 + i] += step_s * impulse


@kernel
def _gradient(environment: Environment, ratios: Ratios, step: Step) -> Array:
    """(6, 3, NODES): ∂acceleration/∂state. The perturbations are differenced over 10 cm."""
    _, _, position, velocity, damping = step
    gradient, base = np.empty((6, 3, NODES)), np.empty((3, NODES))
    perturbations(environment, ratios, step, base)
    for k in range(3):
        for j in range(NODES):
            position[k, j] += 0.1
        perturbations(environment, ratios, step, gradient[k])
        for j in range(NODES):
            position[k, j] -= 0.1
            squared = position[0, j] ** 2 + position[1, j] ** 2 + position[2, j] ** 2
            speed_squared = velocity[0, j] ** 2 + velocity[1, j] ** 2 + velocity[2, j] ** 2
            tidal = MU_M3_S2 / (squared * math.sqrt(squared))
            radial, along = 3.0 * position[k, j] / squared, velocity[k, j] / speed_squared
            for i in range(3):
                same = 1.0 if i == k else 0.0
                difference = (gradient[k, i, j] - base[i, j]) / 0.1
                gradient[k, i, j] = difference + tidal * (radial * position[i, j] - same)
                gradient[3 + k, i, j] = -damping[j] * (same + along * velocity[i, j])
    return gradient


@kernel
def _solve_variation(gradient: Array, step: Step, column: Array, total: Array) -> None:
    """As `_solve`, for a variation of the state. It overwrites the step's nodes."""
    step_s, _, position, velocity, _ = step
    size = 0.0
    for i in range(3):
        size += abs(column[i]) + abs(step_s * column[3 + i])
        for j in range(NODES):
            position[i, j] = column[i] + step_s * TIMES[j] * column[3 + i]
            velocity[i, j] = column[3 + i]
    for iteration in range(30):
        for i in range(3):
            for j in range(NODES):
                total[i, j] = 0.0
            for k in range(3):
                for j in range(NODES):
                    by_position = gradient[k, i, j] * position[k, j]
                    total[i, j] += by_position + gradient[3 + k, i, j] * velocity[k, j]
        if _place(total, step_s, column, position) <= 1e-12 * size:
            break
        if iteration == 4:  # the velocity acts only through drag
            _find_velocity(total, step_s, column, velocity)
