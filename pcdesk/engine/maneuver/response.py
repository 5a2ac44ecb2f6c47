"""How the satellite's elements at TCA respond to a burn at any earlier time.

One flight backwards from TCA carries the adjoint of the transition matrix, and so gives
G(t) = ∂elements(TCA)/∂Δv_RTN(t) for every t. A row of the table is a time from TCA, G (6 × 3),
and the integral of G from TCA.
"""

import math

import numpy as np

from pcdesk.engine.arrays import Array
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.kernel import kernel
from pcdesk.engine.maneuver.flight import (
    FASTEST_TURN_S,
    UNDERGROUND,
    require_in_reach,
    rtn_triad,
    step,
    turn_s,
)
from pcdesk.engine.orbit.constants import MU_M3_S2

STEPS_PER_ORBIT = 48
_STEP_RAD = 2.0 * math.pi / STEPS_PER_ORBIT
_GAIN, _INTEGRAL, _COLUMNS = 1, 19, 37
_SHORT_STEPS = 4  # each half the next, since G itself vanishes towards TCA
_IMPULSE_S = 0.01  # an impulse is taken as a burn this long


def response_table(state: Array, to_elements: Array, pole: Array, lead_s: float) -> Array:
    """For burns up to `lead_s` before the time of `state`; `to_elements` is ∂elements/∂state."""
    require_in_reach(lead_s)
    table = np.empty(
        (int((lead_s + 1.0) / (_STEP_RAD * FASTEST_TURN_S)) + 3 + _SHORT_STEPS, _COLUMNS)
    )
    rows = _tabulate(_adjoint_start(state, to_elements, pole), pole, lead_s + 1.0, table)
    if not rows:
        raise UnusableValue(UNDERGROUND)
    return table[:rows]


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


def reflown_table(
    table: Array, states: Array, transitions: Array, to_elements: Array, pole: Array
) -> Array:
    """The response along another flight, which is given at the times of `table`."""
    start = _adjoint_start(states[0], to_elements, pole)[1:]
    gradients = np.linalg.solve(
        transitions.swapaxes(1, 2), np.vstack([-start[:, 3:].T, start[:, :3].T])[None]
    ).swapaxes(1, 2)
    flows = np.empty((len(table), 7, 6))
    flows[:, 0], flows[:, 1:, :3], flows[:, 1:, 3:] = (
        states,
        gradients[..., 3:],
        -gradients[..., :3],
    )
    other = table.copy()
    _fill_rows(flows, other)
    return other


def splice(table: Array, other: Array, *, across: bool, along_after_s: float) -> None:
    """Take from `other` the radial and normal columns, and the along-track ones beyond a lead."""
    if across:
        table[:, _GAIN::3], table[:, _GAIN + 2 :: 3] = other[:, _GAIN::3], other[:, _GAIN + 2 :: 3]
    joint = min(int((-table[:, 0] <= along_after_s).sum()), len(table) - 1)
    gains, integrals = slice(_GAIN + 1, _INTEGRAL, 3), slice(_INTEGRAL + 1, _COLUMNS, 3)
    offset = table[joint, integrals] - other[joint, integrals]
    table[joint + 1 :, gains] = other[joint + 1 :, gains]
    table[joint + 1 :, integrals] = other[joint + 1 :, integrals] + offset


@kernel
def _fill_rows(flows: Array, table: Array) -> None:
    slopes = np.zeros(18)
    for row in range(len(table)):
        _fill_row(flows[row], row, slopes, table)


@kernel
def _fill_row(flow: Array, row: int, slopes: Array, table: Array) -> None:
    """The row's time is set. `slopes` holds dG/dt of the row before, and then of this one."""
    r, t, n, rate = rtn_triad(flow[0])
    for column in range(18):
        y, part = flow[column // 3 + 1], column % 3
        axis, turn = (r, t, n)[part], (t, r, n)[part]
        gain = y[0] * axis[0] + y[1] * axis[1] + y[2] * axis[2]
        slope = y[3] * axis[0] + y[4] * axis[1] + y[5] * axis[2]
        slope += (rate, -rate, 0.0)[part] * (y[0] * turn[0] + y[1] * turn[1] + y[2] * turn[2])
        integral = 0.0
        if row:  # the trapezoid with Euler and Maclaurin's correction
            dt_s = table[row, 0] - table[row - 1, 0]
            mean = 0.5 * (table[row - 1, _GAIN + column] + gain)
            mean += dt_s * (slopes[column] - slope) / 12.0
            integral = table[row - 1, _INTEGRAL + column] + dt_s * mean
        table[row, _GAIN + column], table[row, _INTEGRAL + column] = gain, integral
        slopes[column] = slope


@kernel
def _tabulate(flow: Array, pole: Array, lead_s: float, table: Array) -> int:
    """The number of rows filled; 0 if the orbit goes underground."""
    slopes, t_s = np.zeros(18), 0.0
    for row in range(len(table)):
        table[row, 0] = t_s
        _fill_row(flow, row, slopes, table)
        if -t_s >= lead_s:
            return row + 1
        dt_s = -_STEP_RAD * turn_s(flow[0])
        if not -dt_s >= _STEP_RAD * FASTEST_TURN_S:
            break
        dt_s *= 0.5 ** max(_SHORT_STEPS - row, 0)
        step(flow, pole, dt_s)
        t_s += dt_s
    return 0


@kernel
def _add_integral(table: Array, t_s: float, weight: float, gain: Array) -> None:
    """Add `weight` times the integral of G at `t_s`, by a cubic Hermite interpolant."""
    low, high = 0, len(table) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if table[middle, 0] >= t_s else (low, middle)
    dt_s = table[high, 0] - table[low, 0]
    x = (t_s - table[low, 0]) / dt_s
    rise, left, right = x * x * (3.0 - 2.0 * x), dt_s * x * (1.0 - x) ** 2, dt_s * x * x * (x - 1.0)
    for column in range(18):
        start = table[low, _INTEGRAL + column]
        value = start + rise * (table[high, _INTEGRAL + column] - start)
        value += left * table[low, _GAIN + column] + right * table[high, _GAIN + column]
        gain[column // 3, column % 3] += weight * value


@kernel
def mean_gain(table: Array, t_s: float, duration_s: float, gain: Array) -> None:
    """Fill `gain` (6, 3) with the mean of G over a burn. What follows TCA counts as nothing."""
    start_s, stop_s = t_s - 0.5 * duration_s, t_s + 0.5 * duration_s
    if duration_s < _IMPULSE_S:
        start_s, stop_s = t_s - 0.5 * _IMPULSE_S, t_s + 0.5 * _IMPULSE_S
    for column in range(18):
        gain[column // 3, column % 3] = 0.0
    _add_integral(table, min(stop_s, 0.0), 1.0 / (stop_s - start_s), gain)
    _add_integral(table, min(start_s, 0.0), -1.0 / (stop_s - start_s), gain)


@kernel
def add_burn(gain: Array, burn: Array, elements: Array) -> None:
    """Change `elements` by a `burn`: its time from TCA, its duration and its Δv in RTN.

    The mean motion is taken to second order, because its change grows into a drift even for a
    burn that does no work to first order.
    """
    n = elements[0]
    for i in range(6):
        elements[i] += gain[i, 0] * burn[2] + gain[i, 1] * burn[3] + gain[i, 2] * burn[4]
    squared = burn[2] ** 2 + burn[3] ** 2
    if burn[1] > 0.0:  # thrust that turns with the frame does no work along N
        half_arc = 0.5 * n * burn[1]
        squared *= (math.sin(half_arc) / half_arc) ** 2
    else:
        squared += burn[4] ** 2
    second = (elements[0] - n) ** 2 / (6.0 * n) - 1.5 * squared * np.cbrt(n / MU_M3_S2**2)
    elements[0] += second
    elements[5] -= second * min(burn[0], 0.0)


@kernel
def error_root(burn: Array, magnitude_error: float, pointing_rad: float, root: Array) -> None:
    """Fill `root` (3, 3), whose square is the covariance of Δv in RTN: Gates's model (1963)."""
    dv_mps = math.sqrt(burn[2] ** 2 + burn[3] ** 2 + burn[4] ** 2)
    for i in range(3):
        for k in range(3):
            along = burn[i + 2] * burn[k + 2] / dv_mps if dv_mps > 0.0 else 0.0
            root[i, k] = (magnitude_error - pointing_rad) * along
        root[i, i] += pointing_rad * dv_mps
