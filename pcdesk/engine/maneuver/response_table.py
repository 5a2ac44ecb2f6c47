"""How the satellite's elements at TCA respond to a burn at any earlier time.

One flight backwards from TCA carries the adjoint of the transition matrix, and so gives the gain
G(t) = ∂elements(TCA)/∂Δv_RTN(t) for every t.
"""

import math
from typing import NamedTuple

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.errors import require
from pcdesk.engine.kernel import kernel
from pcdesk.engine.orbit.constants import DAY_S, EARTH_RADIUS_M, MU_M3_S2
from pcdesk.engine.orbit.twobody import turn_s
from pcdesk.engine.orbit.zonal_flight import rtn_triad, step

STEPS_PER_ORBIT = 48
_STEP_RAD = 2.0 * math.pi / STEPS_PER_ORBIT
_STEP_AT_SURFACE_S = _STEP_RAD * math.sqrt(EARTH_RADIUS_M**3 / MU_M3_S2)
_SHORT_STEPS = 4  # the first steps are each half the next, since G vanishes towards TCA
LONGEST_FLIGHT_DAYS = 30
_IMPULSE_S = 0.01  # an impulse is taken as a burn this long


class ResponseTable(NamedTuple):
    times_s: Array  # (n,) from TCA, falling from 0
    gains: Array  # (n, 6, 3)
    integrals: Array  # (n, 6, 3) of the gain from TCA


def zonal_response(state: Array, to_elements: Array, pole: Array, lead_s: float) -> ResponseTable:
    """The table for burns up to `lead_s` before `state`. `to_elements` is ∂elements/∂state."""
    require_in_reach(lead_s)
    size = int((lead_s + 1.0) / _STEP_AT_SURFACE_S) + 3 + _SHORT_STEPS
    table = ResponseTable(np.empty(size), np.empty((size, 6, 3)), np.empty((size, 6, 3)))
    rows = _tabulate(_adjoint_start(state, to_elements, pole), pole, lead_s + 1.0, table)
    rule = "The satellite's orbit dips below the Earth's surface, so no burn can be planned."
    require(rows > 0, rule)
    return ResponseTable(*(column[:rows] for column in table))


@kernel
def _adjoint_start(state: Array, to_elements: Array, pole: Array) -> Array:
    """The flow at TCA. Each variation's position is one element's gradient in velocity.

    Most of a burn's effect is a delay along the path. The flattening's swing of the elements
    over that delay is taken out: the elements are then those at the place of TCA, whenever the
    satellite gets there, and stay linear in Δv for delays of minutes.
    """
    flow, ahead, behind = np.empty((7, 6)), np.empty((1, 6)), np.empty((1, 6))
    for i in range(6):
        flow[0, i] = ahead[0, i] = behind[0, i] = state[i]
    step(ahead, pole, 0.01)
    step(behind, pole, -0.01)
    pull, speed_squared = turn_s(state) ** -2, state[3] ** 2 + state[4] ** 2 + state[5] ** 2
    for element in range(6):
        swing = 0.0
        for i in range(3):
            flattening = (ahead[0, i + 3] - behind[0, i + 3]) / 0.02 + pull * state[i]
            swing += to_elements[element, i + 3] * flattening
        for i in range(3):
            flow[element + 1, i] = to_elements[element, i + 3]
            flow[element + 1, i + 3] = (
                swing * state[i + 3] / speed_squared - to_elements[element, i]
            )
    return flow


def response_along(
    times_s: Array, states: Array, transitions: Array, to_elements: Array, pole: Array
) -> ResponseTable:
    """The table for a flight that is given by its states and transition matrices from TCA."""
    start = _adjoint_start(states[0], to_elements, pole)[1:]
    gradients = np.linalg.solve(
        transitions.swapaxes(1, 2), np.vstack([-start[:, 3:].T, start[:, :3].T])[None]
    ).swapaxes(1, 2)
    flows = np.empty((len(times_s), 7, 6))
    flows[:, 0] = states
    flows[:, 1:, :3], flows[:, 1:, 3:] = gradients[..., 3:], -gradients[..., :3]
    table = ResponseTable(times_s, np.empty((len(times_s), 6, 3)), np.empty((len(times_s), 6, 3)))
    _fill_rows(flows, table)
    return table


def splice(table: ResponseTable, other: ResponseTable, across: bool, along_after_s: float) -> None:
    """Copy from `other` the along-track response beyond a lead, and R and N too if `across`."""
    _, gains, integrals = table
    if across:
        gains[..., ::2], integrals[..., ::2] = other.gains[..., ::2], other.integrals[..., ::2]
    joint = min(int((-table.times_s <= along_after_s).sum()), len(gains) - 1)
    offset = integrals[joint, :, 1] - other.integrals[joint, :, 1]
    gains[joint + 1 :, :, 1] = other.gains[joint + 1 :, :, 1]
    integrals[joint + 1 :, :, 1] = other.integrals[joint + 1 :, :, 1] + offset


@kernel
def _fill_rows(flows: Array, table: ResponseTable) -> None:
    slopes = np.zeros((6, 3))
    for row in range(len(flows)):
        _fill_row(flows[row], row, slopes, table)


@kernel
def _fill_row(flow: Array, row: int, slopes: Array, table: ResponseTable) -> None:
    """The row's time must be set. `slopes` holds dG/dt of the row before, and then of this one."""
    times_s, gains, integrals = table
    r, t, n, rate = rtn_triad(flow[0])
    for i in range(6):
        for k in range(3):
            y, axis, turn = flow[i + 1], (r, t, n)[k], (t, r, n)[k]
            gain = y[0] * axis[0] + y[1] * axis[1] + y[2] * axis[2]
            slope = y[3] * axis[0] + y[4] * axis[1] + y[5] * axis[2]
            slope += (rate, -rate, 0.0)[k] * (y[0] * turn[0] + y[1] * turn[1] + y[2] * turn[2])
            integral = 0.0
            if row:  # the trapezoid rule, with Euler and Maclaurin's correction
                dt_s = times_s[row] - times_s[row - 1]
                mean = 0.5 * (gains[row - 1, i, k] + gain) + dt_s * (slopes[i, k] - slope) / 12.0
                integral = integrals[row - 1, i, k] + dt_s * mean
            gains[row, i, k], integrals[row, i, k], slopes[i, k] = gain, integral, slope


@kernel
def _tabulate(flow: Array, pole: Array, lead_s: float, table: ResponseTable) -> int:
    """Returns the number of rows filled, or 0 if the orbit goes underground."""
    slopes, t_s = np.zeros((6, 3)), 0.0
    for row in range(len(table.times_s)):
        table.times_s[row] = t_s
        _fill_row(flow, row, slopes, table)
        if -t_s >= lead_s:
            return row + 1
        dt_s = -_STEP_RAD * turn_s(flow[0])
        if not -dt_s >= _STEP_AT_SURFACE_S:
            break
        dt_s *= 0.5 ** max(_SHORT_STEPS - row, 0)
        step(flow, pole, dt_s)
        t_s += dt_s
    return 0


@kernel
def _add_integral(table: ResponseTable, t_s: float, weight: float, gain: Array) -> None:
    """Add `weight` times the integral of G at `t_s`, by a cubic Hermite interpolant."""
    times_s, gains, integrals = table
    low, high = 0, len(times_s) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if times_s[middle] >= t_s else (low, middle)
    dt_s = times_s[high] - times_s[low]
    x = (t_s - times_s[low]) / dt_s
    rise, left, right = x * x * (3.0 - 2.0 * x), dt_s * x * (1.0 - x) ** 2, dt_s * x * x * (x - 1.0)
    for i in range(6):
        for k in range(3):
            value = integrals[low, i, k] + rise * (integrals[high, i, k] - integrals[low, i, k])
            value += left * gains[low, i, k] + right * gains[high, i, k]
            gain[i, k] += weight * value


@kernel
def mean_gain(table: ResponseTable, t_s: float, duration_s: float) -> Array:
    """The mean (6, 3) of G over a burn centred on `t_s`. Thrust after TCA counts as nothing."""
    gain, half_s = np.zeros((6, 3)), 0.5 * max(duration_s, _IMPULSE_S)
    start_s, stop_s = t_s - half_s, t_s + half_s
    _add_integral(table, min(stop_s, 0.0), 1.0 / (stop_s - start_s), gain)
    _add_integral(table, min(start_s, 0.0), -1.0 / (stop_s - start_s), gain)
    return gain


@kernel
def add_burn(gain: Array, t_s: float, duration_s: float, dv: Array, elements: Array) -> None:
    """Change the `elements` at TCA by a burn of `dv` in RTN, whose mean gain is `gain`.

    The mean motion is taken to second order, because its change grows into a drift even for a
    burn that does no work to first order.
    """
    n = elements[0]
    for i in range(6):
        elements[i] += gain[i, 0] * dv[0] + gain[i, 1] * dv[1] + gain[i, 2] * dv[2]
    squared = dv[0] ** 2 + dv[1] ** 2
    if duration_s > 0.0:  # thrust that turns with the frame does no work along N
        half_arc = 0.5 * n * duration_s
        squared *= (math.sin(half_arc) / half_arc) ** 2
    else:
        squared += dv[2] ** 2
    second = (elements[0] - n) ** 2 / (6.0 * n) - 1.5 * squared * np.cbrt(n / MU_M3_S2**2)
    elements[0] += second
    elements[5] -= second * min(t_s, 0.0)


@kernel
def error_root(dv: Array, execution_error: tuple[float, float], root: Array) -> None:
    """Fill `root` (3, 3), whose square is the covariance of `dv` in RTN: Gates's model (1963)."""
    magnitude_error, pointing_rad = execution_error
    dv_mps = math.sqrt(dv[0] ** 2 + dv[1] ** 2 + dv[2] ** 2)
    for i in range(3):
        for k in range(3):
            along = dv[i] * dv[k] / dv_mps if dv_mps > 0.0 else 0.0
            root[i, k] = (magnitude_error - pointing_rad) * along
        root[i, i] += pointing_rad * dv_mps


def require_in_reach(span_s: float) -> None:
    rule = f"A burn and its path can be followed for {LONGEST_FLIGHT_DAYS} days from TCA."
    require(span_s <= LONGEST_FLIGHT_DAYS * DAY_S, rule)
